// M P = L U by recursive elimination along rows, so that an exchange moves two contiguous columns.
// Then W M^-1 = W P U^-1 L^-1.
#include "linalg/dense/square_divide.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "core/threads.hpp"
#include "linalg/dense/panel.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge {
namespace {

// From this order on, several threads of LAPACK beat one thread of tiles.
constexpr Index kThreadedOrder = 384;

void swap_columns(Matrix& a, Index first, Index second) {
  if (first != second)
    std::swap_ranges(a.column(first), a.column(first) + a.rows(), a.column(second));
}

}  // namespace

SquareDivider::SquareDivider(Index order)
    : panel_(kPanelRows * order), pivots_(order), reciprocals_(order) {}

bool SquareDivider::factor_panel(Matrix& m, Index top, Index rows) {
  const MatrixView source = m.view().block(top, top, kPanelRows, m.cols() - top);
  const MatrixView panel{panel_.data(), kPanelRows, source.cols, kPanelRows};
  load_panel(source, panel);
  if (!factor_lu_panel(panel, rows, &pivots_[top], &reciprocals_[top])) return false;
  for (Index j = top; j < top + rows; ++j) {
    pivots_[j] += top;
    swap_columns(m, j, pivots_[j]);
  }
  store_panel(panel, source);
  return true;
}

/// `top` and `bottom` are multiples of the panel height, and may reach into the padding.
bool SquareDivider::factor_rows(Matrix& m, Index top, Index bottom) {
  if (bottom - top == kPanelRows) return factor_panel(m, top, std::min(bottom, m.rows()) - top);
  const Index half = round_up((bottom - top) / 2, kPanelRows);
  const Index middle = top + half;
  if (!factor_rows(m, top, middle)) return false;
  const MatrixView all = m.padded();
  const MatrixView multipliers = all.block(middle, top, bottom - middle, half);
  const Index rest = m.cols() - middle;
  divide_by_unit_upper(multipliers, all.block(top, top, half, half));
  multiply(multipliers, all.block(top, middle, half, rest), Into::kSubtract,
           all.block(middle, middle, bottom - middle, rest));
  return factor_rows(m, middle, bottom);
}

/// The same factorization, as LAPACK's of M'.
bool SquareDivider::divide_with_lapack(Matrix& w, Matrix& m) {
  m = transpose_of(m);
  Buffer<int> pivots(m.rows());
  if (!lapack::getrf(m, pivots.data())) return false;
  std::ranges::copy(pivots, pivots_.begin());
  for (Index j = 0; j < m.cols(); ++j) swap_columns(w, j, pivots_[j]);
  blas::trsm(Side::kRight, Triangle::kLower, Op::kAdjoint, Diagonal::kUnit, m, w);
  blas::trsm(Side::kRight, Triangle::kUpper, Op::kAdjoint, Diagonal::kStored, m, w);
  return true;
}

std::optional<LogDeterminant> SquareDivider::divide(Matrix& w, Matrix& m) {
  if (m.rows() >= kThreadedOrder && thread_budget() > 1) {
    if (!divide_with_lapack(w, m)) return std::nullopt;
  } else {
    if (!factor_rows(m, 0, m.padded().rows)) return std::nullopt;
    for (Index j = 0; j < m.cols(); ++j) swap_columns(w, j, pivots_[j]);
    const MatrixView x = w.padded().column_range(0, w.cols());
    divide_by_unit_upper(x, m);
    divide_by_lower(x, m, reciprocals_.data());
  }

  double mantissa = 1;
  double exponent = 0;
  for (Index j = 0; j < m.cols(); ++j) {
    int shift = 0;
    mantissa = std::frexp(mantissa * (pivots_[j] == j ? m(j, j) : -m(j, j)), &shift);
    exponent += shift;
  }
  return LogDeterminant{.log_abs = std::log(std::abs(mantissa)) + exponent * std::numbers::ln2,
                        .sign = mantissa < 0 ? -1 : 1};
}

}  // namespace eigenforge
