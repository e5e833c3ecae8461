// Minimum-norm least squares from a QR factorization.
#pragma once

#include "linalg/dense/qr.hpp"

namespace eigenforge {

struct LeastSquaresReport {
  Index rank = 0;
  /// Whether the given factors were too ill-conditioned to use, and A was factored again.
  bool refactored = false;
  double residual_norm = 0;  ///< The largest over the right-hand sides.
  /// Of the relative error of x, with each unknown weighted by the norm of its column of A.
  double error_estimate = 0;
};

/// X = pinv(A) B, given A and its factors.
LeastSquaresReport solve_least_squares(ConstMatrixView a, const QrFactors<double>& factors,
                                       ConstMatrixView b, MatrixView x);

}  // namespace eigenforge
