#include "core/entrywise.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

#define EF_KERNELS "core/entrywise.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {

void fill(MatrixView a, double value) {
  if (a.empty()) return;
  for (Index j = 0; j < a.cols; ++j) std::fill_n(a.column(j), a.rows, value);
}

void set_identity(MatrixView a) {
  fill(a, 0);
  for (Index i = 0; i < std::min(a.rows, a.cols); ++i) a(i, i) = 1;
}

void copy(ConstMatrixView source, MatrixView target) {
  if (source.empty()) return;
  for (Index j = 0; j < source.cols; ++j)
    std::copy_n(source.column(j), source.rows, target.column(j));
}

Matrix copy_of(ConstMatrixView source) {
  Matrix result(source.rows, source.cols);
  copy(source, result);
  return result;
}

void transpose(ConstMatrixView source, MatrixView target) {
  if (!source.empty()) EF_DISPATCH(transpose)(source, target);
}

Matrix transpose_of(ConstMatrixView source) {
  Matrix result(source.cols, source.rows);
  transpose(source, result);
  return result;
}

void scale(const double* row_factors, ConstMatrixView source, const double* column_factors,
           MatrixView target) {
  if (!source.empty()) EF_DISPATCH(scale)(row_factors, source, column_factors, target);
}

double max_abs(ConstMatrixView a) { return a.empty() ? 0 : EF_DISPATCH(max_abs<false>)(a, a); }

double max_abs_difference(ConstMatrixView a, ConstMatrixView b) {
  return a.empty() ? 0 : EF_DISPATCH(max_abs<true>)(a, b);
}

Buffer<double> row_max_norms(ConstMatrixView a) {
  Buffer<double> norms(a.rows);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) norms[i] = std::max(norms[i], std::abs(a(i, j)));
  }
  return norms;
}

void row_sums_of_squares(ConstMatrixView a, double* sums) {
  EF_DISPATCH(row_sums_of_squares)(a, sums);
}

double norm2(const double* x, Index count) {
  const auto sum_of_squares = EF_DISPATCH(scaled_sum_of_squares);
  const double sum = sum_of_squares(x, count, 1);
  if (sum > 0x1p-900 && sum < 0x1p900) return std::sqrt(sum);
  const double factor = sum < 1 ? 0x1p600 : 0x1p-600;
  return std::sqrt(sum_of_squares(x, count, factor)) / factor;
}

void require_finite(ConstMatrixView a, const std::string& name) {
  if (!std::isnan(max_abs(a))) return;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (std::isfinite(a(i, j))) continue;
      throw Error(ErrorCode::kNonFinite, name + " holds " + to_text(a(i, j)) + " at row " +
                                             std::to_string(i) + ", column " + std::to_string(j) +
                                             "; every entry must be finite");
    }
  }
}

void require_symmetric(ConstMatrixView a, const std::string& name) {
  const double tolerance = 1e-14 * max_abs(a);
  const auto entry = [&](Index i, Index j) {
    return name + "[" + std::to_string(i) + "][" + std::to_string(j) + "] = " + to_text(a(i, j));
  };
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (std::abs(a(i, j) - a(j, i)) <= tolerance) continue;
      throw Error(ErrorCode::kInvalidArgument, name + " must be symmetric, but " + entry(i, j) +
                                                   " and " + entry(j, i) + " differ by " +
                                                   to_text(std::abs(a(i, j) - a(j, i))));
    }
  }
}

void require_no_overflow(ConstMatrixView result, const char* description) {
  if (!std::isnan(max_abs(result))) return;
  throw Error(ErrorCode::kOverflow,
              std::string(description) + " exceeds the largest double, 1.8e308; rescale the input");
}

}  // namespace eigenforge
