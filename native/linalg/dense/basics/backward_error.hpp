#pragma once

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// The smallest changes of A and b that make the column x solve A x = b, from r = b - A x.
struct BackwardErrors {
  /// Relative, in the infinity norm: |r| / (|A| |x| + |b|).
  double normwise = 0;
  /// Relative to each entry: the largest |r_i| / (|A| |x| + |b|)_i.
  double componentwise = 0;
  /// The Frobenius norm of the change of [A b]: |r|_2 / sqrt(1 + |x|_2^2).
  double absolute = 0;
};

/// Also writes r, each entry rounded once. Throws if that overflows.
template <class T>
BackwardErrors backward_errors(In<T> a, In<T> b, In<T> x, Out<T> residual,
                               const Progress& progress);

}  // namespace eigenforge
