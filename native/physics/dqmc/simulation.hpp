// A whole run: independent chains, one to a thread, each on one thread of arithmetic. The result
// therefore does not depend on the number of threads, bit for bit.
#pragma once

#include <cstdint>
#include <vector>

#include "physics/dqmc/equal_time.hpp"

namespace eigenforge::dqmc {

struct Schedule {
  std::uint64_t seed;
  Index chains;
  Index warmup;
  Index sweeps;
  Index bins;  ///< For each chain.
  /// Scalars are kept in this many parts of each bin, so that autocorrelation can be seen.
  Index parts_per_bin;
};

struct Resources {
  int threads;
  double memory_bytes;
};

struct ChainSummary {
  ChainStatistics statistics;  ///< Of the measured sweeps.
  Index interval = 0;          ///< At the end.
};

struct SimulationResult {
  SpinSymmetry symmetry;
  bool kronecker;
  Index update_block;
  std::vector<double> sublattice_signs;
  std::vector<ChainSummary> chains;
  /// Chain by chain and bin by bin, in order of time.
  Buffer<ScalarSums> scalars;
  /// For each bin: the three arrays of CorrelationSums and, on a periodic lattice, their
  /// transforms.
  Buffer<double> correlations;
};

/// Refuses a run that cannot fit in `resources` before it allocates. One sweep is one unit of
/// progress.
SimulationResult simulate_hubbard(HubbardModel model, const Algorithm& algorithm,
                                  const Schedule& schedule, Resources resources,
                                  Progress& progress);

}  // namespace eigenforge::dqmc
