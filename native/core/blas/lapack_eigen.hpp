// The steps of LAPACK's drivers for unsymmetric eigenproblems, under the conventions of lapack.hpp.
// A real Schur form keeps a conjugate pair as a 2 x 2 block, the positive imaginary part first, and
// the pair's eigenvector as two columns: its real part and its imaginary part.
#pragma once

#include "core/blas/blas.hpp"

namespace eigenforge::lapack {

enum class Balance : char { kNone = 'N', kPermute = 'P', kPermuteAndScale = 'B' };

/// The diagonal block outside which a matrix is already triangular.
struct ActiveBlock {
  Index first = 0;
  Index count = 0;
};

/// A = D^-1 P* A P D in place. `record` gets D inside the active block and P's exchanges outside.
template <class T>
ActiveBlock gebal(Balance job, Out<T> a, double* record);

/// X = P X, for the P that gebal recorded.
template <class T>
void undo_permutation(ActiveBlock active, const double* record, Out<T> x);

/// A = Q H Q*, with the Hessenberg H in place of A. Q may be empty.
template <class T>
void gehrd(ActiveBlock active, Out<T> a, Out<T> q);

/// H = Z T Z*, with the Schur form T in place of H, and Q = Q Z unless Q is empty.
template <class T>
void hseqr(ActiveBlock active, Out<T> h, Out<T> q, Complex* values);

/// All left and right eigenvectors of the Schur form T, which is changed and restored.
template <class T>
void trevc(Out<T> t, Out<T> left, Out<T> right);

/// Moves the selected eigenvalues to the top of T, keeping their order, and updates Q unless it is
/// empty. Returns a bound on the norm of their spectral projector. Throws kUnstable if two real
/// blocks are too close to exchange.
template <class T>
double trsen(const int* selected, Out<T> t, Out<T> q, Complex* values);

/// For each eigenvalue of a triangular T, an estimate of its separation from the rest of T.
void trsna(In<Complex> t, double* separations);

/// Overwrites the column x with a multiple of op(T - shift)^-1 x, for a triangular T. Pivots below
/// rounding are raised to it.
void solve_shifted(In<Complex> t, Complex shift, Op op, Out<Complex> x);

/// A = Q S Z* and B = Q T Z*, with S and T in place. The eigenvalues are alpha / beta. False if the
/// iteration stalls.
template <class T>
bool gges(Out<T> a, Out<T> b, Out<T> q, Out<T> z, Complex* alpha, double* beta);

/// All left and right eigenvectors of the generalized Schur form (S, T).
template <class T>
void tgevc(In<T> s, In<T> t, Out<T> left, Out<T> right);

struct PairRanks {
  Index stacked = 0;  ///< Of A above B.
  Index of_b = 0;
};

/// A = U C [0 R] Q* and B = V S [0 R] Q*. The triangle R replaces the last columns of A and, where
/// A has too few rows, of B.
template <class T>
PairRanks ggsvd(Out<T> a, Out<T> b, double* cosines, double* sines, Out<T> u, Out<T> v, Out<T> q);

}  // namespace eigenforge::lapack
