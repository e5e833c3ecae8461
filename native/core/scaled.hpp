#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/scalar.hpp"

namespace eigenforge {

/// mantissa * 2^exponent. A long product has scales far beyond 1e308; logarithms would hold them
/// too, but would lose a digit for each digit of the exponent.
template <class T>
class Scaled {
 public:
  Scaled() = default;
  explicit Scaled(T value, double exponent = 0) {
    int shift = 0;
    if constexpr (kIsComplex<T>) {
      std::frexp(largest_part(value), &shift);
      mantissa_ = shifted(value, -shift);
    } else {
      mantissa_ = std::frexp(value, &shift);
    }
    exponent_ = is_zero() ? kExponentOfZero : exponent + shift;
  }

  static Scaled exp(double x) {
    const double power = x * std::numbers::log2e;
    return Scaled(std::exp2(power - std::round(power)), std::round(power));
  }

  bool is_zero() const { return mantissa_ == T(0); }
  T mantissa() const { return mantissa_; }
  double exponent() const { return exponent_; }
  double log_abs() const { return std::log(std::abs(mantissa_)) + exponent_ * std::numbers::ln2; }
  Scaled<double> magnitude() const { return Scaled<double>(std::abs(mantissa_), exponent_); }
  /// The value divided by 2^reference. It underflows to zero.
  T value(double reference = 0) const {
    return shifted(mantissa_, static_cast<int>(std::clamp(exponent_ - reference, -2000.0, 2000.0)));
  }

  Scaled operator*(Scaled other) const {
    return Scaled(mantissa_ * other.mantissa_, exponent_ + other.exponent_);
  }
  Scaled operator/(Scaled other) const {
    return Scaled(mantissa_ / other.mantissa_, exponent_ - other.exponent_);
  }
  bool exceeds_in_magnitude(Scaled other) const {
    return exponent_ != other.exponent_ ? exponent_ > other.exponent_
                                        : largest_part(mantissa_) > largest_part(other.mantissa_);
  }

 private:
  static constexpr double kExponentOfZero = -1e300;
  T mantissa_ = 0;
  double exponent_ = kExponentOfZero;
};

using Scale = Scaled<double>;

}  // namespace eigenforge
