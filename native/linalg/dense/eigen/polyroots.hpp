// The roots of c[0] + c[1] x + ... + c[n] x^n, as eigenvalues of the balanced companion matrix.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

struct Roots {
  Complexes values;
  /// Every polynomial whose coefficients round to c has a root this near.
  Reals errors;
};

/// `c` is a column that is not all zero. Zeros at its end lower the degree.
template <class T>
Roots polyroots(In<T> c, const Progress& progress);

}  // namespace eigenforge::eigen
