// A = 2^exponent D Q T Q* D^-1, with D diagonal, Q unitary and T triangular but for the 2 x 2
// blocks of a real matrix's conjugate pairs.
#pragma once

#include "core/blas/lapack_eigen.hpp"
#include "linalg/dense/eigen/grading.hpp"

namespace eigenforge::eigen {

using lapack::Balance;

template <class T>
struct SchurForm {
  Dense<T> t;
  Dense<T> q;
  /// Of T, along its diagonal.
  Complexes values;
  /// Those of A; the ones that the permutation isolated are exact even where T's underflow.
  Complexes values_of_a;
  /// The eigenvalues outside this block are entries of A.
  lapack::ActiveBlock active;
  /// The diagonal of D, or nothing if D = I.
  Reals scales;
  int exponent = 0;

  View<const T> active_block() const {
    return t.view().block(active.first, active.first, active.count, active.count);
  }
};

/// Without `wants_q`, Q is left empty if D = I. The grading is removed before balancing.
template <class T>
SchurForm<T> schur_form(In<T> a, Balance balance, bool wants_q, const Grading& grading = {});

/// The same form with a triangular T.
template <class T>
SchurForm<Complex> to_triangular(const SchurForm<T>& form, bool wants_q);

/// A = Q H Q*, with H zero below its subdiagonal.
template <class T>
void hessenberg(In<T> a, Out<T> h, Out<T> q);

}  // namespace eigenforge::eigen
