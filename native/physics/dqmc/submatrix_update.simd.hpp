// Kernels of submatrix_update.cpp.

/// g[j, k] += (a / d) g[j, i] g[i, k] for j, k > i. Whole vectors spill into rows up to i, which
/// are not read again.
EF_INLINE void absorb_flip(MatrixView g, double* multipliers, Index size, Index i, double gain) {
  multipliers[i] = gain;
  for (Index k = i + 1; k < size; ++k) multipliers[k] = gain * g(i, k);
  for (Index j = (i + 1) / kLanes * kLanes; j < size; j += kLanes) {
    const Vec column = load(&g(j, i));
    for (Index k = i + 1; k < size; ++k)
      store(&g(j, k), mul_add(column, splat(multipliers[k]), load(&g(j, k))));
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

/// Of a padded G: columns[:, p] = G[:, first + accepted[p]], and rows[:, p] = that row of G. Rows
/// go through whole transposed squares, and those not accepted land in the spare column of `rows`.
inline void copy_accepted(ConstMatrixView g, Index first, const int* accepted, MatrixView columns,
                          MatrixView rows) {
  const Index count = columns.cols;
  for (Index p = 0; p < count; ++p) {
    const double* from = g.column(first + accepted[p]);
    for (Index i = 0; i < g.rows; i += kLanes) store(&columns(i, p), load(from + i));
  }
  for (Index p = 0; p < count;) {
    const Index top = (first + accepted[p]) / kLanes * kLanes;
    double* targets[kLanes];
    std::fill_n(targets, kLanes, rows.column(count));
    for (; p < count && first + accepted[p] < top + kLanes; ++p)
      targets[first + accepted[p] - top] = rows.column(p);
    for (Index j = 0; j < g.cols; j += kLanes) {
      Vec square[kLanes];
      EF_UNROLL
      for (Index k = 0; k < kLanes; ++k) square[k] = load(&g(top, j + k));
      transpose_lanes(square);
      EF_UNROLL
      for (Index k = 0; k < kLanes; ++k) store(targets[k] + j, square[k]);
    }
  }
}
