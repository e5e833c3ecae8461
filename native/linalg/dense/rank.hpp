// The numerical rank is decided after the rows and columns are scaled to equal size, so that a
// graded matrix keeps its tiny directions and a dependent one loses its rounding errors.
#pragma once

#include "linalg/dense/qr.hpp"

namespace eigenforge {

/// A = diag(row_scales) S diag(column_scales) exactly, with the column-pivoted QR of S.
struct RevealedRank {
  Buffer<double> row_scales;
  Buffer<double> column_scales;
  Qr<> factors;
  Index rank;
};

RevealedRank reveal_rank(ConstMatrixView a);

}  // namespace eigenforge
