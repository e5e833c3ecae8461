// A = U C X* and B = V S X*, for A m x n and B p x n whose stack has the rank r. U and V are
// unitary and X is n x r. C is m x r and diagonal; S is p x r, with its diagonal starting in the
// column after the infinite values; and C* C + S* S = I.
#pragma once

#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

template <class T>
struct Gsvd {
  Dense<T> u;
  Dense<T> v;
  Dense<T> x;
  Matrix c;
  Matrix s;
  /// Cosine over sine, descending.
  Reals values;
  Reals errors;
};

template <class T>
Gsvd<T> gsvd(In<T> a, In<T> b);

}  // namespace eigenforge::eigen
