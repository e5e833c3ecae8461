// A permutation is an array `order`, where position i holds what stood at order[i].
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// target[i, :] = source[order[i], :], and its inverse. The two must not overlap.
template <class T = double>
void gather_rows(In<T> source, const int* order, Out<T> target);
template <class T = double>
void scatter_rows(In<T> source, const int* order, Out<T> target);

/// target[:, j] = source[:, order[j]].
template <class T = double>
void gather_columns(In<T> source, const int* order, Out<T> target);

int permutation_sign(const int* order, Index count);

}  // namespace eigenforge
