// The unblocked steps of square_lq.cpp and square_divide.cpp. Both eliminate along rows, eight at a
// time: each column of a panel is then one cache line, and every operation is a broadcast and a
// multiply-add, with no sum across lanes.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// A panel is a view with this many rows and this stride. Unused rows are zero.
constexpr Index kPanelRows = kPadding;

/// Householder LQ of the first `rows` rows. On return the panel holds the reflectors as the rows of
/// V, `corner` (rows x rows) holds L, and the reflectors' product is I - V' T V for the upper
/// triangular `t`. Returns the product's determinant, 1 or -1. Rows must have norms near 1.
int factor_lq_panel(MatrixView panel, Index rows, MatrixView corner, MatrixView t);

/// LU of the first `rows` rows with column exchanges: step j exchanges columns j and pivots[j]. L
/// keeps the diagonal, with reciprocals in `reciprocals`; U is unit. False if a pivot is unusable.
bool factor_lu_panel(MatrixView panel, Index rows, Index* pivots, double* reciprocals);

/// Copies up to kPanelRows rows into a panel, and back.
void load_panel(ConstMatrixView rows, MatrixView panel);
void store_panel(ConstMatrixView panel, MatrixView rows);

}  // namespace eigenforge
