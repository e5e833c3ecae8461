// Balancing rescues badly scaled matrices, but on some it worsens the eigenvalues, and undoing it
// can spoil the residuals of the vectors. Both are checked here, and cured.
#pragma once

#include "linalg/dense/eigen/eigensystem.hpp"

namespace eigenforge::eigen {

struct EigRequest {
  bool right = true;
  bool left = false;
  bool balance = true;
};

template <class T>
Eigensystem eig(In<T> a, EigRequest request, const Progress& progress);

/// For each of the eigenvalues, an estimate of sep: the least singular value of A - lambda I on the
/// orthogonal complement of its vector. A change E turns that vector by about |E| / sep.
template <class T>
Reals separations(In<T> a, const Complexes& values);

}  // namespace eigenforge::eigen
