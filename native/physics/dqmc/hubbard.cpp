#include "physics/dqmc/hubbard.hpp"

#include "core/error.hpp"

namespace eigenforge::dqmc {
namespace {

// A wrap multiplies rounding errors by up to cond(B). Past e^25, one wrap leaves under five digits.
constexpr double kMostLogConditionPerSlice = 25;

KineticStep make_kinetic_step(const HubbardModel& model, const Algorithm& algorithm) {
  for (const Hop& hop : model.lattice.hops()) {
    if (std::abs(hop.amplitude) <= 1e12) continue;
    throw Error(ErrorCode::kInvalidArgument, "t * lattice.hopping is too large: it reaches " +
                                                 to_text(hop.amplitude) +
                                                 ", and the limit is 1e12");
  }
  if (algorithm.dense_kinetic_step || model.lattice.sides().empty()) {
    return KineticStep::dense(SymmetricExponential(model.lattice.kinetic_matrix()), model.dtau,
                              model.mu);
  }
  return KineticStep::kronecker(model.lattice, model.dtau, model.mu);
}

/// acosh(exp(x)), in a form that keeps its digits for small x and its range for large x.
double field_coupling(double x) { return x + std::log1p(std::sqrt(-std::expm1(-2 * x))); }

/// Runs of nearly equal length. Longer ones make the matrix product more efficient, and the
/// decisions and triangular solves dearer.
Index automatic_update_block(Index sites) {
  const Index longest = sites <= 100 ? 16 : 32;
  return ceil_div(sites, ceil_div(sites, longest));
}

/// A first guess, for the drift checks to correct. The kinetic step counts double, because it
/// always reaches its bound, while a random field partly cancels.
Index automatic_interval(double kinetic_log_condition, double nu) {
  const double slices = 30 / (2 * kinetic_log_condition + 2 * nu + 1e-9);
  return static_cast<Index>(
      std::clamp(slices, 1.0, static_cast<double>(kLongestAutomaticInterval)));
}

}  // namespace

SpinSymmetry find_spin_symmetry(const HubbardModel& model, const Algorithm& algorithm) {
  if (!algorithm.use_spin_symmetry) return SpinSymmetry::kNone;
  if (model.u <= 0) return SpinSymmetry::kEqual;
  const bool bipartite = !model.lattice.sublattice_signs().empty();
  return bipartite && model.mu == 0 && !model.lattice.has_site_energies()
             ? SpinSymmetry::kParticleHole
             : SpinSymmetry::kNone;
}

HubbardPlan::HubbardPlan(HubbardModel hubbard, const Algorithm& choices)
    : model(std::move(hubbard)),
      algorithm(choices),
      symmetry(find_spin_symmetry(model, algorithm)),
      kinetic(make_kinetic_step(model, algorithm)),
      nu(field_coupling(std::abs(model.u) * model.dtau / 2)),
      update_block(algorithm.update_block > 0 ? std::min(algorithm.update_block, sites())
                                              : automatic_update_block(sites())),
      first_interval(algorithm.stabilization_interval) {
  const double log_condition = kinetic.log_condition() + 2 * nu;
  if (!(log_condition <= kMostLogConditionPerSlice)) {
    throw Error(
        ErrorCode::kInvalidArgument,
        "dtau = " + to_text(model.dtau) +
            " is too large for this hopping and U: one slice spans a factor of exp(" +
            to_text(log_condition) +
            ") and the limit is exp(25); lower dtau until t * |U| * dtau^2 is about 0.1 or less");
  }
  if (first_interval == 0) first_interval = automatic_interval(kinetic.log_condition(), nu);
}

}  // namespace eigenforge::dqmc
