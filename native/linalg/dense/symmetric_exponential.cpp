#include "linalg/dense/symmetric_exponential.hpp"

#include <cmath>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"

namespace eigenforge {

SymmetricExponential::SymmetricExponential(ConstMatrixView k)
    : vectors_(copy_of(k)), values_(k.rows) {
  lapack::heevd(vectors_, values_.data(), true);
}

// As I + V expm1(...) V': V's loss of orthogonality then enters in proportion to t, instead of once
// for each of the hundreds of small steps that a caller multiplies together.
Matrix SymmetricExponential::centred(double t) const {
  const Index n = values_.size();
  Buffer<double> factors(n);
  for (Index i = 0; i < n; ++i) factors[i] = std::expm1(t * (values_[i] - centre()));
  Matrix weighted(n, n);
  scale(nullptr, vectors_, factors.data(), weighted);
  Matrix result(n, n);
  blas::gemm(1, weighted, Op::kPlain, vectors_, Op::kAdjoint, 0, result);
  for (Index j = 0; j < n; ++j) {
    result(j, j) += 1;
    for (Index i = 0; i < j; ++i) result(i, j) = result(j, i) = (result(i, j) + result(j, i)) / 2;
  }
  return result;
}

}  // namespace eigenforge
