// LAPACK on matrix views. Indices start at 0, workspaces are owned here, and empty operands are
// allowed. Entries must be finite: some routines never return otherwise.
#pragma once

#include "core/blas/blas.hpp"

namespace eigenforge::lapack {

/// A = P L U in place; step i exchanged rows i and pivots[i]. False if a pivot is exactly zero.
bool getrf(MatrixView a, int* pivots);

/// A = Q R in place: R above, min(m, n) Householder vectors below, their factors in `tau`.
void geqrf(MatrixView a, double* tau);

/// The same with column pivoting: column j of Q R is column order[j] of A.
void geqp3(MatrixView a, int* order, double* tau);

/// Overwrites A, whose first `reflectors` columns come from a QR, with the leading columns of Q.
void orgqr(MatrixView a, Index reflectors, const double* tau);

/// C = op(Q) C, for the Q whose Householder vectors are the columns of `reflectors`.
void ormqr(Op op, ConstMatrixView reflectors, const double* tau, MatrixView c);

/// An estimate of 1 / (the 1-norm condition number) of a triangular matrix.
double trcon(Triangle triangle, ConstMatrixView t);

/// Eigenvalues of a symmetric A in ascending order; A is overwritten with the eigenvectors.
void syevd(MatrixView a, double* values);

}  // namespace eigenforge::lapack
