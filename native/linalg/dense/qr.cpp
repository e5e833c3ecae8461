#include "linalg/dense/qr.hpp"

#include <algorithm>
#include <numeric>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/permutation.hpp"

namespace eigenforge {

void QrFactors::factor(ConstMatrixView a, Pivoting pivoting) const {
  std::iota(row_order, row_order + a.rows, 0);
  if (pivoting == Pivoting::kComplete) {
    const Buffer<double> norms = row_max_norms(a);
    std::stable_sort(row_order, row_order + a.rows,
                     [&](int i, int j) { return norms[i] > norms[j]; });
    gather_rows(a, row_order, packed);
  } else {
    copy(a, packed);
  }
  if (pivoting == Pivoting::kNone) {
    std::iota(column_order, column_order + a.cols, 0);
    lapack::geqrf(packed, tau);
  } else {
    lapack::geqp3(packed, column_order, tau);
  }
  require_no_overflow(packed, "the factor R");
  require_no_overflow({tau, steps(), 1, steps()}, "the factor R");
}

void QrFactors::form_q(MatrixView q) const {
  const bool reordered = !std::is_sorted(row_order, row_order + packed.rows);
  Matrix sorted = reordered ? Matrix(q.rows, q.cols) : Matrix();
  const MatrixView target = reordered ? sorted.view() : q;
  const Index reflectors = std::min(steps(), q.cols);
  copy(packed.column_range(0, reflectors), target.column_range(0, reflectors));
  lapack::orgqr(target, reflectors, tau);
  if (reordered) scatter_rows(sorted, row_order, q);
}

void QrFactors::form_r(MatrixView r) const {
  for (Index j = 0; j < r.cols; ++j) {
    for (Index i = 0; i < r.rows; ++i) r(i, j) = i <= j ? packed(i, j) : 0;
  }
}

void QrFactors::apply_q_transposed(ConstMatrixView b, MatrixView c) const {
  gather_rows(b, row_order, c);
  lapack::ormqr(Op::kTransposed, packed.column_range(0, steps()), tau, c);
}

void QrFactors::apply_q(MatrixView c, MatrixView b) const {
  lapack::ormqr(Op::kPlain, packed.column_range(0, steps()), tau, c);
  scatter_rows(c, row_order, b);
}

int QrFactors::q_determinant() const {
  // tau = 0 marks a step that needed no reflection.
  const auto reflections = std::count_if(tau, tau + steps(), [](double t) { return t != 0; });
  return (reflections % 2 == 0 ? 1 : -1) * permutation_sign(row_order, packed.rows);
}

Qr::Qr(ConstMatrixView a, Pivoting pivoting)
    : packed_(a.rows, a.cols),
      tau_(std::min(a.rows, a.cols)),
      row_order_(a.rows),
      column_order_(a.cols),
      factors_{.packed = packed_,
               .tau = tau_.data(),
               .row_order = row_order_.data(),
               .column_order = column_order_.data()} {
  factors_.factor(a, pivoting);
}

}  // namespace eigenforge
