#include "physics/dqmc/equal_time.hpp"

#include "core/entrywise.hpp"

#define EF_KERNELS "physics/dqmc/equal_time.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge::dqmc {

EqualTimeMeasurer::EqualTimeMeasurer(const HubbardPlan& plan, View<const int> pair_classes)
    : plan_(plan),
      pair_classes_(pair_classes),
      greens_(plan.sites(), plan.sites()),
      exchange_(plan.sites(), plan.sites()),
      moments_(plan.sites(), plan.sites()),
      charges_(plan.sites(), plan.sites()),
      transposed_(plan.sites(), plan.sites()),
      site_values_(plan.sites(), 2) {}

void EqualTimeMeasurer::boundary_reached(const Chain& chain, Index /*l*/) {
  // Every sweep weighs 1, however many boundaries it has.
  const double weight = chain.sign() / static_cast<double>(chain.blocks().count());
  sign_ += weight;
  const double sector_weight = 2 * weight / static_cast<double>(plan_.sectors());
  for (const SpinSector& sector : chain.sectors()) {
    transpose(sector.g(), transposed_);
    EF_DISPATCH(add_greens)(sector.g(), transposed_, sector_weight, greens_, exchange_);
  }

  double* moment = site_values_.column(0);
  double* charge = site_values_.column(1);
  for (Index i = 0; i < plan_.sites(); ++i) {
    const double up = 1 - chain.sectors().front().g()(i, i);
    const double down = plan_.symmetry == SpinSymmetry::kParticleHole
                            ? 1 - up
                            : 1 - chain.sectors().back().g()(i, i);
    moment[i] = up - down;
    charge[i] = up + down;
  }
  EF_DISPATCH(add_outer_product)(moment, weight, moments_);
  EF_DISPATCH(add_outer_product)(charge, weight, charges_);
}

/// Adds the delta_ij term of X, and makes greens_ the symmetric part of G_up + G_down. A
/// particle-hole partner has the same X, but its G cancels G_up between sites of one sublattice.
void EqualTimeMeasurer::complete_spin_sums() {
  const bool particle_hole = plan_.symmetry == SpinSymmetry::kParticleHole;
  const std::vector<double>& signs = plan_.model.lattice.sublattice_signs();
  for (Index j = 0; j < plan_.sites(); ++j) {
    exchange_(j, j) += greens_(j, j);
    if (particle_hole) greens_(j, j) = sign_;
    for (Index i = 0; i < j; ++i) {
      const double share = particle_hole ? (1 - signs[i] * signs[j]) / 4 : 0.5;
      greens_(i, j) = greens_(j, i) = share * (greens_(i, j) + greens_(j, i));
    }
  }
}

ScalarSums EqualTimeMeasurer::collect(Index sweeps, CorrelationSums correlations) {
  complete_spin_sums();
  const Lattice& lattice = plan_.model.lattice;
  const Index n = lattice.sites();
  const double per_site = 1 / static_cast<double>(n);
  const double per_pair = static_cast<double>(lattice.pair_classes()) / static_cast<double>(n * n);
  const std::vector<double>& signs = lattice.sublattice_signs();

  ScalarSums sums{.sweeps = static_cast<double>(sweeps), .sign = sign_};
  for (Index j = 0; j < n; ++j) {
    sums.density += per_site * (2 * sign_ - greens_(j, j));
    sums.double_occupancy += per_site * (charges_(j, j) - moments_(j, j)) / 4;
    for (Index i = 0; i < n; ++i) {
      const double spin = moments_(i, j) + exchange_(i, j);
      const double charge = charges_(i, j) + exchange_(i, j);
      const int pair = pair_classes_(i, j);
      correlations.greens[pair] += per_pair * greens_(i, j) / 2;
      correlations.spin[pair] += per_pair * spin;
      correlations.charge[pair] += per_pair * charge;
      const double stagger = signs.empty() ? 0 : per_site * signs[i] * signs[j];
      sums.staggered_spin += stagger * spin;
      sums.staggered_charge += stagger * charge;
    }
  }
  for (const Hop& hop : lattice.hops()) {
    sums.kinetic_energy -= per_site * hop.amplitude *
                           ((hop.to == hop.from ? 2 * sign_ : 0) - greens_(hop.from, hop.to));
  }

  sign_ = 0;
  for (Matrix* sum : {&greens_, &exchange_, &moments_, &charges_}) fill(*sum, 0);
  return sums;
}

}  // namespace eigenforge::dqmc
