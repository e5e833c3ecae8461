// The Jordan structure of a matrix near A. Eigenvalues that a change of tolerance |A| could join
// are clustered. On each cluster's block, less its mean, the staircase algorithm deflates one null
// space after another: the j-th has as many dimensions as there are Jordan blocks of size j or
// more. A cluster on which this stalls is not one eigenvalue, and is split at its widest gap.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// Sizes of singular values are relative to the Frobenius norm of A.
struct JordanCluster {
  Complex value;
  /// Descending.
  std::vector<Index> blocks;
  /// The singular values nearest the tolerance on either side, among all its rank decisions.
  double largest_dropped = 0;
  double smallest_kept = kInfinity;
  /// The root of the sum of squares of all that were dropped.
  double distance = 0;
  /// Whether the tolerance might join it to another cluster.
  bool was_split = false;
};

template <class T>
std::vector<JordanCluster> jordan_structure(In<T> a, double tolerance, const Progress& progress);

}  // namespace eigenforge::eigen
