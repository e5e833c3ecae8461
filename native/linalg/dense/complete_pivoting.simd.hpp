// Kernels of complete_pivoting.cpp.

template <int kTerms, bool kPartial>
EF_INLINE Vec subtract_terms(double* y, const double* const (&x)[kTerms],
                             const Vec (&factors)[kTerms], Index i, Index count) {
  Vec value = load_part<kPartial>(y + i, count);
  EF_UNROLL
  for (int k = 0; k < kTerms; ++k)
    value = neg_mul_add(load_part<kPartial>(x[k] + i, count), factors[k], value);
  store_part<kPartial>(y + i, value, count);
  return magnitude(value);
}

/// y -= the first kTerms columns of x times `coefficients`, in rows from `first` on. Returns the
/// largest new |y_i|.
template <int kTerms>
double subtract_and_search(double* y, ConstMatrixView columns, const double* coefficients,
                           Index first) {
  const double* x[kTerms];
  Vec factors[kTerms];
  EF_UNROLL
  for (int k = 0; k < kTerms; ++k) {
    x[k] = columns.column(k);
    factors[k] = splat(coefficients[k]);
  }
  const Index end = columns.rows;
  Vec largest = zero();
  Vec other = zero();
  // Columns start on a cache line, so after a short first vector all are aligned.
  Index i = std::min(round_up(first, kLanes), end);
  if (first < i) largest = subtract_terms<kTerms, true>(y, x, factors, first, i - first);
  for (; i + 2 * kLanes <= end; i += 2 * kLanes) {
    largest = larger(largest, subtract_terms<kTerms, false>(y, x, factors, i, kLanes));
    other = larger(other, subtract_terms<kTerms, false>(y, x, factors, i + kLanes, kLanes));
  }
  for (; i < end; i += kLanes)
    other =
        larger(other, subtract_terms<kTerms, true>(y, x, factors, i, std::min(kLanes, end - i)));
  return largest_lane(larger(largest, other));
}
