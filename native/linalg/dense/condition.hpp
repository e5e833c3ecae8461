// Estimates in the 1-norm, each O(n^2) given the factors. They are infinite for a singular matrix.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// Of the leading square of an upper triangle; what lies below it is ignored.
template <class T>
double triangle_inverse_norm(In<T> r);
template <class T>
double triangle_condition(In<T> r);

/// By how much the rounding errors of a pivoted elimination of A are magnified in its small pivots.
/// `packed` has a column for each step: R on and above the diagonal, and the step's multipliers or
/// Householder vector below.
///
/// Errors in row i and column j are about u r_i c_j for the scales r and c of A, where a step
/// passes those of the pivot row on to the rows that it mixes with. The answer is the norm of the
/// inverse of R in those units, at the best of several scalings. It joins the condition of B in A =
/// S1 B S2, that of its leading minors, and the disorder tau of the scales in the pivot order.
template <class T>
double elimination_amplification(In<T> a, In<T> packed, const int* row_order,
                                 const int* column_order);

}  // namespace eigenforge
