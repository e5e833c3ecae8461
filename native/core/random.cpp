#include "core/random.hpp"

#include <array>
#include <bit>

namespace eigenforge {
namespace {

using Words = std::array<std::uint32_t, 4>;

std::uint32_t low(std::uint64_t value) { return static_cast<std::uint32_t>(value); }
std::uint32_t high(std::uint64_t value) { return static_cast<std::uint32_t>(value >> 32U); }

Words philox(Words counter, std::uint64_t key) {
  std::uint32_t key0 = low(key);
  std::uint32_t key1 = high(key);
  for (int round = 0; round < 10; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * counter[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * counter[2];
    counter = {high(second) ^ counter[1] ^ key0, low(second), high(first) ^ counter[3] ^ key1,
               low(first)};
    key0 += 0x9E3779B9;
    key1 += 0xBB67AE85;
  }
  return counter;
}

/// The leading 52 bits become the fraction of a double in [1, 2).
double to_uniform(std::uint64_t leading, std::uint64_t trailing) {
  const std::uint64_t fraction = (leading << 20U) | (trailing >> 12U);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(1.0) | fraction) - 1.0;
}

}  // namespace

void RandomStream::fill_uniform(std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); i += 2, ++position_) {
    const Words words =
        philox({low(position_), high(position_), low(stream_), high(stream_)}, seed_);
    values[i] = to_uniform(words[0], words[1]);
    if (i + 1 < values.size()) values[i + 1] = to_uniform(words[2], words[3]);
  }
}

}  // namespace eigenforge
