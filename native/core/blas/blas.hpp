// BLAS on matrix views. Empty operands are allowed; shapes are the caller's duty.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

// The values are Fortran's flags.
enum class Op : char { kPlain = 'N', kTransposed = 'T' };
enum class Side : char { kLeft = 'L', kRight = 'R' };
enum class Triangle : char { kUpper = 'U', kLower = 'L' };
enum class Diagonal : char { kStored = 'N', kUnit = 'U' };

namespace blas {

/// C = alpha op(A) op(B) + beta C.
void gemm(double alpha, ConstMatrixView a, Op op_a, ConstMatrixView b, Op op_b, double beta,
          MatrixView c);

/// X = op(T)^-1 X on the left, or X op(T)^-1 on the right.
void trsm(Side side, Triangle triangle, Op op, Diagonal diagonal, ConstMatrixView t, MatrixView x);

}  // namespace blas
}  // namespace eigenforge
