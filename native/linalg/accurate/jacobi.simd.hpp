// Kernels of jacobi.cpp. Lengths are multiples of kPadding.

inline double dot(const double* x, const double* y, Index length) {
  Vec sums[4] = {zero(), zero(), zero(), zero()};
  Index i = 0;
  for (; i + 4 * kLanes <= length; i += 4 * kLanes) {
    EF_UNROLL
    for (int k = 0; k < 4; ++k)
      sums[k] = mul_add(load(x + i + k * kLanes), load(y + i + k * kLanes), sums[k]);
  }
  for (; i < length; i += kLanes) sums[0] = mul_add(load(x + i), load(y + i), sums[0]);
  return sum_of_lanes(add(add(sums[0], sums[1]), add(sums[2], sums[3])));
}

/// The change is formed apart from x and y, so that a cosine that rounds to 1 does not let their
/// norms creep up over thousands of small rotations.
EF_INLINE void rotate_vectors(double* x, double* y, const Vec (&factors)[3], Vec& new_x,
                              Vec& new_y) {
  const Vec old_x = load(x);
  const Vec old_y = load(y);
  new_x = add(old_x, mul_add(old_y, factors[1], mul(old_x, factors[0])));
  new_y = add(old_y, mul_add(old_x, factors[2], mul(old_y, factors[0])));
  store(x, new_x);
  store(y, new_y);
}

/// With kMeasure, returns the new sums of squares.
template <bool kMeasure>
std::array<double, 2> rotate(double* x, double* y, Index length, Rotation rotation) {
  const Vec factors[3] = {splat(rotation.cosine_minus_one), splat(rotation.into_x),
                          splat(rotation.into_y)};
  Vec x_squares = zero();
  Vec y_squares = zero();
  for (Index i = 0; i < length; i += kLanes) {
    Vec new_x;
    Vec new_y;
    rotate_vectors(x + i, y + i, factors, new_x, new_y);
    if constexpr (kMeasure) {
      x_squares = mul_add(new_x, new_x, x_squares);
      y_squares = mul_add(new_y, new_y, y_squares);
    }
  }
  if constexpr (kMeasure) return {sum_of_lanes(x_squares), sum_of_lanes(y_squares)};
  return {};
}
