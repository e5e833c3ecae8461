// Kernels of equal_time.cpp, on padded matrices.

/// greens += weight G and exchange -= weight G_ij G_ji.
inline void add_greens(ConstMatrixView g, ConstMatrixView transposed, double weight,
                       MatrixView greens, MatrixView exchange) {
  for (Index j = 0; j < g.cols; ++j) {
    for (Index i = 0; i < g.rows; i += kLanes) {
      const Vec weighted = mul(load(&g(i, j)), splat(weight));
      store(&greens(i, j), add(weighted, load(&greens(i, j))));
      store(&exchange(i, j), neg_mul_add(weighted, load(&transposed(i, j)), load(&exchange(i, j))));
    }
  }
}

/// sums += weight x x'.
inline void add_outer_product(const double* x, double weight, MatrixView sums) {
  for (Index j = 0; j < sums.cols; ++j) {
    const Vec factor = splat(weight * x[j]);
    for (Index i = 0; i < sums.rows; i += kLanes)
      store(&sums(i, j), mul_add(load(x + i), factor, load(&sums(i, j))));
  }
}
