// E = Ey (x) Ex applied one axis at a time, which is exact and costs (Lx + Ly) / N of a dense
// product. Reversing an axis leaves its factor unchanged, so the factor splits into an even and an
// odd half, and that halves the cost again.
#pragma once

#include <span>

#include "core/blas/blas.hpp"
#include "core/matrix.hpp"

namespace eigenforge::dqmc {

struct KroneckerAxis {
  /// `factor` must be symmetric and unchanged by reversal. Sites along the axis are `site_stride`
  /// apart.
  KroneckerAxis(ConstMatrixView factor, Index site_stride);

  Index length;
  Index stride;
  Index half;
  /// For each j < half: what x_j + x_mirror(j) gives to each y_i, i < half, then x_j - x_mirror(j).
  Buffer<double> coefficients;
};

/// Diagonal matrices that act before and after a step. Null stands for the identity.
struct Diagonals {
  const double* before = nullptr;
  const double* after = nullptr;
};

/// X = X before E after on the right, or X = after E before X on the left. `strips` is scratch for
/// 4 kPadding padded columns.
void apply_kronecker(std::span<const KroneckerAxis> axes, Side side, Diagonals diagonals, Matrix& x,
                     double* strips);

}  // namespace eigenforge::dqmc
