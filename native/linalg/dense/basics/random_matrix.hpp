#pragma once

#include <cstdint>
#include <span>

namespace eigenforge {

/// Uniform numbers in [0, 1).
void fill_random_uniform(std::span<double> values, std::uint64_t seed);

/// Normal numbers of mean zero, by the Box-Muller transform.
void fill_random_normal(std::span<double> values, std::uint64_t seed, double variance);

}  // namespace eigenforge
