// Dense algorithms are templates over T, which is double or Complex. They are defined in a .cpp and
// instantiated there with EF_INSTANTIATE, so headers stay light.
#pragma once

#include <cmath>
#include <complex>
#include <type_traits>

namespace eigenforge {

using Complex = std::complex<double>;

template <class T>
inline constexpr bool kIsComplex = std::is_same_v<std::remove_const_t<T>, Complex>;

/// Doubles in one T.
template <class T>
inline constexpr int kParts = kIsComplex<T> ? 2 : 1;

/// Unlike std::conj, this keeps a double a double.
inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex z) { return {z.real(), -z.imag()}; }

/// max(|re|, |im|): within a factor of 1.42 of the modulus, and far cheaper.
inline double largest_part(double x) { return std::abs(x); }
inline double largest_part(Complex z) { return std::fmax(std::abs(z.real()), std::abs(z.imag())); }

/// x 2^exponent.
inline double shifted(double x, int exponent) { return std::ldexp(x, exponent); }
inline Complex shifted(Complex z, int exponent) {
  return {std::ldexp(z.real(), exponent), std::ldexp(z.imag(), exponent)};
}

/// The spacing of doubles at 1. The unit roundoff u is half of it.
inline constexpr double kEpsilon = 0x1p-52;

}  // namespace eigenforge

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name of a template.
#define EF_INSTANTIATE(function)                        \
  template decltype(function<double>) function<double>; \
  template decltype(function<Complex>) function<Complex>
// NOLINTEND(bugprone-macro-parentheses)
