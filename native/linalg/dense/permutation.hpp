// A permutation is an array `order`, where position i holds what stood at order[i].
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// target[i, :] = source[order[i], :], and its inverse. The two must not overlap.
void gather_rows(ConstMatrixView source, const int* order, MatrixView target);
void scatter_rows(ConstMatrixView source, const int* order, MatrixView target);

/// target[:, j] = source[:, order[j]].
void gather_columns(ConstMatrixView source, const int* order, MatrixView target);

int permutation_sign(const int* order, Index count);

}  // namespace eigenforge
