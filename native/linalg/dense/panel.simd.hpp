// Kernels of panel.cpp.

inline constexpr Index kPanelVectors = kPanelRows / kLanes;

/// dots[r] = the sum over columns c > j of panel(r, c) panel(j, c).
EF_INLINE void dot_with_row(MatrixView panel, Index j, double* dots) {
  constexpr Index kSums = kPanelVectors >= 4 ? 1 : 4 / kPanelVectors;
  Vec sums[kSums][kPanelVectors];
  EF_UNROLL
  for (Index s = 0; s < kSums; ++s) {
    EF_UNROLL
    for (Index v = 0; v < kPanelVectors; ++v) sums[s][v] = zero();
  }
  for (Index c = j + 1; c < panel.cols; c += kSums) {
    EF_UNROLL
    for (Index s = 0; s < kSums; ++s) {
      if (c + s >= panel.cols) break;
      const double* column = panel.data + (c + s) * kPanelRows;
      const Vec factor = splat(column[j]);
      EF_UNROLL
      for (Index v = 0; v < kPanelVectors; ++v)
        sums[s][v] = mul_add(load(column + v * kLanes), factor, sums[s][v]);
    }
  }
  EF_UNROLL
  for (Index v = 0; v < kPanelVectors; ++v) {
    EF_UNROLL
    for (Index s = 1; s < kSums; ++s) sums[0][v] = add(sums[0][v], sums[s][v]);
    store(dots + v * kLanes, sums[0][v]);
  }
}

/// From column `first` on, subtracts (factor * weights[r]) times row j from each row r > j.
EF_INLINE void eliminate_below(MatrixView panel, Index j, Index first, const double* weights,
                               double factor) {
  static constexpr double kStep[2 * kPanelRows] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
  const double* below = kStep + kPanelRows - 1 - j;
  Vec multipliers[kPanelVectors];
  EF_UNROLL
  for (Index v = 0; v < kPanelVectors; ++v) {
    multipliers[v] = mul(mul(load(weights + v * kLanes), load(below + v * kLanes)), splat(factor));
  }
  for (Index c = first; c < panel.cols; ++c) {
    double* column = panel.data + c * kPanelRows;
    const Vec entry = splat(column[j]);
    EF_UNROLL
    for (Index v = 0; v < kPanelVectors; ++v) {
      store(column + v * kLanes, neg_mul_add(multipliers[v], entry, load(column + v * kLanes)));
    }
  }
}

// The reflector I - tau u'u keeps u unnormalized: it is row j itself, but for its first entry. One
// pass of dot products gives the norm (r = j), the update (r > j) and a column of T (r < j).
inline int factor_lq_panel(MatrixView panel, Index rows, MatrixView corner, MatrixView t) {
  constexpr double kNegligibleSquare = 1e-200;
  int determinant = 1;
  for (Index j = 0; j < rows; ++j) {
    alignas(64) double dots[kPanelRows];
    dot_with_row(panel, j, dots);
    double* column = panel.column(j);
    const double alpha = column[j];
    const bool reflects = dots[j] > kNegligibleSquare;
    const double beta =
        reflects ? -std::copysign(std::sqrt(alpha * alpha + dots[j]), alpha) : alpha;
    const double head = alpha - beta;
    const double tau = reflects ? -1 / (beta * head) : 0;
    if (reflects) determinant = -determinant;

    EF_UNROLL
    for (Index v = 0; v < kPanelRows; v += kLanes) {
      store(dots + v, mul_add(load(column + v), splat(head), load(dots + v)));
    }
    eliminate_below(panel, j, j + 1, dots, tau);
    for (Index r = j + 1; r < rows; ++r) {
      corner(r, j) = column[r] - tau * dots[r] * head;
      column[r] = 0;
    }
    corner(j, j) = beta;
    column[j] = head;

    EF_UNROLL
    for (Index v = 0; v < kPanelRows; v += kLanes) {
      Vec sum = zero();
      for (Index r = 0; r < j; ++r) sum = mul_add(load(&t(v, r)), splat(dots[r]), sum);
      store(&t(v, j), mul(sum, splat(-tau)));
    }
    t(j, j) = tau;
  }
  return determinant;
}

/// The column, from j on, where row j is largest.
EF_INLINE Index find_pivot(MatrixView panel, Index j) {
  // Two passes, so that the one unpredictable branch is the end of the second.
  const double* row = panel.data + j;
  double largest[2] = {0, 0};
  Index c = j;
  for (; c + 1 < panel.cols; c += 2) {
    largest[0] = std::max(largest[0], std::abs(row[c * kPanelRows]));
    largest[1] = std::max(largest[1], std::abs(row[(c + 1) * kPanelRows]));
  }
  const double maximum =
      std::max({largest[0], largest[1], std::abs(row[(panel.cols - 1) * kPanelRows])});
  c = j;
  while (std::abs(row[c * kPanelRows]) < maximum) ++c;
  return c;
}

inline bool factor_lu_panel(MatrixView panel, Index rows, Index* pivots, double* reciprocals) {
  for (Index j = 0; j < rows; ++j) {
    pivots[j] = find_pivot(panel, j);
    double* column = panel.column(j);
    double* chosen = panel.column(pivots[j]);
    const double pivot = chosen[j];
    if (!std::isnormal(pivot)) return false;
    reciprocals[j] = 1 / pivot;
    EF_UNROLL
    for (Index v = 0; v < kPanelRows; v += kLanes) {
      const Vec displaced = load(column + v);
      store(column + v, load(chosen + v));
      store(chosen + v, displaced);
    }
    if (j + 1 < rows) eliminate_below(panel, j, j + 1, column, reciprocals[j]);
  }
  // Only now is each row of U divided by its pivot.
  for (Index c = 1; c < std::min(rows, panel.cols); ++c) {
    for (Index r = 0; r < c; ++r) panel(r, c) *= reciprocals[r];
  }
  alignas(64) double factors[kPanelRows] = {};
  std::copy_n(reciprocals, rows, factors);
  for (Index c = rows; c < panel.cols; ++c) {
    EF_UNROLL
    for (Index v = 0; v < kPanelRows; v += kLanes)
      store(&panel(v, c), mul(load(&panel(v, c)), load(factors + v)));
  }
  return true;
}

inline void copy_whole_panel(ConstMatrixView source, MatrixView target) {
  for (Index c = 0; c < source.cols; ++c) {
    EF_UNROLL
    for (Index v = 0; v < kPanelRows; v += kLanes) store(&target(v, c), load(&source(v, c)));
  }
}
