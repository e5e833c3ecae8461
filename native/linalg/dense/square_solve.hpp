// Square systems, inverses and determinants. A matrix that is singular to working precision throws
// kSingular from the first two.
#pragma once

#include "linalg/dense/refinement.hpp"
#include "linalg/dense/triangular_factors.hpp"

namespace eigenforge {

/// The 1-norm condition number, estimated from the factors. Infinite at a zero pivot.
template <class T>
double estimate_condition(In<T> a, const TriangularFactors<T>& factors);

/// With the given factors and what estimate_condition found for them.
template <class T>
SolveReport solve_with_factors(In<T> a, const TriangularFactors<T>& factors, double condition,
                               In<T> b, Refine mode, Out<T> x, const Progress& progress);

/// By LU for an ordinary matrix; by solve_least_squares if A is graded or nearly singular, or LU is
/// unstable.
template <class T>
SolveReport solve_square(In<T> a, In<T> b, Refine mode, Out<T> x, const Progress& progress);

/// These two equilibrate a graded matrix first, and report that one's condition.
template <class T>
SolveReport invert(In<T> a, Out<T> inverse, const Progress& progress);
template <class T>
SolveReport determinant(In<T> a, Scaled<T>& value, const Progress& progress);

}  // namespace eigenforge
