#include "linalg/dense/rank.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/entrywise.hpp"

namespace eigenforge {
namespace {

double power_of_two_below(double value) {
  return value == 0 ? 1 : std::ldexp(1.0, std::ilogb(value));
}

/// Divides each row by a power of two near its largest entry, and returns those powers.
Buffer<double> normalize_rows(MatrixView a) {
  Buffer<double> scales = max_norms(a).rows;
  for (double& value : scales) value = power_of_two_below(value);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) a(i, j) /= scales[i];
  }
  return scales;
}

Buffer<double> normalize_columns(MatrixView a) {
  Buffer<double> scales(a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    scales[j] = power_of_two_below(max_abs(a.column_range(j, 1)));
    for (Index i = 0; i < a.rows; ++i) a(i, j) /= scales[j];
  }
  return scales;
}

Index count_significant_pivots(const QrFactors<double>& pivoted) {
  const ConstMatrixView r = pivoted.packed;
  const double tolerance =
      4 * static_cast<double>(std::max(r.rows, r.cols)) * std::numeric_limits<double>::epsilon();
  Index rank = 0;
  while (rank < pivoted.steps() && std::abs(r(rank, rank)) > tolerance * std::abs(r(0, 0))) ++rank;
  return rank;
}

RevealedRank reveal_after_scaling(ConstMatrixView a, bool columns_first) {
  Matrix scaled = copy_of(a);
  Buffer<double> column_scales = columns_first ? normalize_columns(scaled) : Buffer<double>();
  Buffer<double> row_scales = normalize_rows(scaled);
  if (!columns_first) column_scales = normalize_columns(scaled);
  Qr<> factors(scaled, Pivoting::kColumn);
  const Index rank = count_significant_pivots(*factors);
  return {.row_scales = std::move(row_scales),
          .column_scales = std::move(column_scales),
          .factors = std::move(factors),
          .rank = rank};
}

}  // namespace

// Scaling the wrong side first can hide a direction of a graded matrix with zeros. No exact scaling
// can invent one, so the larger rank is the right one.
RevealedRank reveal_rank(ConstMatrixView a) {
  RevealedRank by_columns = reveal_after_scaling(a, true);
  if (by_columns.rank == std::min(a.rows, a.cols)) return by_columns;
  RevealedRank by_rows = reveal_after_scaling(a, false);
  return by_rows.rank > by_columns.rank ? std::move(by_rows) : std::move(by_columns);
}

}  // namespace eigenforge
