// A = L Z for a square A, with L lower triangular and Z orthogonal and explicit: the unpivoted QR
// factorization of A', for callers that repeat it many times at one size.
#pragma once

#include "core/blas/blas.hpp"
#include "core/matrix.hpp"

namespace eigenforge {

class SquareLq {
 public:
  explicit SquareLq(Index order);
  static double bytes(Index order) { return Matrix::bytes(order, order); }

  /// Overwrites the lower triangle of `a` with L, leaving scrap above it, and returns det Z. The
  /// rows of `a` must have norms near 1. Allocates nothing.
  int factor(Matrix& a, Matrix& z);

 private:
  MatrixView reflectors(Index first);
  MatrixView triangle(Index first);
  void reflect(MatrixView strip, Index first, Op op);

  Index order_;
  Buffer<double> reflectors_;  ///< One panel after another, each from its diagonal on.
  Buffer<double> triangles_;
  Matrix projections_;
  Matrix weights_;
};

}  // namespace eigenforge
