#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// Saves Jacobi's method most of its sweeps. Each run of consecutive columns of like size is turned
/// by the eigenvectors of its own W* J W, from LAPACK. However rough those are, they are unitary,
/// and so disturb each row of W only by its own rounding, as rotations do.
///
/// Multiplies W in place, and returns the unitary matrix that it was multiplied by.
template <class T>
Dense<T> start_jacobi(Out<T> w, Index positives);

}  // namespace eigenforge
