// The pencil A - lambda B: its Schur form A = Q S Z*, B = Q T Z*, and beta A x = alpha B x.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

struct PencilSpectrum {
  Complexes alpha;
  /// Not negative.
  Reals beta;
  /// alpha / beta; infinite where rounding does not tell it from infinity, and NaN for 0 / 0.
  Complexes values;
  Reals errors;
  /// |(A, B)|_F |x| |y| / |(y* A x, y* B x)|
  Reals conditions;
  /// Unit columns, if they were asked for.
  Dense<Complex> right;
  Dense<Complex> left;
  bool singular = false;
  bool defective = false;
};

template <class T>
PencilSpectrum qz(In<T> a, In<T> b, Out<T> s, Out<T> t, Out<T> q, Out<T> z,
                  const Progress& progress);

template <class T>
PencilSpectrum pencil_eig(In<T> a, In<T> b, bool balance, const Progress& progress);

}  // namespace eigenforge::eigen
