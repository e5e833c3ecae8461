#include "core/exact_sum.hpp"

#include <algorithm>
#include <bit>

namespace eigenforge {
namespace {

constexpr std::uint64_t kDigitMask = 0xFFFFFFFF;

// The accumulator's last bit is 2^-2212: two digits below the smallest product, 2^-2148, so that
// rounding can always read three digits.
constexpr int kSpareBits = 64;
constexpr int kLastBit = -2148 - kSpareBits;

/// |x| = mantissa 2^(exponent - 1074).
struct Unpacked {
  std::uint64_t mantissa;
  unsigned exponent;
};

Unpacked unpack(std::uint64_t bits) {
  const auto biased = static_cast<unsigned>(bits >> 52U) & 0x7FFU;
  const std::uint64_t is_normal = biased != 0 ? 1 : 0;
  return {(bits & ((std::uint64_t{1} << 52U) - 1)) | (is_normal << 52U),
          biased - static_cast<unsigned>(is_normal)};
}

}  // namespace

void ExactSum::add_product(double x, double y) {
  if (x == 0 || y == 0) return;
  const auto x_bits = std::bit_cast<std::uint64_t>(x);
  const auto y_bits = std::bit_cast<std::uint64_t>(y);
  const Unpacked a = unpack(x_bits);
  const Unpacked b = unpack(y_bits);

  // The 106-bit product in three digits of 32, 32 and 42 bits, then moved to its place.
  const std::uint64_t low = (a.mantissa & kDigitMask) * (b.mantissa & kDigitMask);
  const std::uint64_t middle = (a.mantissa >> 32U) * (b.mantissa & kDigitMask) +
                               (a.mantissa & kDigitMask) * (b.mantissa >> 32U) + (low >> 32U);
  const std::uint64_t high = (a.mantissa >> 32U) * (b.mantissa >> 32U) + (middle >> 32U);
  const unsigned position = a.exponent + b.exponent + kSpareBits;
  const unsigned shift = position % 32;
  const std::uint64_t moved[4] = {(low & kDigitMask) << shift, (middle & kDigitMask) << shift,
                                  (high & kDigitMask) << shift, (high >> 32U) << shift};

  const std::int64_t sign = ((x_bits ^ y_bits) >> 63U) != 0 ? -1 : 1;
  const int first = static_cast<int>(position / 32);
  std::uint64_t carried = 0;
  for (int k = 0; k < 4; ++k) {
    digits_[first + k] += sign * static_cast<std::int64_t>((moved[k] & kDigitMask) | carried);
    carried = moved[k] >> 32U;
  }
  digits_[first + 4] += sign * static_cast<std::int64_t>(carried);
  lowest_ = std::min(lowest_, first);
  highest_ = std::max(highest_, first + 6);
  if (++pending_ == 1 << 30) propagate_carries();
}

/// Afterwards every digit is in [0, 2^32), but for the highest, which has the sign.
void ExactSum::propagate_carries() {
  for (int k = lowest_; k < highest_; ++k) {
    digits_[k + 1] += digits_[k] >> 32;
    digits_[k] &= static_cast<std::int64_t>(kDigitMask);
  }
  pending_ = 0;
}

double ExactSum::take() {
  propagate_carries();
  const bool negative = digits_[highest_] < 0;
  if (negative) {
    for (int k = lowest_; k <= highest_; ++k) digits_[k] = -digits_[k];
    propagate_carries();
  }
  int top = highest_;
  while (top >= lowest_ && digits_[top] == 0) --top;

  double result = 0;
  if (top >= lowest_) {
    // The leading 63 bits, whose last is also set if any later one is.
    const auto digit = [&](int k) { return static_cast<std::uint64_t>(digits_[k]); };
    const int spare = std::countl_zero(digit(top)) - 32;
    const std::uint64_t tail = digit(top - 2) << spare;
    const std::uint64_t leading = (((digit(top) << 32U) | digit(top - 1)) << spare) | (tail >> 32U);
    bool inexact = (tail & kDigitMask) != 0 || (leading & 1U) != 0;
    for (int k = lowest_; k < top - 2; ++k) inexact = inexact || digits_[k] != 0;
    const std::uint64_t bits = (leading >> 1U) | (inexact ? 1 : 0);
    const int exponent = kLastBit + 32 * (top - 1) - spare + 1;

    // A subnormal result keeps fewer than 53 bits. Ties go to even.
    const int dropped = std::max(10, -1074 - exponent);
    if (dropped < 64) {
      const std::uint64_t half = std::uint64_t{1} << (dropped - 1);
      const std::uint64_t kept = (bits + half - 1 + ((bits >> dropped) & 1U)) >> dropped;
      result = std::ldexp(static_cast<double>(kept), exponent + dropped);
    }
  }
  for (int k = lowest_; k <= highest_; ++k) digits_[k] = 0;
  lowest_ = kDigits;
  highest_ = 0;
  return negative ? -result : result;
}

}  // namespace eigenforge
