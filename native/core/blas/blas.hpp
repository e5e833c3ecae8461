// BLAS on matrix views. Empty operands are allowed; shapes are the caller's duty.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

// The values are Fortran's flags.
enum class Op : char { kPlain = 'N', kAdjoint = 'C' };
enum class Side : char { kLeft = 'L', kRight = 'R' };
enum class Triangle : char { kUpper = 'U', kLower = 'L' };
enum class Diagonal : char { kStored = 'N', kUnit = 'U' };

namespace blas {

/// C = alpha op(A) op(B) + beta C.
template <class T = double>
void gemm(double alpha, In<T> a, Op op_a, In<T> b, Op op_b, double beta, Out<T> c);

/// op(A) op(B), as a new matrix.
template <class T = double>
Dense<T> product(In<T> a, Op op_a, In<T> b, Op op_b);

/// X = op(T)^-1 X on the left, or X op(T)^-1 on the right.
template <class T = double>
void trsm(Side side, Triangle triangle, Op op, Diagonal diagonal, In<T> t, Out<T> x);

}  // namespace blas
}  // namespace eigenforge
