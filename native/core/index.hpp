#pragma once

#include <cstddef>

namespace eigenforge {

/// The type of every size, index and stride. It is narrowed only at the BLAS boundary.
using Index = std::ptrdiff_t;

constexpr Index ceil_div(Index value, Index divisor) { return (value + divisor - 1) / divisor; }
constexpr Index round_up(Index value, Index multiple) {
  return ceil_div(value, multiple) * multiple;
}

}  // namespace eigenforge
