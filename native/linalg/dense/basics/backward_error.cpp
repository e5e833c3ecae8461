#include "linalg/dense/basics/backward_error.hpp"

#include <algorithm>

#include "core/entrywise.hpp"
#include "core/exact_sum.hpp"
#include "linalg/dense/basics/exponents.hpp"
#include "linalg/dense/basics/norms.hpp"
#include "linalg/dense/exact_product.hpp"

namespace eigenforge {
namespace {

/// |A| 2^-exponent, in the infinity norm.
template <class T>
double scaled_norm(In<T> a, int exponent) {
  Dense<T> scaled = copy_of<T>(a);
  shift_exponents<T>(scaled, -exponent);
  return matrix_norm<T>(scaled, NormKind::kInfinity);
}

/// |r_i| and (|A| |x| + |b|)_i in units of 2^exponent, the size of the row's largest term, so that
/// both are in range even if the terms are not.
struct ScaledRow {
  double residual;
  double terms;
  int exponent;
};

template <class T>
ScaledRow measure_row(In<T> row, T b, In<T> x) {
  int exponent = exponent_of(b);
  for (Index j = 0; j < row.cols; ++j)
    exponent = std::max(exponent, exponent_of(row(0, j)) + exponent_of(x(j, 0)));
  ExactSumOf<T> sum;
  sum.add(shifted(b, -exponent));
  double terms = std::abs(shifted(b, -exponent));
  for (Index j = 0; j < row.cols; ++j) {
    const int moved = exponent_of(x(j, 0));
    const T entry = shifted(row(0, j), moved - exponent);
    const T unknown = shifted(x(j, 0), -moved);
    sum.add_product(-entry, unknown);
    terms += std::abs(entry) * std::abs(unknown);
  }
  return {std::abs(sum.take()), terms, exponent};
}

}  // namespace

template <class T>
BackwardErrors backward_errors(In<T> a, In<T> b, In<T> x, Out<T> residual,
                               const Progress& progress) {
  exact_residual<T>(b, {}, a, Op::kPlain, x, residual, progress);
  require_no_overflow<T>(residual, "the residual");

  const int a_exponent = exponent_of(max_abs<T>(a));
  const int x_exponent = exponent_of(max_abs<T>(x));
  const int common = std::max(a_exponent + x_exponent, exponent_of(max_abs<T>(b)));
  const double data_norm = scaled_norm<T>(a, a_exponent) * scaled_norm<T>(x, common - a_exponent) +
                           scaled_norm<T>(b, common);

  const int unit = std::max(x_exponent, 0);
  Dense<T> scaled_x = copy_of<T>(x);
  shift_exponents<T>(scaled_x, -unit);
  const double extended_norm = std::hypot(shifted(1.0, -unit), norm2(scaled_x.column(0), x.rows));

  BackwardErrors errors;
  for (Index i = 0; i < a.rows; ++i) {
    progress.throw_if_cancelled();
    const ScaledRow row = measure_row<T>(a.row_range(i, 1), b(i, 0), x);
    if (row.residual == 0) continue;
    errors.componentwise = std::max(errors.componentwise, row.residual / row.terms);
    errors.normwise =
        std::max(errors.normwise, shifted(row.residual / data_norm, row.exponent - common));
    errors.absolute =
        std::hypot(errors.absolute, shifted(row.residual / extended_norm, row.exponent - unit));
  }
  require_no_overflow({&errors.absolute, 1, 1, 1}, "the norm of the residual");
  return errors;
}

EF_INSTANTIATE(backward_errors);

}  // namespace eigenforge
