// LAPACK's divide-and-conquer methods. They are the fastest, and each value's error is eps times
// the largest value. Empty views ask for no vectors.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// U and V are both thin or both square. Values descend.
template <class T>
void svd_by_divide_and_conquer(In<T> a, double* values, Out<T> u, Out<T> v);

/// Values ascend.
template <class T>
void eigh_by_divide_and_conquer(In<T> a, double* values, Out<T> vectors);

/// A x = lambda B x becomes C y = lambda y, with B = L L*, C = L^-1 A L^-* and x = L^-* y. Returns
/// the condition number of B with its diagonal scaled to 1, which is what magnifies errors in C.
template <class T>
double reduce_definite_pencil(In<T> a, In<T> b, Out<T> c, Out<T> l);

}  // namespace eigenforge
