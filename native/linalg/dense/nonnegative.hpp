#pragma once

#include <vector>

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// Which unknowns are positive at the least |A x - b| with x >= 0, by Lawson and Hanson's
/// active-set method. Those columns are independent, and plain least squares on them gives x.
std::vector<int> nonnegative_support(ConstMatrixView a, const double* b, const Progress& progress);

}  // namespace eigenforge
