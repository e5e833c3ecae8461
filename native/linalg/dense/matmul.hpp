#pragma once

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// C = A B. Checks that A and B are finite, and throws kOverflow if an entry leaves the range of a
/// double.
template <class T>
void matmul(In<T> a, In<T> b, Out<T> c, Progress& progress);

}  // namespace eigenforge
