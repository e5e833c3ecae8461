#include "physics/dqmc/kronecker.hpp"

#define EF_KERNELS "physics/dqmc/kronecker.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge::dqmc {

KroneckerAxis::KroneckerAxis(ConstMatrixView factor, Index site_stride)
    : length(factor.rows),
      stride(site_stride),
      half(ceil_div(length, 2)),
      coefficients(2 * half * half) {
  for (Index j = 0; j < half; ++j) {
    const Index mirror = length - 1 - j;
    double* even = &coefficients[2 * half * j];
    double* odd = even + half;
    for (Index i = 0; i < half; ++i) {
      // The middle site of an odd length is its own mirror image, and would count twice.
      even[i] = (factor(i, j) + factor(i, mirror)) / (j == mirror ? 4 : 2);
      odd[i] = 2 * i + 1 == length ? 0 : (factor(i, j) - factor(i, mirror)) / 2;
    }
  }
}

void apply_kronecker(std::span<const KroneckerAxis> axes, Side side, Diagonals diagonals, Matrix& x,
                     double* strips) {
  EF_DISPATCH(apply_kronecker)(axes, side, diagonals, x, strips);
}

}  // namespace eigenforge::dqmc
