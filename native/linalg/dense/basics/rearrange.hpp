// Moves of entries, with no arithmetic: NaN and infinities pass through.
#pragma once

#include "core/blas/blas.hpp"

namespace eigenforge {

/// target(i, j) = a(rows[i], cols[j]). Throws if an index is outside `a`.
template <class T>
void gather(In<T> a, const int* rows, const int* cols, Out<T> target);

/// Copies the entries on and above, or on and below, the diagonal j - i = offset.
template <class T>
void copy_triangle(In<T> a, Triangle triangle, Index offset, Out<T> target);

}  // namespace eigenforge
