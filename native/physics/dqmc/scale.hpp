#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace eigenforge::dqmc {

/// mantissa * 2^exponent. A long product has scales far beyond 1e308; logarithms would hold them
/// too, but would lose a digit for each digit of the exponent.
class Scale {
 public:
  Scale() = default;
  explicit Scale(double value, double exponent = 0) {
    int shift = 0;
    mantissa_ = std::frexp(value, &shift);
    exponent_ = value == 0 ? kExponentOfZero : exponent + shift;
  }

  static Scale exp(double x) {
    const double power = x * std::numbers::log2e;
    return Scale(std::exp2(power - std::round(power)), std::round(power));
  }

  bool is_zero() const { return mantissa_ == 0; }
  double exponent() const { return exponent_; }
  double log_abs() const { return std::log(std::abs(mantissa_)) + exponent_ * std::numbers::ln2; }
  /// The value divided by 2^reference. It underflows to zero.
  double value(double reference = 0) const {
    return std::ldexp(mantissa_,
                      static_cast<int>(std::clamp(exponent_ - reference, -2000.0, 2000.0)));
  }

  Scale operator*(Scale other) const {
    return Scale(mantissa_ * other.mantissa_, exponent_ + other.exponent_);
  }
  Scale operator/(Scale other) const {
    return Scale(mantissa_ / other.mantissa_, exponent_ - other.exponent_);
  }
  bool exceeds_in_magnitude(Scale other) const {
    return exponent_ != other.exponent_ ? exponent_ > other.exponent_
                                        : std::abs(mantissa_) > std::abs(other.mantissa_);
  }

 private:
  static constexpr double kExponentOfZero = -1e300;
  double mantissa_ = 0;
  double exponent_ = kExponentOfZero;
};

}  // namespace eigenforge::dqmc
