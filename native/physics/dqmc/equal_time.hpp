// Equal-time measurements, by Wick's theorem from G_ij = <c_i c+_j>. With m = n_up - n_down,
// n = n_up + n_down and X_ij = the sum over spins of (delta_ij - G_ji) G_ij,
//
//   <m_i m_j> = m_i m_j + X_ij,   <n_i n_j> = n_i n_j + X_ij.
//
// Each boundary adds to sums over pairs of sites, in whole vectors. They are folded by displacement
// only when a bin is full.
#pragma once

#include "physics/dqmc/chain.hpp"

namespace eigenforge::dqmc {

/// Sums over sweeps. All but `sweeps` are weighted by the sign, and all are per site.
struct ScalarSums {
  double sweeps = 0;
  double sign = 0;
  double density = 0;
  double double_occupancy = 0;
  double kinetic_energy = 0;
  double staggered_spin = 0;
  double staggered_charge = 0;
};

/// Sign-weighted sums over sweeps, one entry for each class of pairs.
struct CorrelationSums {
  double* greens;  ///< Averaged over spins.
  double* spin;
  double* charge;
};

class EqualTimeMeasurer : public SweepObserver {
 public:
  EqualTimeMeasurer(const HubbardPlan& plan, View<const int> pair_classes);
  static double bytes(Index sites) { return 5 * Matrix::bytes(sites, sites); }

  void boundary_reached(const Chain& chain, Index l) override;

  /// Hands over what was measured since the last call. `correlations` is added to.
  ScalarSums collect(Index sweeps, CorrelationSums correlations);

 private:
  void complete_spin_sums();

  const HubbardPlan& plan_;
  View<const int> pair_classes_;
  double sign_ = 0;
  Matrix greens_;
  Matrix exchange_;
  Matrix moments_;
  Matrix charges_;
  Matrix transposed_;
  Matrix site_values_;
};

}  // namespace eigenforge::dqmc
