#include "core/blas/blas.hpp"

#include "core/blas/fortran.hpp"

namespace eigenforge::blas {

void gemm(double alpha, ConstMatrixView a, Op op_a, ConstMatrixView b, Op op_b, double beta,
          MatrixView c) {
  static const Routine dgemm("dgemm");
  if (c.empty()) return;
  const Index depth = op_a == Op::kPlain ? a.cols : a.rows;
  dgemm(2 * volume(c.rows, c.cols, depth), op_a, op_b, c.rows, c.cols, depth, alpha, a.data,
        a.stride, b.data, b.stride, beta, c.data, c.stride);
}

void trsm(Side side, Triangle triangle, Op op, Diagonal diagonal, ConstMatrixView t, MatrixView x) {
  static const Routine dtrsm("dtrsm");
  if (x.empty()) return;
  dtrsm(volume(x.rows, x.cols, t.rows), side, triangle, op, diagonal, x.rows, x.cols, 1.0, t.data,
        t.stride, x.data, x.stride);
}

}  // namespace eigenforge::blas
