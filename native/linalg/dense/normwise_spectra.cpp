#include "linalg/dense/normwise_spectra.hpp"

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "core/error.hpp"
#include "linalg/dense/condition.hpp"

namespace eigenforge {

template <class T>
void svd_by_divide_and_conquer(In<T> a, double* values, Out<T> u, Out<T> v) {
  Dense<T> work = copy_of<T>(a);
  Dense<T> v_adjoint(v.cols, v.rows);
  lapack::gesdd<T>(work, values, u, v_adjoint);
  adjoint<T>(v_adjoint, v);
  if (a.empty()) {
    set_identity<T>(u);
    set_identity<T>(v);
  }
  require_no_overflow({values, std::min(a.rows, a.cols), 1, 1}, "a singular value");
}

template <class T>
void eigh_by_divide_and_conquer(In<T> a, double* values, Out<T> vectors) {
  Dense<T> work = copy_of<T>(a);
  lapack::heevd<T>(work, values, !vectors.empty());
  if (!vectors.empty()) copy<T>(work, vectors);
  require_no_overflow({values, a.rows, 1, 1}, "an eigenvalue");
}

template <class T>
double reduce_definite_pencil(In<T> a, In<T> b, Out<T> c, Out<T> l) {
  require_hermitian<T>(a, "a");
  require_hermitian<T>(b, "b");
  const Index n = a.rows;
  copy<T>(b, l);
  const Index steps = lapack::potrf<T>(l);
  if (steps < n) {
    throw Error(ErrorCode::kNotPositiveDefinite, "b is not positive definite: pivot " +
                                                     std::to_string(steps) +
                                                     " is not positive; use eig(a, { b })");
  }
  copy<T>(a, c);
  blas::trsm<T>(Side::kLeft, Triangle::kLower, Op::kPlain, Diagonal::kStored, l, c);
  blas::trsm<T>(Side::kRight, Triangle::kLower, Op::kAdjoint, Diagonal::kStored, l, c);
  require_no_overflow<T>(c, "an eigenvalue");

  Dense<T> scaled(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      c(i, j) = c(i, j) / 2.0 + conjugate(c(j, i)) / 2.0;
      c(j, i) = conjugate(c(i, j));
      scaled(j, i) = conjugate(l(i, j)) / std::sqrt(std::real(b(i, i)));
    }
  }
  const double root = triangle_inverse_norm<T>(scaled);
  return std::max(1.0, root * root);
}

EF_INSTANTIATE(svd_by_divide_and_conquer);
EF_INSTANTIATE(eigh_by_divide_and_conquer);
EF_INSTANTIATE(reduce_definite_pencil);

}  // namespace eigenforge
