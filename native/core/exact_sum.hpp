#pragma once

#include <array>
#include <cstdint>

#include "core/scalar.hpp"

namespace eigenforge {

/// A sum of doubles and of their products, with no rounding until it is read: a fixed-point number
/// wide enough for any product (Kulisch's long accumulator). Terms must be finite.
class ExactSum {
 public:
  void add(double x) { add_product(x, 1); }
  void add_product(double x, double y);

  /// Rounded once, to nearest; infinite if it is too large. Leaves the sum at zero.
  double take();

 private:
  /// Digits of 32 bits, in words of 64, so that carries can wait for 2^30 terms.
  static constexpr int kDigits = 140;
  void propagate_carries();

  std::array<std::int64_t, kDigits> digits_{};
  int lowest_ = kDigits;
  int highest_ = 0;
  std::int32_t pending_ = 0;
};

/// The same for either scalar. Each part of a complex sum is rounded once.
template <class T>
class ExactSumOf {
 public:
  void add(T x) {
    parts_[0].add(std::real(x));
    if constexpr (kIsComplex<T>) parts_[1].add(x.imag());
  }
  void add_product(T x, T y) {
    parts_[0].add_product(std::real(x), std::real(y));
    if constexpr (kIsComplex<T>) {
      parts_[0].add_product(-x.imag(), y.imag());
      parts_[1].add_product(x.real(), y.imag());
      parts_[1].add_product(x.imag(), y.real());
    }
  }
  T take() {
    if constexpr (kIsComplex<T>) {
      return {parts_[0].take(), parts_[1].take()};
    } else {
      return parts_[0].take();
    }
  }

 private:
  std::array<ExactSum, kParts<T>> parts_;
};

}  // namespace eigenforge
