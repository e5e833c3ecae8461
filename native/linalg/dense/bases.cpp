#include "linalg/dense/bases.hpp"

#include "core/entrywise.hpp"
#include "linalg/dense/qr.hpp"

namespace eigenforge {

template <class T>
Dense<T> orthonormal_basis(In<T> spanning, Index first, Index count) {
  Dense<T> units(spanning.rows, count);
  for (Index j = 0; j < count; ++j) units(first + j, j) = 1;
  Dense<T> basis(spanning.rows, count);
  if (count > 0) Qr<T>(spanning, Pivoting::kComplete)->apply_q(units, basis);
  return basis;
}

template <class T>
Dense<T> completed(Dense<T> q, Index count) {
  if (q.cols() == count) return q;
  Dense<T> all(q.rows(), count);
  copy<T>(q, all.view().column_range(0, q.cols()));
  copy<T>(orthonormal_basis<T>(q, q.cols(), count - q.cols()),
          all.view().column_range(q.cols(), count - q.cols()));
  return all;
}

EF_INSTANTIATE(orthonormal_basis);
EF_INSTANTIATE(completed);

}  // namespace eigenforge
