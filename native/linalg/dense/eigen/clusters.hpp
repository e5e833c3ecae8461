// Where the eigenvalues of T + E lie, for a triangular T and |E| <= perturbation.
//
// A lone eigenvalue moves by its condition times the perturbation. That fails once the disc nears
// another eigenvalue, so such eigenvalues are joined, nearest first, until the clusters stand
// apart. A cluster with mean c, diagonal block c I + M and spectral projector P adds at most
//   |P| (sum over j < q of |M^j| / r^(j+1)) / (1 - |M^q| / r^q)
// to the resolvent at a distance r from c, for any q. Its radius is the r at which that is
// 1 / perturbation: of order perturbation^(1/k) for Jordan blocks of size k, and so of first order
// for a semisimple eigenvalue.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// Positions on the diagonal of T.
using Members = std::vector<Index>;

struct Cluster {
  Members members;
  Complex center;
  /// The disc holds as many eigenvalues of T + E as the cluster has members.
  double radius = 0;
};

Complex mean_of(In<Complex> t, const Members& members);

struct ClusterBlock {
  /// The members' block of a reordered T, less their mean.
  Dense<Complex> centered;
  double projector_norm = 1;
};
ClusterBlock block_of(In<Complex> t, const Members& members);

/// `conditions` are those of the single eigenvalues of T.
std::vector<Cluster> find_clusters(In<Complex> t, const Reals& conditions, double perturbation,
                                   const Progress& progress);

/// How far each eigenvalue can move.
Reals perturbation_bounds(In<Complex> t, const Reals& conditions, double perturbation,
                          const Progress& progress);

}  // namespace eigenforge::eigen
