#include "physics/dqmc/simulation.hpp"

#include <atomic>

#include "core/threads.hpp"

namespace eigenforge::dqmc {
namespace {

// The interval shrinks when over 1% of drift checks fail. Warm-up is stricter, to leave a margin.
constexpr double kAllowedFailureShare = 0.01;
constexpr double kAllowedWarmupFailureShare = 0.005;

Index arrays_per_bin(const Lattice& lattice) { return lattice.sides().empty() ? 3 : 6; }

class MemoryBudget {
 public:
  MemoryBudget(const HubbardModel& model, Index sectors, const Schedule& schedule, double available)
      : sites_(model.lattice.sites()),
        slices_(model.slices),
        sectors_(sectors),
        available_(available) {
    const double bins = static_cast<double>(schedule.chains) * static_cast<double>(schedule.bins);
    const double bin_bytes =
        static_cast<double>(arrays_per_bin(model.lattice) * model.lattice.pair_classes()) *
            sizeof(double) +
        static_cast<double>(schedule.parts_per_bin) * sizeof(ScalarSums);
    // The plan's matrices; and the bins, which are copied to JavaScript and resampled there.
    shared_ = 5 * Matrix::bytes(sites_, sites_) + 3 * bins * bin_bytes;
  }

  /// How many chains fit side by side.
  Index chains_that_fit(Index interval) const {
    return static_cast<Index>(std::clamp((available_ - shared_) / chain_bytes(interval), 0.0, 1e9));
  }

  void require_one_chain(Index interval) const {
    if (chains_that_fit(interval) > 0) return;
    throw Error(ErrorCode::kTooLarge,
                "a lattice of " + std::to_string(sites_) + " sites with " +
                    std::to_string(slices_) + " slices needs " +
                    bytes_to_text(shared_ + chain_bytes(interval)) + " of memory, but " +
                    bytes_to_text(available_) +
                    " is available; use a smaller lattice, a smaller beta or fewer bins");
  }

 private:
  double chain_bytes(Index interval) const {
    return Chain::bytes(sites_, slices_, sectors_, interval) + EqualTimeMeasurer::bytes(sites_);
  }

  Index sites_;
  Index slices_;
  Index sectors_;
  double available_;
  double shared_ = 0;
};

class Run {
 public:
  Run(const HubbardPlan& plan, const Schedule& schedule, const MemoryBudget& budget,
      Index concurrent, Progress& progress)
      : plan_(plan),
        schedule_(schedule),
        budget_(budget),
        concurrent_(concurrent),
        progress_(progress),
        pair_classes_(plan.model.lattice.pair_class_table(pair_class_storage_)) {}

  void run_chain(Index index, SimulationResult& result) const {
    Chain chain(plan_, schedule_.seed, index, progress_);
    SweepObserver nobody;
    run_sweeps(chain, schedule_.warmup, nobody, kAllowedWarmupFailureShare);
    chain.reset_statistics();

    const Lattice& lattice = plan_.model.lattice;
    const Index classes = lattice.pair_classes();
    const Index parts = schedule_.bins * schedule_.parts_per_bin;
    EqualTimeMeasurer measurer(plan_, pair_classes_);
    for (Index bin = 0; bin < schedule_.bins; ++bin) {
      double* arrays =
          &result.correlations[(index * schedule_.bins + bin) * arrays_per_bin(lattice) * classes];
      for (Index part = bin * schedule_.parts_per_bin; part < (bin + 1) * schedule_.parts_per_bin;
           ++part) {
        const Index sweeps =
            (part + 1) * schedule_.sweeps / parts - part * schedule_.sweeps / parts;
        run_sweeps(chain, sweeps, measurer, kAllowedFailureShare);
        result.scalars[index * parts + part] = measurer.collect(
            sweeps, {.greens = arrays, .spin = arrays + classes, .charge = arrays + 2 * classes});
      }
      for (Index array = 3; array < arrays_per_bin(lattice); ++array) {
        lattice.cosine_transform(arrays + (array - 3) * classes, arrays + array * classes);
      }
    }
    if (chain.is_lost()) fail_as_unstable(chain.interval());
    result.chains[index] = {.statistics = chain.statistics(), .interval = chain.interval()};
  }

 private:
  void run_sweeps(Chain& chain, Index count, SweepObserver& observer,
                  double allowed_failure_share) const {
    for (Index sweep = 0; sweep < count; ++sweep) {
      const Index interval = chain.advised_interval(allowed_failure_share);
      // Without the memory for a longer stack, a chain goes on as it is and its drift is reported.
      if (interval < chain.interval() && plan_.algorithm.stabilization_interval == 0 &&
          budget_.chains_that_fit(interval) >= concurrent_) {
        chain.set_interval(interval);
      } else if (chain.is_lost()) {
        fail_as_unstable(chain.interval());
      }
      chain.sweep(observer);
      progress_.advance();
    }
  }

  const HubbardPlan& plan_;
  const Schedule& schedule_;
  const MemoryBudget& budget_;
  Index concurrent_;
  Progress& progress_;
  Buffer<int> pair_class_storage_;
  View<const int> pair_classes_;
};

}  // namespace

SimulationResult simulate_hubbard(HubbardModel model, const Algorithm& algorithm,
                                  const Schedule& schedule, Resources resources,
                                  Progress& progress) {
  const SerialScope reproducible;
  progress.set_total(schedule.chains * (schedule.warmup + schedule.sweeps));
  const MemoryBudget budget(model, sectors_for(find_spin_symmetry(model, algorithm)), schedule,
                            resources.memory_bytes);
  const bool automatic = algorithm.stabilization_interval == 0;
  budget.require_one_chain(automatic ? kLongestAutomaticInterval
                                     : algorithm.stabilization_interval);
  const HubbardPlan plan(std::move(model), algorithm);
  budget.require_one_chain(plan.first_interval);
  // Chains share the memory only if each could shrink its interval to 1, so that what a chain may
  // do never depends on the number of threads.
  const Index room =
      std::max<Index>(1, budget.chains_that_fit(automatic ? 1 : plan.first_interval));
  const Index concurrent = std::min({Index{resources.threads}, schedule.chains, room});

  const Lattice& lattice = plan.model.lattice;
  const Index bins = schedule.chains * schedule.bins;
  SimulationResult result{
      .symmetry = plan.symmetry,
      .kronecker = plan.kinetic.is_kronecker(),
      .update_block = plan.update_block,
      .sublattice_signs = lattice.sublattice_signs(),
      .chains = std::vector<ChainSummary>(schedule.chains),
      .scalars = Buffer<ScalarSums>(bins * schedule.parts_per_bin),
      .correlations = Buffer<double>(bins * arrays_per_bin(lattice) * lattice.pair_classes())};

  const Run run(plan, schedule, budget, concurrent, progress);
  std::atomic<bool> failed{false};
  parallel_for(schedule.chains, static_cast<int>(concurrent), [&](Index index) {
    try {
      run.run_chain(index, result);
    } catch (...) {
      // The first failure stops the other chains, and is the one to report.
      if (failed.exchange(true)) return;
      progress.cancel();
      throw;
    }
  });
  return result;
}

}  // namespace eigenforge::dqmc
