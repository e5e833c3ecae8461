#include "core/blas/blas.hpp"

#include "core/blas/fortran.hpp"

namespace eigenforge::blas {

template <class T>
void gemm(double alpha, In<T> a, Op op_a, In<T> b, Op op_b, double beta, Out<T> c) {
  static const Routine routine = Routine::of<T>("dgemm", "zgemm");
  if (c.empty()) return;
  const Index depth = op_a == Op::kPlain ? a.cols : a.rows;
  routine(2 * volume(c.rows, c.cols, depth), op_a, op_b, c.rows, c.cols, depth, T(alpha), a.data,
          a.stride, b.data, b.stride, T(beta), c.data, c.stride);
}

template <class T>
Dense<T> product(In<T> a, Op op_a, In<T> b, Op op_b) {
  Dense<T> c(op_a == Op::kPlain ? a.rows : a.cols, op_b == Op::kPlain ? b.cols : b.rows);
  gemm<T>(1, a, op_a, b, op_b, 1, c);
  return c;
}

template <class T>
void trsm(Side side, Triangle triangle, Op op, Diagonal diagonal, In<T> t, Out<T> x) {
  static const Routine for_matrix = Routine::of<T>("dtrsm", "ztrsm");
  static const Routine for_vector = Routine::of<T>("dtrsv", "ztrsv");
  if (x.empty()) return;
  if (side == Side::kLeft && x.cols == 1) {  // Several times faster, since it packs nothing.
    for_vector(volume(x.rows, x.rows, 1), triangle, op, diagonal, x.rows, t.data, t.stride, x.data,
               1);
  } else {
    for_matrix(volume(x.rows, x.cols, t.rows), side, triangle, op, diagonal, x.rows, x.cols, T(1),
               t.data, t.stride, x.data, x.stride);
  }
}

EF_INSTANTIATE(gemm);
EF_INSTANTIATE(product);
EF_INSTANTIATE(trsm);

}  // namespace eigenforge::blas
