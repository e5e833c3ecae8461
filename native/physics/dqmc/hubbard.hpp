// H = sum K_ij c+_i c_j + U sum (n_up - 1/2)(n_down - 1/2) - mu sum n, cut into slices of dtau and
// decoupled by an Ising field with cosh nu = exp(|U| dtau / 2). For U > 0 the spins see exp(+-nu
// h); for U < 0 both see exp(nu h), and the weight gains the factor exp(-nu sum h).
#pragma once

#include <cstdint>

#include "physics/dqmc/kinetic_step.hpp"
#include "physics/lattice/lattice.hpp"

namespace eigenforge::dqmc {

struct HubbardModel {
  Lattice lattice;
  double u;
  double mu;
  double dtau;
  Index slices;
};

/// Choices that change the speed and the rounding, never the distribution. Zero means automatic.
struct Algorithm {
  bool dense_kinetic_step;
  bool use_spin_symmetry;
  Index update_block;
  Index stabilization_interval;
  double drift_tolerance;
};

enum class SpinSymmetry : std::uint8_t {
  kNone,
  kEqual,         ///< U <= 0: G_down = G_up.
  kParticleHole,  ///< Bipartite, mu = 0, no site energies: G_down = I - P G_up' P, P = diag(+-1).
};

SpinSymmetry find_spin_symmetry(const HubbardModel& model, const Algorithm& algorithm);
constexpr Index sectors_for(SpinSymmetry symmetry) {
  return symmetry == SpinSymmetry::kNone ? 2 : 1;
}

constexpr Index kLongestAutomaticInterval = 10;

/// What all chains of a run share. It never changes.
struct HubbardPlan {
  HubbardPlan(HubbardModel hubbard, const Algorithm& choices);

  Index sites() const { return model.lattice.sites(); }
  Index sectors() const { return sectors_for(symmetry); }

  HubbardModel model;
  Algorithm algorithm;
  SpinSymmetry symmetry;
  KineticStep kinetic;
  double nu;
  Index update_block;
  Index first_interval;
};

}  // namespace eigenforge::dqmc
