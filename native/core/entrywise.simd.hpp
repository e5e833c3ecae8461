// Kernels of entrywise.cpp.

inline void transpose(ConstMatrixView source, MatrixView target) {
  // Bands of 64 columns keep the cache lines and pages that are being written in reach.
  constexpr Index kBand = 64;
  const Index whole_rows = source.rows - source.rows % kLanes;
  const Index whole_cols = source.cols - source.cols % kLanes;
  for (Index band = 0; band < whole_cols; band += kBand) {
    for (Index i = 0; i < whole_rows; i += kLanes) {
      for (Index j = band; j < std::min(band + kBand, whole_cols); j += kLanes) {
        transpose_square(&source(i, j), source.stride, &target(j, i), target.stride);
      }
    }
  }
  for (Index j = 0; j < source.cols; ++j) {
    for (Index i = j < whole_cols ? whole_rows : 0; i < source.rows; ++i)
      target(j, i) = source(i, j);
  }
}

template <bool kPartial>
EF_INLINE void scale_vector(const double* row_factors, Index i, const double* from, Vec factor,
                            double* to, Index count) {
  Vec value = mul(load_part<kPartial>(from + i, count), factor);
  if (row_factors != nullptr) value = mul(value, load_part<kPartial>(row_factors + i, count));
  store_part<kPartial>(to + i, value, count);
}

inline void scale(const double* row_factors, ConstMatrixView source, const double* column_factors,
                  MatrixView target) {
  for (Index j = 0; j < source.cols; ++j) {
    const Vec factor = splat(column_factors != nullptr ? column_factors[j] : 1.0);
    const double* from = source.column(j);
    double* to = target.column(j);
    Index i = 0;
    for (; i + kLanes <= source.rows; i += kLanes)
      scale_vector<false>(row_factors, i, from, factor, to, kLanes);
    if (i < source.rows) scale_vector<true>(row_factors, i, from, factor, to, source.rows - i);
  }
}

/// x - x is NaN exactly when x is not finite, and a sum keeps a NaN where a maximum may drop it.
struct MagnitudeTracker {
  Vec largest;
  Vec poison;

  EF_INLINE void include(Vec value) {
    largest = larger(largest, magnitude(value));
    poison = add(poison, sub(value, value));
  }
};

template <bool kDifference, bool kPartial>
EF_INLINE Vec entries_at(ConstMatrixView a, ConstMatrixView b, Index i, Index j) {
  const Vec value = load_part<kPartial>(&a(i, j), a.rows - i);
  if constexpr (kDifference) return sub(value, load_part<kPartial>(&b(i, j), a.rows - i));
  return value;
}

template <bool kDifference>
double max_abs(ConstMatrixView a, ConstMatrixView b) {
  MagnitudeTracker even{zero(), zero()};
  MagnitudeTracker odd{zero(), zero()};
  for (Index j = 0; j < a.cols; ++j) {
    Index i = 0;
    for (; i + 2 * kLanes <= a.rows; i += 2 * kLanes) {
      even.include(entries_at<kDifference, false>(a, b, i, j));
      odd.include(entries_at<kDifference, false>(a, b, i + kLanes, j));
    }
    for (; i + kLanes <= a.rows; i += kLanes)
      even.include(entries_at<kDifference, false>(a, b, i, j));
    if (i < a.rows) odd.include(entries_at<kDifference, true>(a, b, i, j));
  }
  return largest_lane(larger(even.largest, odd.largest)) +
         sum_of_lanes(add(even.poison, odd.poison));
}

inline void row_sums_of_squares(ConstMatrixView a, double* sums) {
  for (Index i = 0; i < a.rows; i += kLanes) {
    const Index count = std::min(kLanes, a.rows - i);
    Vec sum = zero();
    for (Index j = 0; j < a.cols; ++j) {
      const Vec value = load_first(&a(i, j), count);
      sum = mul_add(value, value, sum);
    }
    store_first(sums + i, sum, count);
  }
}

inline double scaled_sum_of_squares(const double* x, Index count, double factor) {
  Vec sum = zero();
  for (Index i = 0; i < count; i += kLanes) {
    const Vec value =
        mul(i + kLanes <= count ? load(x + i) : load_first(x + i, count - i), splat(factor));
    sum = mul_add(value, value, sum);
  }
  return sum_of_lanes(sum);
}

/// Raises row_norms[i] to the largest |a_ij|, and sets column_norms[j].
inline void max_norms(ConstMatrixView a, double* row_norms, double* column_norms) {
  for (Index j = 0; j < a.cols; ++j) {
    Vec largest = zero();
    for (Index i = 0; i < a.rows; i += kLanes) {
      const Vec value =
          magnitude(i + kLanes <= a.rows ? load(&a(i, j)) : load_first(&a(i, j), a.rows - i));
      largest = larger(largest, value);
      store(row_norms + i, larger(load(row_norms + i), value));
    }
    column_norms[j] = largest_lane(largest);
  }
}

inline double sum_of_magnitudes(const double* x, Index count) {
  Vec sums[2] = {zero(), zero()};
  Index i = 0;
  for (; i + 2 * kLanes <= count; i += 2 * kLanes) {
    sums[0] = add(sums[0], magnitude(load(x + i)));
    sums[1] = add(sums[1], magnitude(load(x + i + kLanes)));
  }
  for (; i < count; i += kLanes)
    sums[0] = add(sums[0], magnitude(load_first(x + i, std::min(kLanes, count - i))));
  return sum_of_lanes(add(sums[0], sums[1]));
}
