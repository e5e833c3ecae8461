// Real matrices so small that reading arguments, asking LAPACK for workspace and taking its lock
// would cost more than the arithmetic. Each function takes only the ordinary case: for anything
// graded, non-finite, extreme or ill-conditioned it returns false, and the general code takes over.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge::small {

constexpr Index kLongestSide = 24;

bool multiply(ConstMatrixView a, ConstMatrixView b, MatrixView product);

/// Overwrites B with the solution. Figures are the 1-norm condition number, the error estimate and
/// the norm of the residual.
bool solve(ConstMatrixView a, MatrixView b, double* figures);

/// For rows >= cols. These three destroy A.
bool qr(MatrixView a, MatrixView q, MatrixView r);
/// For rows >= cols; A becomes U.
bool svd(MatrixView a, double* values, MatrixView v);
/// A becomes the eigenvectors.
bool eigh(MatrixView a, double* values);

}  // namespace eigenforge::small
