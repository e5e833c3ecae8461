// Helpers that every target builds from its own Vec.

EF_INLINE Vec zero() { return splat(0.0); }

EF_INLINE double sum_of_lanes(Vec value) {
  double lanes[kLanes];
  store(lanes, value);
  double sum = 0;
  for (const double lane : lanes) sum += lane;
  return sum;
}

EF_INLINE double largest_lane(Vec value) {
  double lanes[kLanes];
  store(lanes, value);
  return *std::max_element(lanes, lanes + kLanes);
}

/// A whole vector, or its first `count` entries where a column ends.
template <bool kPartial>
EF_INLINE Vec load_part(const double* source, Index count) {
  return kPartial ? load_first(source, count) : load(source);
}

template <bool kPartial>
EF_INLINE void store_part(double* target, Vec value, Index count) {
  if constexpr (kPartial) {
    store_first(target, value, count);
  } else {
    store(target, value);
  }
}

/// Writes the transpose of a kLanes x kLanes square.
EF_INLINE void transpose_square(const double* source, Index source_stride, double* target,
                                Index target_stride) {
  Vec square[kLanes];
  EF_UNROLL
  for (Index i = 0; i < kLanes; ++i) square[i] = load(source + i * source_stride);
  transpose_lanes(square);
  EF_UNROLL
  for (Index i = 0; i < kLanes; ++i) store(target + i * target_stride, square[i]);
}
