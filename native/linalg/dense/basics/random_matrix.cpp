#include "linalg/dense/basics/random_matrix.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "core/random.hpp"

namespace eigenforge {

void fill_random_uniform(std::span<double> values, std::uint64_t seed) {
  RandomStream(seed, 0).fill_uniform(values);
}

// A stream of its own, so that a uniform and a normal matrix of one seed are independent.
void fill_random_normal(std::span<double> values, std::uint64_t seed, double variance) {
  RandomStream stream(seed, 1);
  std::array<double, 2> pair{};
  for (std::size_t k = 0; k < values.size(); k += 2) {
    stream.fill_uniform(pair);
    const double radius = std::sqrt(-2 * variance * std::log(1 - pair[0]));
    const double angle = 2 * std::numbers::pi * pair[1];
    values[k] = radius * std::cos(angle);
    if (k + 1 < values.size()) values[k + 1] = radius * std::sin(angle);
  }
}

}  // namespace eigenforge
