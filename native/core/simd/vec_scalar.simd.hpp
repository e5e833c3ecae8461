// The interface of every target, in its simplest form: a vector of one double.

using Vec = double;
inline constexpr Index kLanes = 1;
inline constexpr int kRegisters = 32;

EF_INLINE Vec splat(double value) { return value; }
EF_INLINE Vec load(const double* source) { return *source; }
EF_INLINE void store(double* target, Vec value) { *target = value; }
/// Touch only the first `count` entries, 1 <= count <= kLanes. The other lanes load as zero.
EF_INLINE Vec load_first(const double* source, Index /*count*/) { return *source; }
EF_INLINE void store_first(double* target, Vec value, Index /*count*/) { *target = value; }

EF_INLINE Vec add(Vec a, Vec b) { return a + b; }
EF_INLINE Vec sub(Vec a, Vec b) { return a - b; }
EF_INLINE Vec mul(Vec a, Vec b) { return a * b; }
/// a b + c and c - a b, fused where the target can.
EF_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return a * b + c; }
EF_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return c - a * b; }
EF_INLINE Vec magnitude(Vec a) { return std::abs(a); }
/// Unspecified if either is NaN.
EF_INLINE Vec larger(Vec a, Vec b) { return a > b ? a : b; }

/// Transposes the square whose columns are the vectors.
EF_INLINE void transpose_lanes(Vec (& /*square*/)[kLanes]) {}
