// Eliminations that pivot on the largest entry of the whole remainder, which keeps their triangular
// factors well conditioned however A is graded. The search rides on the update: one vector pass
// changes a column and finds its largest entry. No pivot is dropped or replaced for being small;
// they stop only at a remainder of exact zeros. Complex entries are compared by largest_part.
#pragma once

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// A[row_order, column_order] = L U in place. The orders must hold the identity on entry.
template <class T>
void lu_with_complete_pivoting(Out<T> a, int* row_order, int* column_order,
                               const Progress& progress);

/// A[order, order] = L D L* from the lower triangle, in the packed form of TriangularFactors.
template <class T>
void bunch_parlett(Out<T> a, T* subdiagonal, int* order, const Progress& progress);

}  // namespace eigenforge
