#pragma once

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// How far each entry of the true A and b may be from the stored one, relatively.
struct DataErrors {
  double a;
  double b;
};

/// Upper bounds in the infinity norm, which allow for their own rounding but not for underflow.
/// They are infinite where nothing can be proved. Errors are relative to the true solution.
struct ForwardErrors {
  double condition;
  /// From kappa (dA + theta db) / (1 - kappa dA), with the residual counted into db.
  double normwise;
  /// The smaller of that and what the componentwise bound gives.
  double relative;
};

/// For a candidate x of a square A x = b. Also bounds the absolute error of each entry of x.
template <class T>
ForwardErrors forward_errors(In<T> a, In<T> b, In<T> x, DataErrors data, MatrixView componentwise,
                             const Progress& progress);

}  // namespace eigenforge
