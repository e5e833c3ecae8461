#pragma once

#include <cstdint>
#include <optional>

#include "core/matrix.hpp"

namespace eigenforge {

enum class Arithmetic : std::uint8_t { kAdd, kSubtract, kMultiply, kDivide };

/// c_ij = a_ij op b_ij. A 1 x 1 B stands for every entry. Throws on overflow and on a zero divisor.
template <class T>
void combine(Arithmetic op, In<T> a, In<T> b, Out<T> c);

/// C = the blocks a_ij B. Throws on overflow.
template <class T>
void kronecker_product(In<T> a, In<T> b, Out<T> c);

/// Whether every |a_ij - b_ij| <= absolute + relative max(|a_ij|, |b_ij|). By default `absolute` is
/// 1e-12 times the largest finite entry. An infinity is close to itself alone, and NaN to nothing.
template <class T>
bool all_close(In<T> a, In<T> b, double relative, std::optional<double> absolute);

}  // namespace eigenforge
