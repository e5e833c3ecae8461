#include "binding/dqmc.hpp"

#include "binding/function.hpp"
#include "core/entrywise.hpp"
#include "physics/dqmc/greens_function.hpp"
#include "physics/dqmc/simulation.hpp"

namespace eigenforge::binding {

std::function<dqmc::HubbardModel()> read_hubbard_model(const Argument& model) {
  std::vector<Index> sides;
  ConstMatrixView hopping;
  if (model["sides"].is_present()) {
    for (const Argument& side : model["sides"].items()) sides.push_back(side.integer());
  } else {
    hopping = model["hopping"].input_matrix();
  }
  return [sides, hopping, t = model["t"].number(), u = model["U"].number(),
          mu = model["mu"].number(), dtau = model["dtau"].number(),
          slices = model["slices"].integer()]() -> dqmc::HubbardModel {
    require_hermitian(hopping, "lattice.hopping");
    return {.lattice = sides.empty() ? Lattice::custom(hopping, t) : Lattice::periodic(sides, t),
            .u = u,
            .mu = mu,
            .dtau = dtau,
            .slices = slices};
  };
}

dqmc::Algorithm read_algorithm(const Argument& algorithm) {
  return {.dense_kinetic_step = algorithm["denseKineticStep"].flag(),
          .use_spin_symmetry = algorithm["useSpinSymmetry"].flag(),
          .update_block = algorithm["updateBlock"].integer(),
          .stabilization_interval = algorithm["stabilizationInterval"].integer(),
          .drift_tolerance = algorithm["driftTolerance"].number()};
}

namespace {

dqmc::Stratification read_stratification(const Argument& method) {
  return method.text() == "pivoted" ? dqmc::Stratification::kPivoted
                                    : dqmc::Stratification::kPrepivoted;
}

Value describe_greens(dqmc::GreensOutcome outcome) {
  return Value::Record{{"logAbsDet", outcome.determinant.log_abs},
                       {"sign", outcome.determinant.sign},
                       {"hasDigits", outcome.has_digits}};
}

const char* symmetry_name(dqmc::SpinSymmetry symmetry) {
  if (symmetry == dqmc::SpinSymmetry::kNone) return "none";
  return symmetry == dqmc::SpinSymmetry::kEqual ? "equal-spins" : "particle-hole";
}

Value describe_chain(const dqmc::ChainSummary& chain) {
  const auto& [proposed, accepted, drift] = chain.statistics;
  return Value::Record{{"proposed", proposed},
                       {"accepted", accepted},
                       {"interval", chain.interval},
                       {"driftChecks", drift.checks},
                       {"driftFailures", drift.failures},
                       {"wrongSigns", drift.wrong_signs},
                       {"driftSum", drift.sum},
                       {"largestDrift", drift.largest}};
}

Value describe_simulation(dqmc::SimulationResult result) {
  const auto series = [&](double dqmc::ScalarSums::* member) {
    Buffer<double> values(result.scalars.size());
    for (Index i = 0; i < values.size(); ++i) values[i] = result.scalars[i].*member;
    return Value(std::move(values));
  };
  using Sums = dqmc::ScalarSums;
  Value::List chains;
  for (const dqmc::ChainSummary& chain : result.chains) chains.push_back(describe_chain(chain));
  return Value::Record{
      {"spinSymmetry", symmetry_name(result.symmetry)},
      {"kineticStep", result.kronecker ? "kronecker" : "dense"},
      {"updateBlock", result.update_block},
      {"sublatticeSigns", Buffer<double>(result.sublattice_signs)},
      {"chains", chains},
      {"scalars", Value::Record{{"sweeps", series(&Sums::sweeps)},
                                {"sign", series(&Sums::sign)},
                                {"density", series(&Sums::density)},
                                {"doubleOccupancy", series(&Sums::double_occupancy)},
                                {"kineticEnergy", series(&Sums::kinetic_energy)},
                                {"staggeredSpin", series(&Sums::staggered_spin)},
                                {"staggeredCharge", series(&Sums::staggered_charge)}}},
      {"correlations", std::move(result.correlations)}};
}

const Export kGreensFromField("greensFromField", [](const Argument& args) -> Task {
  const dqmc::AuxiliaryFieldFactors factors{.kinetic = args["kinetic"].input_matrix(),
                                            .dtau = args["dtau"].number(),
                                            .coupling = args["coupling"].number(),
                                            .field = args["field"].input_matrix()};
  const dqmc::Stratification method = read_stratification(args["method"]);
  const MatrixView g = args["g"].output_matrix();
  return [=](Progress& progress) {
    return describe_greens(dqmc::greens_function(factors, method, g, progress));
  };
});

const Export kGreensFromMatrices("greensFromMatrices", [](const Argument& args) -> Task {
  std::vector<ConstMatrixView> factors;
  for (const Argument& matrix : args["matrices"].items()) factors.push_back(matrix.input_matrix());
  const dqmc::Stratification method = read_stratification(args["method"]);
  const MatrixView g = args["g"].output_matrix();
  return [=](Progress& progress) {
    return describe_greens(dqmc::greens_function(factors, method, g, progress));
  };
});

const Export kSimulateHubbard("simulateHubbard", [](const Argument& args) -> Task {
  const auto build_model = read_hubbard_model(args["model"]);
  const dqmc::Algorithm algorithm = read_algorithm(args["algorithm"]);
  const dqmc::Schedule schedule{.seed = static_cast<std::uint64_t>(args["seed"].integer()),
                                .chains = args["chains"].integer(),
                                .warmup = args["warmup"].integer(),
                                .sweeps = args["sweeps"].integer(),
                                .bins = args["bins"].integer(),
                                .parts_per_bin = args["partsPerBin"].integer()};
  const dqmc::Resources resources{.threads = static_cast<int>(args["threads"].integer()),
                                  .memory_bytes = args["memoryBytes"].number()};
  return [=](Progress& progress) {
    return describe_simulation(
        dqmc::simulate_hubbard(build_model(), algorithm, schedule, resources, progress));
  };
});

}  // namespace
}  // namespace eigenforge::binding
