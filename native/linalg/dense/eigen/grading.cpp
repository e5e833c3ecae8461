#include "linalg/dense/eigen/grading.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"

namespace eigenforge::eigen {
namespace {

constexpr double kLargestExponent = 900;
/// Fixes the constant that each connected part of the matrix's graph leaves free.
constexpr double kRidge = 1e-9;

}  // namespace

// The normal equations of min sum (log|a_ij| - mean - d_i + d_j)^2 hold the graph's Laplacian.
template <class T>
Grading fit_grading(In<T> a) {
  const Index n = a.rows;
  Matrix laplacian(n, n);
  Reals exponents(n);
  Reals excess(n);  // Entries in a row, less those in its column.
  double log_sum = 0;
  double count = 0;
  for (Index j = 0; j < n; ++j) {
    laplacian(j, j) += kRidge;
    for (Index i = 0; i < n; ++i) {
      if (i == j || a(i, j) == T{}) continue;
      const double log = std::log2(largest_part(a(i, j)));
      log_sum += log;
      ++count;
      exponents[i] += log;
      exponents[j] -= log;
      ++excess[i];
      --excess[j];
      ++laplacian(i, i);
      ++laplacian(j, j);
      --laplacian(std::max(i, j), std::min(i, j));
    }
  }
  if (count == 0 || lapack::potrf(laplacian) < n) return {};
  for (Index i = 0; i < n; ++i) exponents[i] -= excess[i] * log_sum / count;
  for (const Op op : {Op::kPlain, Op::kAdjoint})
    blas::trsm(Side::kLeft, Triangle::kLower, op, Diagonal::kStored, laplacian,
               as_column(exponents));

  const auto [least, most] = std::ranges::minmax(exponents);
  if (most - least < 4 || most - least > 2 * kLargestExponent) return {};
  Grading grading;
  for (const double exponent : exponents)
    grading.push_back(static_cast<int>(std::lround(exponent - (least + most) / 2)));
  Dense<T> trial = copy_of<T>(a);
  remove_grading<T>(grading, trial);
  return max_abs<T>(trial) <= 4 * max_abs<T>(a) ? grading : Grading();
}

template <class T>
void remove_grading(const Grading& grading, Out<T> a) {
  for (Index j = 0; j < std::ssize(grading); ++j) {
    for (Index i = 0; i < a.rows; ++i) a(i, j) = shifted(a(i, j), grading[j] - grading[i]);
  }
}

EF_INSTANTIATE(fit_grading);
EF_INSTANTIATE(remove_grading);

}  // namespace eigenforge::eigen
