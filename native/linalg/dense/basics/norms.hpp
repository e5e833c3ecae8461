#pragma once

#include <cstdint>

#include "core/matrix.hpp"

namespace eigenforge {

enum class NormKind : std::uint8_t { kOne, kSpectral, kInfinity, kFrobenius, kMax, kNuclear };

/// Infinite only if the norm itself is beyond the range of a double.
template <class T>
double matrix_norm(In<T> a, NormKind kind);

/// (sum |x_i|^p)^(1/p) of one column, for a finite p >= 1. Likewise free of needless overflow.
template <class T>
double p_norm(In<T> x, double p);

}  // namespace eigenforge
