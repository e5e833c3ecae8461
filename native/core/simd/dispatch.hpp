// Hot kernels are compiled once for each instruction set and chosen at run time; each_target.hpp
// shows how to write one.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#if defined(__x86_64__) || defined(_M_X64)
#define EF_X86 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define EF_NEON 1
#endif

namespace eigenforge::simd {

enum class Target : std::uint8_t { kBaseline, kAvx2, kAvx512, kNeon };

const char* target_name(Target target);

/// What this processor and its operating system can run, slowest first.
std::vector<Target> available_targets();

/// The fastest available target, unless another was forced.
Target active_target();
void force_target(const std::string& name);

}  // namespace eigenforge::simd

// The active target's copy of a function that each_target.hpp compiled.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to be qualified.
#ifdef EF_X86
#define EF_DISPATCH(name)                                            \
  (simd::active_target() == simd::Target::kAvx512 ? for_avx512::name \
   : simd::active_target() == simd::Target::kAvx2 ? for_avx2::name   \
                                                  : for_baseline::name)
#elif defined(EF_NEON)
#define EF_DISPATCH(name) \
  (simd::active_target() == simd::Target::kNeon ? for_neon::name : for_baseline::name)
#else
#define EF_DISPATCH(name) (for_baseline::name)
#endif
// NOLINTEND(bugprone-macro-parentheses)
