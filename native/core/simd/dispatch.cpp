#include "core/simd/dispatch.hpp"

#include <atomic>

#include "core/error.hpp"

#if defined(EF_X86) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace eigenforge::simd {
namespace {

#ifdef EF_X86
struct Features {
  bool avx2;
  bool avx512;
};

Features detect_features() {
#ifdef _MSC_VER
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto has = [](int word, int bit) { return ((word >> bit) & 1) != 0; };
  // XCR0 says which registers the operating system saves.
  const auto saved = has(basic[2], 27) ? _xgetbv(0) : 0;
  const bool avx2 = (saved & 0x06) == 0x06 && has(basic[2], 12) && has(extended[1], 5);
  return {.avx2 = avx2, .avx512 = avx2 && (saved & 0xE0) == 0xE0 && has(extended[1], 16)};
#else
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return {.avx2 = avx2, .avx512 = avx2 && __builtin_cpu_supports("avx512f")};
#endif
}
#endif

std::atomic<Target>& active() {
  static std::atomic<Target> target{available_targets().back()};
  return target;
}

}  // namespace

const char* target_name(Target target) {
  switch (target) {
    case Target::kAvx2: return "avx2";
    case Target::kAvx512: return "avx512";
    case Target::kNeon: return "neon";
    case Target::kBaseline: break;
  }
  return "baseline";
}

std::vector<Target> available_targets() {
  std::vector<Target> targets{Target::kBaseline};
#ifdef EF_X86
  const Features features = detect_features();
  if (features.avx2) targets.push_back(Target::kAvx2);
  if (features.avx512) targets.push_back(Target::kAvx512);
#elif defined(EF_NEON)
  targets.push_back(Target::kNeon);
#endif
  return targets;
}

Target active_target() { return active().load(std::memory_order_relaxed); }

void force_target(const std::string& name) {
  for (const Target target : available_targets()) {
    if (name == target_name(target)) {
      active().store(target);
      return;
    }
  }
  throw Error(ErrorCode::kInvalidArgument, "this processor cannot run the " + name + " kernels");
}

}  // namespace eigenforge::simd
