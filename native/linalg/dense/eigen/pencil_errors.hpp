// Errors of the eigenvalues alpha / beta of a pencil, in the chordal metric
// |alpha beta' - beta alpha'| / (|(alpha, beta)| |(alpha', beta')|), where infinity is a point like
// any other.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// A generalized Schur form whose two matrices are each of order 1, or zero.
template <class T>
struct PencilForm {
  Dense<T> s;
  Dense<T> t;
  Complexes alpha;
  Reals beta;
};

struct PencilErrors {
  Reals chordal;
  /// Of the 2-norm of the backward error.
  double perturbation = 0;
  /// Whether det(A - lambda B) vanishes for every lambda, to rounding.
  bool singular = false;
  bool defective = false;
};

/// `conditions` are |x| |y| / |(y* S x, y* T x)|.
template <class T>
PencilErrors pencil_errors(const PencilForm<T>& form, const Reals& conditions,
                           const Progress& progress);

/// The absolute error of alpha / beta that a chordal one allows: infinite if it reaches infinity.
double absolute_error(Complex alpha, double beta, double chordal);

}  // namespace eigenforge::eigen
