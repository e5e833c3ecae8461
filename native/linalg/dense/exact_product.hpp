#pragma once

#include "core/blas/blas.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// C = B1 - B2 - op(A) X, each entry rounded once. B1 and B2 may be empty, for zero.
template <class T>
void exact_residual(In<T> b1, In<T> b2, In<T> a, Op op, In<T> x, Out<T> c,
                    const Progress& progress);

}  // namespace eigenforge
