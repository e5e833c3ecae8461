// Windows into the shipped code for test/ and bench/. lib/ never calls them.
#include <chrono>

#include "binding/dqmc.hpp"
#include "binding/function.hpp"
#include "core/blas/blas.hpp"
#include "core/entrywise.hpp"
#include "physics/dqmc/chain.hpp"

namespace eigenforge::binding {
namespace {

Value describe_sector(const dqmc::SpinSector& sector) {
  const Index n = sector.g().rows();
  Buffer<double> g(n * n);
  copy(sector.g(), {g.data(), n, n, n});
  return Value::Record{{"g", std::move(g)},
                       {"logAbsDet", sector.determinant().log_abs},
                       {"sign", sector.determinant().sign}};
}

Value describe_field(const dqmc::Chain& chain) {
  Buffer<double> field(std::ssize(chain.field()));
  std::ranges::copy(chain.field(), field.begin());
  return field;
}

class Recorder : public dqmc::SweepObserver {
 public:
  void slice_updated(const dqmc::Chain& chain, Index slice,
                     std::span<const double> ratios) override {
    record(chain, slice + 1, Buffer<double>(ratios));
  }
  void boundary_reached(const dqmc::Chain& chain, Index l) override { record(chain, l, {}); }

  Value::List events;

 private:
  void record(const dqmc::Chain& chain, Index l, const Value& ratios) {
    Value::List sectors;
    for (const dqmc::SpinSector& sector : chain.sectors())
      sectors.push_back(describe_sector(sector));
    events.emplace_back(Value::Record{
        {"l", l}, {"ratios", ratios}, {"field", describe_field(chain)}, {"sectors", sectors}});
  }
};

/// The field before and after each sweep of chain 0 and, with `steps`, G at every slice and
/// boundary.
const Export kProbeChain("probeChain", [](const Argument& args) -> Task {
  const auto build_model = read_hubbard_model(args["model"]);
  const dqmc::Algorithm algorithm = read_algorithm(args["algorithm"]);
  return [=, seed = args["seed"].integer(), sweeps = args["sweeps"].integer(),
          steps = args["steps"].flag()](Progress& progress) -> Value {
    const dqmc::HubbardPlan plan(build_model(), algorithm);
    dqmc::Chain chain(plan, seed, 0, progress);
    Recorder recorder;
    dqmc::SweepObserver nobody;
    Value::List fields{describe_field(chain)};
    for (Index sweep = 0; sweep < sweeps; ++sweep) {
      chain.sweep(steps ? recorder : nobody);
      fields.push_back(describe_field(chain));
    }
    return Value::Record{{"fields", fields},
                         {"events", recorder.events},
                         {"sectors", plan.sectors()},
                         {"kronecker", plan.kinetic.is_kronecker()}};
  };
});

/// The sampler's stack on a fixed field: G_l at each boundary, going up and then down.
const Export kProbeStack("probeStack", [](const Argument& args) -> Task {
  const ConstMatrixView kinetic = args["kinetic"].input_matrix();
  const ConstMatrixView values = args["field"].input_matrix();
  return [=, dtau = args["dtau"].number(), coupling = args["coupling"].number(),
          interval = args["interval"].integer()](Progress& progress) -> Value {
    Buffer<std::int8_t> storage(values.rows * values.cols);
    const dqmc::Field field{storage.data(), values.cols, values.rows, values.cols};
    for (Index slice = 0; slice < field.cols; ++slice) {
      for (Index i = 0; i < field.rows; ++i) field(i, slice) = values(slice, i) > 0 ? 1 : -1;
    }
    const auto step = dqmc::KineticStep::dense(SymmetricExponential(kinetic), dtau, 0);
    dqmc::Workspace work(field.rows);
    dqmc::SpinSector sector(step, coupling, field, work);
    const dqmc::Blocks blocks(field.cols, interval);
    sector.rebuild(blocks, progress);

    Value::List boundaries;
    const auto cross = [&](dqmc::Direction direction, Index block, Index boundary) {
      sector.stabilize(direction, block);
      boundaries.emplace_back(
          Value::Record{{"l", blocks.boundary(boundary)}, {"sector", describe_sector(sector)}});
    };
    for (Index block = 0; block < blocks.count(); ++block)
      cross(dqmc::Direction::kUp, block, block + 1);
    for (Index block = blocks.count() - 1; block >= 0; --block)
      cross(dqmc::Direction::kDown, block, block);
    return boundaries;
  };
});

const Export kProbeRandom("probeRandom", [](const Argument& args) -> Task {
  return [seed = args["seed"].integer(), stream = args["stream"].integer(),
          count = args["count"].integer()](Progress&) -> Value {
    Buffer<double> values(count);
    RandomStream(seed, stream).fill_uniform(values);
    return values;
  };
});

/// Seconds for one of OpenBLAS's n x n products, on aligned operands that stay in cache.
const Export kProbeDgemm("probeDgemm", [](const Argument& args) -> Task {
  return [n = args["n"].integer(), repeats = args["repeats"].integer()](Progress&) -> Value {
    Buffer<double> storage(3 * n * n);
    RandomStream(1, 0).fill_uniform(storage);
    const auto operand = [&](Index index) {
      return MatrixView{storage.data() + index * n * n, n, n, n};
    };
    const auto start = std::chrono::steady_clock::now();
    for (Index i = 0; i < repeats; ++i)
      blas::gemm(1, operand(0), Op::kPlain, operand(1), Op::kPlain, 0, operand(2));
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
           static_cast<double>(repeats);
  };
});

}  // namespace
}  // namespace eigenforge::binding
