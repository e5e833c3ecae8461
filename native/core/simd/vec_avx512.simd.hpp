// The interface of vec_scalar.simd.hpp for AVX-512F. Shuffles and max use their masked forms with
// every lane on: the same instructions, without GCC 12's false warnings about the unmasked ones.

using Vec = __m512d;
inline constexpr Index kLanes = 8;
inline constexpr int kRegisters = 32;
inline constexpr __mmask8 kAllLanes = 0xFF;

EF_INLINE __mmask8 first_lanes(Index count) { return static_cast<__mmask8>((1U << count) - 1); }

EF_INLINE Vec splat(double value) { return _mm512_set1_pd(value); }
EF_INLINE Vec load(const double* source) { return _mm512_loadu_pd(source); }
EF_INLINE void store(double* target, Vec value) { _mm512_storeu_pd(target, value); }
EF_INLINE Vec load_first(const double* source, Index count) {
  return _mm512_maskz_loadu_pd(first_lanes(count), source);
}
EF_INLINE void store_first(double* target, Vec value, Index count) {
  _mm512_mask_storeu_pd(target, first_lanes(count), value);
}

EF_INLINE Vec add(Vec a, Vec b) { return _mm512_add_pd(a, b); }
EF_INLINE Vec sub(Vec a, Vec b) { return _mm512_sub_pd(a, b); }
EF_INLINE Vec mul(Vec a, Vec b) { return _mm512_mul_pd(a, b); }
EF_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a, b, c); }
EF_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return _mm512_fnmadd_pd(a, b, c); }
EF_INLINE Vec magnitude(Vec a) { return _mm512_abs_pd(a); }
EF_INLINE Vec larger(Vec a, Vec b) { return _mm512_maskz_max_pd(kAllLanes, a, b); }

/// Three rounds pair up vectors 1, 2 and 4 apart, dealing out their even and odd parts.
EF_INLINE void transpose_lanes(Vec (&square)[kLanes]) {
  Vec pairs[kLanes];
  Vec quads[kLanes];
  EF_UNROLL
  for (int i = 0; i < kLanes; i += 2) {
    pairs[i] = _mm512_maskz_unpacklo_pd(kAllLanes, square[i], square[i + 1]);
    pairs[i + 1] = _mm512_maskz_unpackhi_pd(kAllLanes, square[i], square[i + 1]);
  }
  EF_UNROLL
  for (int k = 0; k < 4; ++k) {
    const int i = k + (k & 2);
    quads[i] = _mm512_maskz_shuffle_f64x2(kAllLanes, pairs[i], pairs[i + 2], 0x88);
    quads[i + 2] = _mm512_maskz_shuffle_f64x2(kAllLanes, pairs[i], pairs[i + 2], 0xDD);
  }
  EF_UNROLL
  for (int i = 0; i < 4; ++i) {
    square[i] = _mm512_maskz_shuffle_f64x2(kAllLanes, quads[i], quads[i + 4], 0x88);
    square[i + 4] = _mm512_maskz_shuffle_f64x2(kAllLanes, quads[i], quads[i + 4], 0xDD);
  }
}
