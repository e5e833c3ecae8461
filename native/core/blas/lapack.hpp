// LAPACK's factorizations on matrix views. Indices start at 0, workspaces are owned here, and empty
// operands are allowed. Entries must be finite: some routines never return otherwise. Where the
// real and complex names differ, the complex one serves for both.
#pragma once

#include <functional>

#include "core/blas/blas.hpp"

namespace eigenforge::lapack {

/// A = P L U in place; step i exchanged rows i and pivots[i]. False if a pivot is exactly zero.
template <class T = double>
bool getrf(Out<T> a, int* pivots);

/// A = L L* in the lower triangle. Returns the number of steps that met a positive pivot.
template <class T = double>
Index potrf(Out<T> a);

/// The same with diagonal pivoting, up to the first pivot that is not positive: A[order, order] = L
/// L*.
template <class T = double>
Index pstrf(Out<T> a, int* order);

/// A[order, order] = L D L* by rook or Bunch-Kaufman pivoting. The lower triangle gets the unit L
/// with D's diagonal, and `subdiagonal` the entries of D's 2 x 2 blocks.
template <class T = double>
void hetrf(Out<T> a, bool rook, T* subdiagonal, int* order);

/// A = Q R in place: R above, min(m, n) Householder vectors below, their factors in `tau`.
template <class T = double>
void geqrf(Out<T> a, T* tau);

/// The same with column pivoting: column j of Q R is column order[j] of A.
template <class T = double>
void geqp3(Out<T> a, int* order, T* tau);

/// Overwrites A, whose first `reflectors` columns come from a QR, with the leading columns of Q.
template <class T = double>
void ungqr(Out<T> a, Index reflectors, const T* tau);

/// C = op(Q) C, for the Q whose Householder vectors are the columns of `reflectors`.
template <class T = double>
void unmqr(Op op, In<T> reflectors, const T* tau, Out<T> c);

/// Eigenvalues of a Hermitian A, ascending, from its lower triangle. A is destroyed or, with
/// `vectors`, overwritten by the eigenvectors.
template <class T = double>
void heevd(Out<T> a, double* values, bool vectors);

/// A = U diag(values) V*, descending; destroys A. U and V* are both thin, both full or both empty.
template <class T = double>
void gesdd(Out<T> a, double* values, Out<T> u, Out<T> v_adjoint);

/// Estimates the 1-norm of an n x n operator from a few products: apply(op, x) overwrites the
/// column x with op(operator) x. Infinite if a product overflows.
template <class T = double>
double estimate_norm1(Index n, const std::type_identity_t<std::function<void(Op, View<T>)>>& apply);

}  // namespace eigenforge::lapack
