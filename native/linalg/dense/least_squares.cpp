#include "linalg/dense/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/rank.hpp"

namespace eigenforge {
namespace {

// Past this condition number R cannot tell a small direction from a graded row or a dependence.
constexpr double kTrustedCondition = 1e8;

/// Of the leading triangle of R with its columns scaled to unit norm, which Householder QR ignores.
double scaled_condition(const QrFactors<double>& factors, Index order) {
  Matrix r(order, order);
  factors.form_r(r);
  for (Index j = 0; j < order; ++j) {
    const double norm = norm2(r.column(j), j + 1);
    if (norm == 0) return std::numeric_limits<double>::infinity();
    for (Index i = 0; i <= j; ++i) r(i, j) /= norm;
  }
  return norm1(r) * lapack::estimate_norm1(order, [&](Op op, MatrixView x) {
           blas::trsm(Side::kLeft, Triangle::kUpper, op, Diagonal::kStored, r, x);
         });
}

/// Least squares for a matrix of full column rank.
void solve_tall(const QrFactors<double>& factors, ConstMatrixView b, MatrixView x) {
  Matrix rotated(b.rows, b.cols);
  factors.apply_q_adjoint(b, rotated);
  const MatrixView head = rotated.view().row_range(0, x.rows);
  blas::trsm(Side::kLeft, Triangle::kUpper, Op::kPlain, Diagonal::kStored,
             factors.packed.row_range(0, x.rows), head);
  scatter_rows(head, factors.column_order, x);
}

/// The shortest solution for a matrix of full row rank, given the factors of its transpose.
void solve_wide(const QrFactors<double>& transposed, ConstMatrixView b, MatrixView x) {
  Matrix rotated(x.rows, x.cols);
  const MatrixView head = rotated.view().row_range(0, b.rows);
  gather_rows(b, transposed.column_order, head);
  blas::trsm(Side::kLeft, Triangle::kUpper, Op::kAdjoint, Diagonal::kStored,
             transposed.packed.row_range(0, b.rows), head);
  transposed.apply_q(rotated, x);
}

/// Finds the rank r on the equilibrated matrix, and returns the condition number of what it keeps.
/// Short of full rank, A = X Y with X m x r and Y r x n, and pinv(A) = pinv(Y) pinv(X).
double solve_by_rank(ConstMatrixView a, ConstMatrixView b, MatrixView x, Index& rank) {
  const RevealedRank revealed = reveal_rank(a);
  const Qr<>& revealing = revealed.factors;
  rank = revealed.rank;
  if (rank == 0) {
    fill(x, 0);
  } else if (rank == a.cols) {
    solve_tall(*Qr<>(a, Pivoting::kComplete), b, x);
  } else if (rank == a.rows) {
    solve_wide(*Qr<>(transpose_of(a), Pivoting::kComplete), b, x);
  } else {
    Matrix left(a.rows, rank);
    revealing->form_q(left);
    scale(revealed.row_scales.data(), left, nullptr, left);
    Matrix r(rank, a.cols);
    revealing->form_r(r);
    Matrix right_transposed(a.cols, rank);
    scatter_rows(transpose_of(r), revealing->column_order, right_transposed);
    scale(revealed.column_scales.data(), right_transposed, nullptr, right_transposed);
    Matrix coordinates(rank, b.cols);
    solve_tall(*Qr<>(left, Pivoting::kComplete), b, coordinates);
    solve_wide(*Qr<>(right_transposed, Pivoting::kComplete), coordinates, x);
  }
  return scaled_condition(*revealing, rank);
}

/// Wedin's first-order bound, eps k (1 + |b|/|y| + k |r|/|y|), for A with unit columns and y the
/// unknowns that go with it.
void assess(ConstMatrixView a, ConstMatrixView b, ConstMatrixView x, double condition,
            LeastSquaresReport& report) {
  Matrix residuals = copy_of(b);
  blas::gemm(-1, a, Op::kPlain, x, Op::kPlain, 1, residuals);
  Buffer<double> column_norms(a.cols);
  for (Index j = 0; j < a.cols; ++j) column_norms[j] = norm2(a.column(j), a.rows);
  Matrix weighted(x.rows, x.cols);
  scale(column_norms.data(), x, nullptr, weighted);

  const double backward_error =
      4 * kEpsilon * std::sqrt(static_cast<double>(std::max(a.rows, a.cols)));
  for (Index j = 0; j < b.cols; ++j) {
    const double residual = norm2(residuals.column(j), b.rows);
    const double size = norm2(weighted.column(j), x.rows);
    report.residual_norm = std::max(report.residual_norm, residual);
    // The relative error of an exact zero has no meaning.
    const double ratio =
        size == 0 ? 0 : norm2(b.column(j), b.rows) / size + condition * (residual / size);
    report.error_estimate =
        std::max(report.error_estimate, backward_error * condition * (1 + ratio));
  }
}

}  // namespace

LeastSquaresReport solve_least_squares(ConstMatrixView a, const QrFactors<double>& factors,
                                       ConstMatrixView b, MatrixView x) {
  LeastSquaresReport report{.rank = a.cols};
  double condition = a.rows >= a.cols ? scaled_condition(factors, a.cols)
                                      : std::numeric_limits<double>::infinity();
  report.refactored = condition > kTrustedCondition;
  if (report.refactored) {
    condition = solve_by_rank(a, b, x, report.rank);
  } else {
    solve_tall(factors, b, x);
  }
  require_no_overflow(x, "the solution");
  assess(a, b, x, condition, report);
  return report;
}

}  // namespace eigenforge
