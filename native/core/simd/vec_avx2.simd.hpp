// The interface of vec_scalar.simd.hpp for AVX2 with FMA.

using Vec = __m256d;
inline constexpr Index kLanes = 4;
inline constexpr int kRegisters = 16;

EF_INLINE __m256i first_lanes(Index count) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
}

EF_INLINE Vec splat(double value) { return _mm256_set1_pd(value); }
EF_INLINE Vec load(const double* source) { return _mm256_loadu_pd(source); }
EF_INLINE void store(double* target, Vec value) { _mm256_storeu_pd(target, value); }
EF_INLINE Vec load_first(const double* source, Index count) {
  return _mm256_maskload_pd(source, first_lanes(count));
}
EF_INLINE void store_first(double* target, Vec value, Index count) {
  _mm256_maskstore_pd(target, first_lanes(count), value);
}

EF_INLINE Vec add(Vec a, Vec b) { return _mm256_add_pd(a, b); }
EF_INLINE Vec sub(Vec a, Vec b) { return _mm256_sub_pd(a, b); }
EF_INLINE Vec mul(Vec a, Vec b) { return _mm256_mul_pd(a, b); }
EF_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return _mm256_fmadd_pd(a, b, c); }
EF_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return _mm256_fnmadd_pd(a, b, c); }
EF_INLINE Vec magnitude(Vec a) { return _mm256_andnot_pd(splat(-0.0), a); }
EF_INLINE Vec larger(Vec a, Vec b) { return _mm256_max_pd(a, b); }

EF_INLINE void transpose_lanes(Vec (&square)[kLanes]) {
  const Vec even01 = _mm256_unpacklo_pd(square[0], square[1]);
  const Vec odd01 = _mm256_unpackhi_pd(square[0], square[1]);
  const Vec even23 = _mm256_unpacklo_pd(square[2], square[3]);
  const Vec odd23 = _mm256_unpackhi_pd(square[2], square[3]);
  square[0] = _mm256_permute2f128_pd(even01, even23, 0x20);
  square[1] = _mm256_permute2f128_pd(odd01, odd23, 0x20);
  square[2] = _mm256_permute2f128_pd(even01, even23, 0x31);
  square[3] = _mm256_permute2f128_pd(odd01, odd23, 0x31);
}
