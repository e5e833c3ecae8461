#pragma once

#include <vector>

#include "core/matrix.hpp"

namespace eigenforge {

/// One term -amplitude c+_to c_from of the Hamiltonian. A bond is two hops; from == to is a site
/// energy.
struct Hop {
  Index to;
  Index from;
  double amplitude;
};

class Lattice {
 public:
  /// A periodic chain or rectangle, with site = x + Lx y. Each distinct pair of neighbours is one
  /// bond, also where a side is 2; a side of 1 has none.
  static Lattice periodic(const std::vector<Index>& sides, double t);
  /// Amplitudes t * hopping(i, j), with no translation symmetry assumed.
  static Lattice custom(ConstMatrixView hopping, double t);

  Index sites() const { return sites_; }
  const std::vector<Hop>& hops() const { return hops_; }

  /// Empty for a custom lattice.
  const std::vector<Index>& sides() const { return sides_; }
  /// The ring along one side. K is the Kronecker sum of these.
  Lattice axis(std::size_t index) const { return periodic({sides_[index]}, t_); }

  /// +1 or -1 for each site, so that every bond joins opposite signs. Empty if there is no such
  /// choice.
  const std::vector<double>& sublattice_signs() const { return sublattice_signs_; }
  bool has_site_energies() const;

  /// K, with H = sum K_ij c+_i c_j.
  Matrix kinetic_matrix() const;

  /// Pairs (i, j) that translations map to one another form a class: the displacement r_i - r_j,
  /// numbered like a site. On a custom lattice each pair is its own class, i + N j.
  Index pair_classes() const { return sides_.empty() ? sites_ * sites_ : sites_; }
  View<const int> pair_class_table(Buffer<int>& storage) const;

  /// out[k] = sum over r of cos(k.r) in[r], where k_x = 2 pi m_x / Lx is numbered like a site.
  void cosine_transform(const double* in, double* out) const;

 private:
  Lattice(Index sites, std::vector<Index> sides, double t)
      : sites_(sites), sides_(std::move(sides)), t_(t) {}
  void find_sublattices();

  Index sites_;
  std::vector<Index> sides_;
  double t_;
  std::vector<Hop> hops_;  ///< Sorted by `from`.
  std::vector<double> sublattice_signs_;
};

}  // namespace eigenforge
