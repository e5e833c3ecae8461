#pragma once

#include <algorithm>

#include "physics/dqmc/spin_sector.hpp"

namespace eigenforge::dqmc {

/// Totals over drift checks, one for each block boundary that a chain crosses.
struct DriftStatistics {
  Index checks = 0;
  Index failures = 0;  ///< Over the tolerance, or with the wrong sign.
  Index wrong_signs = 0;
  double sum = 0;
  double largest = 0;

  void record(Drift drift, double tolerance) {
    ++checks;
    if (drift.largest_difference > tolerance || drift.sign_differs) ++failures;
    if (drift.sign_differs) ++wrong_signs;
    sum += drift.largest_difference;
    largest = std::max(largest, drift.largest_difference);
  }

  /// The interval to go on with, given the checks made at `interval`. G spikes wherever a
  /// determinant nears zero, so a few failures say nothing.
  Index next_interval(Index interval, double allowed_share) const {
    constexpr Index kSpikes = 2;
    const auto exceeds = [&](double share) {
      return static_cast<double>(failures) > share * static_cast<double>(checks);
    };
    if (failures <= kSpikes || !exceeds(allowed_share)) return interval;
    return std::max<Index>(1, exceeds(0.5) ? 2 * interval / 3 : interval - 1);
  }
};

}  // namespace eigenforge::dqmc
