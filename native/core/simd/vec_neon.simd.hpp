// The interface of vec_scalar.simd.hpp for NEON.

using Vec = float64x2_t;
inline constexpr Index kLanes = 2;
inline constexpr int kRegisters = 32;

EF_INLINE Vec splat(double value) { return vdupq_n_f64(value); }
EF_INLINE Vec load(const double* source) { return vld1q_f64(source); }
EF_INLINE void store(double* target, Vec value) { vst1q_f64(target, value); }
EF_INLINE Vec load_first(const double* source, Index count) {
  return count == 1 ? vld1q_lane_f64(source, splat(0), 0) : load(source);
}
EF_INLINE void store_first(double* target, Vec value, Index count) {
  vst1q_lane_f64(target, value, 0);
  if (count == 2) vst1q_lane_f64(target + 1, value, 1);
}

EF_INLINE Vec add(Vec a, Vec b) { return vaddq_f64(a, b); }
EF_INLINE Vec sub(Vec a, Vec b) { return vsubq_f64(a, b); }
EF_INLINE Vec mul(Vec a, Vec b) { return vmulq_f64(a, b); }
EF_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return vfmaq_f64(c, a, b); }
EF_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return vfmsq_f64(c, a, b); }
EF_INLINE Vec magnitude(Vec a) { return vabsq_f64(a); }
EF_INLINE Vec larger(Vec a, Vec b) { return vmaxq_f64(a, b); }

EF_INLINE void transpose_lanes(Vec (&square)[kLanes]) {
  const Vec first = vzip1q_f64(square[0], square[1]);
  square[1] = vzip2q_f64(square[0], square[1]);
  square[0] = first;
}
