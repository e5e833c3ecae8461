// Estimates in the 1-norm, each O(n^2) given the factors. They are infinite for a singular matrix.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// Of the leading square of an upper triangle; what lies below it is ignored.
template <class T>
double triangle_inverse_norm(In<T> r);
template <class T>
double triangle_condition(In<T> r);

/// By how much the rounding errors of a pivoted elimination of A are magnified in its small pivots,
/// given the upper triangle R that it left and its orders of rows and columns.
///
/// Step k commits errors of u r_k c_j, where c_j is the scale of column j and r_k the largest scale
/// of a row still in play. The answer is the norm of the inverse of R in those units, at the best
/// of several scalings. It joins the condition of B in A = S1 B S2, that of its leading minors, and
/// the disorder tau of the scales in the pivot order.
template <class T>
double elimination_amplification(In<T> a, In<T> r, const int* row_order, const int* column_order);

}  // namespace eigenforge
