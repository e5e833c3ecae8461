#include "linalg/dense/condition.hpp"

#include <algorithm>
#include <limits>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/scaling.hpp"

namespace eigenforge {

template <class T>
double triangle_inverse_norm(In<T> r) {
  const Index n = std::min(r.rows, r.cols);
  return lapack::estimate_norm1<T>(n, [&](Op op, View<T> x) {
    blas::trsm<T>(Side::kLeft, Triangle::kUpper, op, Diagonal::kStored, r.block(0, 0, n, n), x);
  });
}

template <class T>
double triangle_condition(In<T> r) {
  if (r.empty()) return 1;
  double norm = 0;
  for (Index j = 0; j < std::min(r.rows, r.cols); ++j)
    norm = std::max(norm, norm1<T>(r.block(0, j, j + 1, 1)));
  return norm == 0 ? std::numeric_limits<double>::infinity() : norm * triangle_inverse_norm<T>(r);
}

template <class T>
double elimination_amplification(In<T> a, In<T> r, const int* row_order, const int* column_order) {
  const Index n = std::min(r.rows, r.cols);
  if (n == 0) return 1;
  const MaxNorms norms = max_norms<T>(a);
  const auto exponents_of = [](const Buffer<double>& values) {
    std::vector<int> exponents;
    for (const double value : values) exponents.push_back(value == 0 ? 0 : std::ilogb(value));
    return exponents;
  };
  std::vector<Scaling> scalings = equilibrations<T>(a);
  scalings.push_back({.rows = std::vector<int>(a.rows), .columns = exponents_of(norms.columns)});
  scalings.push_back({.rows = exponents_of(norms.rows), .columns = std::vector<int>(a.cols)});

  double least = std::numeric_limits<double>::infinity();
  Dense<T> scaled(n, n);
  for (const Scaling& scaling : scalings) {
    Scaling units{.rows = std::vector<int>(n), .columns = std::vector<int>(n)};
    int in_play = -5000;
    for (Index k = a.rows - 1; k >= 0; --k) {
      if (norms.rows[row_order[k]] > 0) in_play = std::max(in_play, scaling.rows[row_order[k]]);
      if (k < n) units.rows[k] = in_play;
    }
    for (Index k = 0; k < n; ++k) units.columns[k] = scaling.columns[column_order[k]];
    unscale<T>(r.block(0, 0, n, n), units, scaled);
    least = std::min(least, triangle_inverse_norm<T>(scaled));
  }
  // Scaled entries reach 2, and a column has a.rows of them.
  return 2 * std::sqrt(static_cast<double>(a.rows)) * least;
}

EF_INSTANTIATE(triangle_inverse_norm);
EF_INSTANTIATE(triangle_condition);
EF_INSTANTIATE(elimination_amplification);

}  // namespace eigenforge
