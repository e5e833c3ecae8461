#pragma once

#include <optional>
#include <vector>

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// The reduced row echelon form, by Gauss-Jordan elimination with partial pivoting. Returns the
/// pivot columns. A column has no pivot if its candidates are at most `tolerance` or, by default,
/// if they are rounding noise once rows and columns are scaled to equal size.
template <class T>
std::vector<Index> reduce_to_echelon(In<T> a, std::optional<double> tolerance, Out<T> reduced,
                                     Progress& progress);

}  // namespace eigenforge
