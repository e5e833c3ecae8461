// The numerical rank is decided after the rows and columns are scaled to equal size, so that a
// graded matrix keeps its tiny directions and a dependent one loses its rounding errors.
#pragma once

#include <vector>

#include "linalg/dense/scaling.hpp"

namespace eigenforge {

struct RevealedRank {
  Index rank;
  /// Of the scaled matrix, without what was dropped.
  double condition;
  Scaling scaling;
};

/// Counts the singular values of the scaled matrix above max(m, n) eps times the largest.
template <class T>
RevealedRank reveal_rank(In<T> a);

/// A = basis coefficients, for a matrix short of full column rank.
template <class T>
struct Skeleton {
  Dense<T> basis;         ///< m x rank: columns of A itself.
  Dense<T> coefficients;  ///< rank x n, with the identity in those columns.
  /// The same, moved by about their rounding errors, to see what those do to a result.
  Dense<T> perturbed_coefficients;
};

template <class T>
Skeleton<T> skeleton_of(In<T> a, const RevealedRank& revealed);

}  // namespace eigenforge
