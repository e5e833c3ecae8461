// LAPACK's balancing compares each row with its column, and so stalls on a banded D A D^-1, whose
// inner rows and columns already match. A least-squares fit to the logarithms of the entries sees
// D.
#pragma once

#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// The binary exponents of a diagonal D, or nothing for D = I.
using Grading = std::vector<int>;

/// The D for which the off-diagonal entries of D^-1 A D are most alike in size. Nothing if that is
/// near I, or out of range.
template <class T>
Grading fit_grading(In<T> a);

/// A = D^-1 A D.
template <class T>
void remove_grading(const Grading& grading, Out<T> a);

}  // namespace eigenforge::eigen
