// X = pinv(A) B for a dense matrix of any shape and rank.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/qr.hpp"
#include "linalg/dense/refinement.hpp"

namespace eigenforge {

/// An ordinary matrix takes plain QR, for which `factors` may be given; any other takes QR with
/// complete pivoting and, if it may be dependent, a decision on its rank.
template <class T>
SolveReport solve_least_squares(In<T> a, const QrFactors<T>* factors, In<T> b, Refine mode,
                                Out<T> x, const Progress& progress);

template <class T>
SolveReport pseudoinverse(In<T> a, Out<T> inverse);

}  // namespace eigenforge
