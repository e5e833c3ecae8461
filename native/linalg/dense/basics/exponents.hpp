// Scaling by powers of two, which is exact, keeps intermediate results within range.
#pragma once

#include "core/scalar.hpp"

namespace eigenforge {

/// The exponent given to zero: below that of any product of doubles, and safe to add and negate.
inline constexpr int kZeroExponent = -10000;

/// The e for which the largest part of x 2^-e is in [1, 2).
template <class T>
int exponent_of(T x) {
  return x == T{0} ? kZeroExponent : std::ilogb(largest_part(x));
}

/// x / y, which overflows or underflows only if its result does.
inline double quotient(double x, double y) { return x / y; }
inline Complex quotient(Complex x, Complex y) {
  if (y.imag() == 0) return x / y.real();
  const int above = exponent_of(x);
  const int below = exponent_of(y);
  const Complex divisor = shifted(y, -below);
  return shifted(shifted(x, -above) * conjugate(divisor) / std::norm(divisor), above - below);
}

}  // namespace eigenforge
