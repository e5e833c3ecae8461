// Kernels of submatrix_update.cpp.

/// g[j, k] += (a / d) g[j, i] g[i, k] for j, k > i. Whole vectors spill into rows up to i, which
/// are not read again.
EF_INLINE void absorb_flip(MatrixView g, double* multipliers, Index size, Index i, double gain) {
  multipliers[i] = gain;
  for (Index k = i + 1; k < size; ++k) multipliers[k] = gain * g(i, k);
  for (Index j = (i + 1) / kLanes * kLanes; j < size; j += kLanes) {
    const Vec column = load(&g(j, i));
    for (Index k = i + 1; k < size; ++k) store(&g(j, k), mul_add(column, splat(multipliers[k]), load(&g(j, k))));
  }
}

template <int kSectors>
Index decide_flips(const Proposals& shared_proposals) {
  const Proposals proposals = shared_proposals;  // Locals cannot alias the stores.
  MatrixView g[kSectors];
  for (int s = 0; s < kSectors; ++s) g[s] = proposals.blocks[s].g.view();

  Index count = 0;
  for (Index i = 0; i < proposals.size; ++i) {
    const std::size_t state = proposals.field[i] > 0 ? 1 : 0;
    double d[kSectors];
    for (int s = 0; s < kSectors; ++s) d[s] = 1 + proposals.blocks[s].a[state] * (1 - g[s](i, i));
    const double ratio = d[0] * d[kSectors - 1] * proposals.ratio_factor[state];
    proposals.ratios[i] = ratio;
    if (!(proposals.uniforms[i] < std::abs(ratio))) continue;

    proposals.field[i] = static_cast<std::int8_t>(-proposals.field[i]);
    proposals.accepted[count++] = static_cast<int>(i);
    for (int s = 0; s < kSectors; ++s) {
      dqmc::UpdateBlock& block = proposals.blocks[s];
      block.sign *= d[s] < 0 ? -1 : 1;
      absorb_flip(g[s], block.multipliers.column(i), proposals.size, i, block.a[state] / d[s]);
    }
  }
  return count;
}

/// Copies whole vectors, so both matrices must have room for the last one.
inline void copy_vectors(ConstMatrixView source, const int* columns, MatrixView target) {
  for (Index j = 0; j < target.cols; ++j) {
    const double* from = source.column(columns != nullptr ? columns[j] : j);
    double* to = target.column(j);
    for (Index i = 0; i < target.rows; i += kLanes) store(to + i, load(from + i));
  }
}
