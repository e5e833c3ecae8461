// Compiles one file of kernels for every instruction set. In a .cpp, after all other includes:
//
//   #define EF_KERNELS "area/name.simd.hpp"
//   #include "core/simd/each_target.hpp"
//   void scale(...) { EF_DISPATCH(scale)(...); }
//
// The kernel file includes nothing but other .simd.hpp files and is written against Vec. Targets
// are switched by pragma, not by compiler flag, so the inline functions of headers stay baseline
// code and the linker cannot hand an AVX-512 copy to an older processor. Lambdas do not reliably
// inherit the target, so kernels use none. This header has no include guard.

#include <algorithm>
#include <cmath>

#include "core/index.hpp"
#include "core/simd/dispatch.hpp"

#ifdef EF_X86
#include <immintrin.h>
#elif defined(EF_NEON)
#include <arm_neon.h>
#endif

#define EF_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define EF_BEGIN_TARGET(features) \
  EF_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define EF_END_TARGET EF_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define EF_BEGIN_TARGET(features) EF_PRAGMA(GCC push_options) EF_PRAGMA(GCC target(features))
#define EF_END_TARGET EF_PRAGMA(GCC pop_options)
#else
#define EF_BEGIN_TARGET(features)
#define EF_END_TARGET
#endif

// An array of vectors lives in registers only if every loop over it is inlined and unrolled.
#ifdef __GNUC__
#define EF_INLINE inline __attribute__((always_inline))
#define EF_UNROLL EF_PRAGMA(GCC unroll 32)
#else
#define EF_INLINE __forceinline
#define EF_UNROLL
#endif

// clang-format off
// NOLINTBEGIN(readability-duplicate-include)
namespace eigenforge { namespace { namespace for_baseline {
#ifdef EF_X86
#include "core/simd/vec_sse2.simd.hpp"
#else
#include "core/simd/vec_scalar.simd.hpp"
#endif
#include "core/simd/vec_common.simd.hpp"
#include EF_KERNELS
}}}

#ifdef EF_X86
EF_BEGIN_TARGET("avx2,fma")
namespace eigenforge { namespace { namespace for_avx2 {
#include "core/simd/vec_avx2.simd.hpp"
#include "core/simd/vec_common.simd.hpp"
#include EF_KERNELS
}}}
EF_END_TARGET

EF_BEGIN_TARGET("avx512f,avx2,fma")
namespace eigenforge { namespace { namespace for_avx512 {
#include "core/simd/vec_avx512.simd.hpp"
#include "core/simd/vec_common.simd.hpp"
#include EF_KERNELS
}}}
EF_END_TARGET
#elif defined(EF_NEON)
namespace eigenforge { namespace { namespace for_neon {
#include "core/simd/vec_neon.simd.hpp"
#include "core/simd/vec_common.simd.hpp"
#include EF_KERNELS
}}}
#endif
// NOLINTEND(readability-duplicate-include)
// clang-format on
