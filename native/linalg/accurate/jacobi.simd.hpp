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

/// products[i][j] += sign x_i . y_j. Sharing loads makes these four times cheaper than `dot`.
inline void add_products(const double* const (&x)[kTile], const double* const (&y)[kTile],
                         Index length, double sign, double (&products)[kTile][kTile]) {
  constexpr int kRows = kRegisters == 32 ? kTile : kTile / 2;
  for (int top = 0; top < kTile; top += kRows) {
    Vec sums[kRows][kTile];
    EF_UNROLL
    for (int k = 0; k < kRows * kTile; ++k) sums[k / kTile][k % kTile] = zero();
    for (Index at = 0; at < length; at += kLanes) {
      Vec left[kRows];
      EF_UNROLL
      for (int i = 0; i < kRows; ++i) left[i] = load(x[top + i] + at);
      EF_UNROLL
      for (int j = 0; j < kTile; ++j) {
        const Vec right = load(y[j] + at);
        EF_UNROLL
        for (int i = 0; i < kRows; ++i) sums[i][j] = mul_add(left[i], right, sums[i][j]);
      }
    }
    EF_UNROLL
    for (int k = 0; k < kRows * kTile; ++k)
      products[top + k / kTile][k % kTile] += sign * sum_of_lanes(sums[k / kTile][k % kTile]);
  }
}

/// x += shear.into_x y and y += shear.into_y x, at once. Returns the new sums of squares.
inline std::array<double, 2> shear_and_measure(double* x, double* y, Index length, Shear shear) {
  const Vec into_x = splat(shear.into_x);
  const Vec into_y = splat(shear.into_y);
  Vec x_squares = zero();
  Vec y_squares = zero();
  for (Index i = 0; i < length; i += kLanes) {
    const Vec new_x = mul_add(load(y + i), into_x, load(x + i));
    const Vec new_y = mul_add(load(x + i), into_y, load(y + i));
    store(x + i, new_x);
    store(y + i, new_y);
    x_squares = mul_add(new_x, new_x, x_squares);
    y_squares = mul_add(new_y, new_y, y_squares);
  }
  return {sum_of_lanes(x_squares), sum_of_lanes(y_squares)};
}

/// Shears x with one y after another, from entry `first` on. A stretch of x stays in registers.
template <int kVectors>
void shear_with_many(double* x, std::span<const PendingShear> pending, Index first, Index length) {
  for (; first + kVectors * kLanes <= length; first += kVectors * kLanes) {
    Vec held[kVectors];
    EF_UNROLL
    for (int v = 0; v < kVectors; ++v) held[v] = load(x + first + v * kLanes);
    for (const PendingShear& step : pending) {
      const Vec into_x = splat(step.shear.into_x);
      const Vec into_y = splat(step.shear.into_y);
      double* y = step.y + first;
      EF_UNROLL
      for (int v = 0; v < kVectors; ++v) {
        const Vec old_y = load(y + v * kLanes);
        store(y + v * kLanes, mul_add(held[v], into_y, old_y));
        held[v] = mul_add(old_y, into_x, held[v]);
      }
    }
    EF_UNROLL
    for (int v = 0; v < kVectors; ++v) store(x + first + v * kLanes, held[v]);
  }
  if constexpr (kVectors > 1) shear_with_many<kVectors / 2>(x, pending, first, length);
}

/// Multiplies a complex vector, stored as its real and then its imaginary parts, by `phase`.
inline void turn(double* real, Index length, Complex phase) {
  double* imaginary = real + length;
  for (Index i = 0; i < length; i += kLanes) {
    const Vec re = load(real + i);
    const Vec im = load(imaginary + i);
    store(real + i, neg_mul_add(im, splat(phase.imag()), mul(re, splat(phase.real()))));
    store(imaginary + i, mul_add(re, splat(phase.imag()), mul(im, splat(phase.real()))));
  }
}
