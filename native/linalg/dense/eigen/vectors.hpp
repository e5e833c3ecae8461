// Eigenvectors of a Schur form, and what they say about its eigenvalues.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/schur_form.hpp"

namespace eigenforge::eigen {

/// LAPACK's packed eigenvectors as complex columns. Only the signs of Im `values` are read.
template <class T>
Dense<Complex> unpack_vectors(In<T> packed, const Complexes& values);

/// Gives each column the 2-norm 1 and makes its largest entry real and positive. Returns the norms.
Reals normalize_columns(Out<Complex> vectors);

/// y* x
Complex inner_product(const Complex* y, const Complex* x, Index count);

template <class T>
struct SchurVectors {
  /// Of T, packed.
  Dense<T> left;
  Dense<T> right;
  /// |y* x|, free of cancellation since x ends where y begins.
  Reals overlaps;
  /// |x| |y| / |y* x| in all of T, and in its active block alone.
  Reals conditions;
  Reals active_conditions;
};

template <class T>
SchurVectors<T> schur_vectors(SchurForm<T>& form);

/// The error of each eigenvalue, in the units of A, from rounding and from an `uncertainty` in the
/// active block of A.
template <class T>
Reals eigenvalue_errors(const SchurForm<T>& form, const SchurVectors<T>& vectors,
                        double uncertainty, const Progress& progress);

/// At a repeated eigenvalue, substitution in T divides noise by noise, which can make the vectors
/// parallel though independent ones exist. This puts 0 for such a quotient, and overwrites `vector`
/// with Q times the right (kPlain) or left (kAdjoint) eigenvector j. It returns false and changes
/// nothing if it meets no such quotient, or one whose numerator is more than `noise`.
bool semisimple_vector(const SchurForm<Complex>& form, Index j, Op op, double noise,
                       Complex* vector);

}  // namespace eigenforge::eigen
