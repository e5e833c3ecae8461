#include "linalg/dense/basics/norms.hpp"

#include <algorithm>
#include <numeric>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/basics/exponents.hpp"

namespace eigenforge {
namespace {

template <class T>
double largest_modulus(In<T> a) {
  if constexpr (!kIsComplex<T>) return max_abs<T>(a);
  double largest = 0;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) largest = std::max(largest, std::abs(a(i, j)));
  }
  return largest;
}

template <class T>
double largest_row_sum(In<T> a) {
  Buffer<double> sums(a.rows);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) sums[i] += std::abs(a(i, j));
  }
  return std::ranges::max(sums);
}

template <class T>
double frobenius_norm(In<T> a) {
  if (a.stride == a.rows) return norm2(a.data, a.rows * a.cols);
  double norm = 0;
  for (Index j = 0; j < a.cols; ++j) norm = std::hypot(norm, norm2(a.column(j), a.rows));
  return norm;
}

template <class T>
double singular_value_norm(In<T> a, NormKind kind) {
  if (a.rows == 1 || a.cols == 1) return frobenius_norm<T>(a);
  const double largest = max_abs<T>(a);
  if (largest == 0) return 0;
  const int exponent = exponent_of(largest);
  Dense<T> scaled = copy_of<T>(a);
  shift_exponents<T>(scaled, -exponent);
  Buffer<double> values(std::min(a.rows, a.cols));
  lapack::gesdd<T>(scaled, values.data(), {}, {});
  return shifted(
      kind == NormKind::kNuclear ? std::accumulate(values.begin(), values.end(), 0.0) : values[0],
      exponent);
}

}  // namespace

template <class T>
double matrix_norm(In<T> a, NormKind kind) {
  if (a.empty()) return 0;
  switch (kind) {
    case NormKind::kOne: return norm1<T>(a);
    case NormKind::kInfinity: return a.cols == 1 ? largest_modulus<T>(a) : largest_row_sum<T>(a);
    case NormKind::kFrobenius: return frobenius_norm<T>(a);
    case NormKind::kMax: return largest_modulus<T>(a);
    default: return singular_value_norm<T>(a, kind);
  }
}

// The largest term is exactly 1, so no p is too large.
template <class T>
double p_norm(In<T> x, double p) {
  const double largest = largest_modulus<T>(x);
  if (largest == 0 || std::isinf(largest)) return largest;
  double sum = 0;
  for (Index i = 0; i < x.rows; ++i) sum += std::pow(std::abs(x(i, 0)) / largest, p);
  return largest * std::pow(sum, 1 / p);
}

EF_INSTANTIATE(matrix_norm);
EF_INSTANTIATE(p_norm);

}  // namespace eigenforge
