#pragma once

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// C = A B. Throws kOverflow if an entry leaves the range of a double.
void matmul(ConstMatrixView a, ConstMatrixView b, MatrixView c, Progress& progress);

}  // namespace eigenforge
