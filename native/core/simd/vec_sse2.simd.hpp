// The interface of vec_scalar.simd.hpp for SSE2, which every x86-64 processor has.

using Vec = __m128d;
inline constexpr Index kLanes = 2;
inline constexpr int kRegisters = 16;

EF_INLINE Vec splat(double value) { return _mm_set1_pd(value); }
EF_INLINE Vec load(const double* source) { return _mm_loadu_pd(source); }
EF_INLINE void store(double* target, Vec value) { _mm_storeu_pd(target, value); }
EF_INLINE Vec load_first(const double* source, Index count) {
  return count == 1 ? _mm_load_sd(source) : load(source);
}
EF_INLINE void store_first(double* target, Vec value, Index count) {
  if (count == 1) {
    _mm_store_sd(target, value);
  } else {
    store(target, value);
  }
}

EF_INLINE Vec add(Vec a, Vec b) { return _mm_add_pd(a, b); }
EF_INLINE Vec sub(Vec a, Vec b) { return _mm_sub_pd(a, b); }
EF_INLINE Vec mul(Vec a, Vec b) { return _mm_mul_pd(a, b); }
EF_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return add(mul(a, b), c); }
EF_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return sub(c, mul(a, b)); }
EF_INLINE Vec magnitude(Vec a) { return _mm_andnot_pd(splat(-0.0), a); }
EF_INLINE Vec larger(Vec a, Vec b) { return _mm_max_pd(a, b); }

EF_INLINE void transpose_lanes(Vec (&square)[kLanes]) {
  const Vec first = _mm_unpacklo_pd(square[0], square[1]);
  square[1] = _mm_unpackhi_pd(square[0], square[1]);
  square[0] = first;
}
