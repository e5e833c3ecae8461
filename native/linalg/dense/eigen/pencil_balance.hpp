// Scaling the rows and columns of a pencil, which keeps its eigenvalues.
#pragma once

#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// The scaled pencil is 2^-a_exponent R A C and 2^-b_exponent R B C, for diagonal R and C.
struct PencilScaling {
  Reals rows;
  Reals columns;
  int a_exponent = 0;
  int b_exponent = 0;
};

/// Whether the rows or the columns of A or of B differ enough in size for balancing to pay.
template <class T>
bool is_unbalanced(In<T> a, In<T> b);

/// Scales in place by powers of two, and leaves each matrix of order 1. Without `balance`, R = C =
/// I.
template <class T>
PencilScaling scale_pencil(Out<T> a, Out<T> b, bool balance);

}  // namespace eigenforge::eigen
