// Norms and exact scalings that the eigenproblems share.
#pragma once

#include <limits>
#include <vector>

#include "core/entrywise.hpp"

namespace eigenforge::eigen {

using Reals = std::vector<double>;
using Complexes = std::vector<Complex>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Balancing, or doing without, must make the errors this many times smaller to be preferred.
inline constexpr double kWorthwhileGain = 10;

/// Divides A by the power of two that brings its largest entry near 1, and returns the exponent.
template <class T>
int normalize(Out<T> a) {
  const double largest = max_abs<T>(a);
  const int exponent = largest > 0 ? std::ilogb(largest) : 0;
  shift_exponents<T>(a, -exponent);
  return exponent;
}

/// Undoes `normalize` on a result.
template <class T>
void denormalize(Out<T> a, int exponent, const char* description) {
  shift_exponents<T>(a, exponent);
  require_no_overflow<T>(a, description);
}

template <class T>
double frobenius_norm(In<T> a) {
  Reals columns(a.cols);
  for (Index j = 0; j < a.cols; ++j) columns[j] = norm2(a.column(j), a.rows);
  return norm2(columns.data(), a.cols);
}

/// The backward error of a QR or QZ iteration of order n in the 2-norm, over the Frobenius norm of
/// the matrix. Rounding errors add up like a random walk, far below their worst case; the
/// constant is for small matrices on which the iteration lingers, such as circulants.
inline double backward_error(Index n) {
  return (32 + std::sqrt(static_cast<double>(n))) * kEpsilon;
}

template <class T>
View<T> as_column(std::vector<T>& entries) {
  const Index count = std::ssize(entries);
  return {entries.data(), count, 1, std::max<Index>(count, 1)};
}

}  // namespace eigenforge::eigen
