// Metropolis updates of one slice (Sun and Xu, "Boosting determinant quantum Monte Carlo with
// submatrix updates", 2024).
//
// Flipping h_i multiplies one spin's determinant by d = 1 + a (1 - G_ii), a = exp(-2 coupling h_i)
// - 1. The decisions for a run of consecutive sites need only their diagonal block of G, so rank-1
// updates go to a small copy of it. Then, for the accepted set S,
//
//   G -= G[:, S] X^-1 (I - G)[S, :],   X = diag(1 / a_S) + (I - G)[S, S],
//
// is one matrix product, and the rank-1 updates have already left the LU factors of X behind.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/dqmc/spin_sector.hpp"

namespace eigenforge::dqmc {

/// One spin's part of a run of sites.
struct UpdateBlock {
  /// In column i, the block of G as it stood when site i was decided.
  Matrix g;
  /// Column i holds (a / d) G_ik for k > i, and a / d itself at k = i.
  Matrix multipliers;
  /// a, for h = -1 and h = 1.
  std::array<double, 2> a;
  int sign;
};

class SubmatrixUpdater {
 public:
  /// A flip's weight ratio is d_up d_down, where a lone sector stands for both. With
  /// `divide_by_field_factor` it is that over 1 + a, as for U < 0 or a particle-hole partner.
  SubmatrixUpdater(std::span<const SpinSector> sectors, bool divide_by_field_factor,
                   Index block_size);

  /// Proposes to flip each site of the slice that G belongs to, and accepts where uniforms[i] <
  /// |ratio|. Writes the signed ratios and returns the number accepted.
  Index update_slice(std::span<SpinSector> sectors, std::int8_t* field, const double* uniforms,
                     double* ratios);

 private:
  void apply_accepted(const UpdateBlock& block, Index first, Index count, Matrix& g);

  Index block_size_;
  std::array<double, 2> ratio_factor_;
  std::vector<UpdateBlock> blocks_;
  Buffer<int> accepted_;
  Matrix factors_;
  Buffer<double> reciprocals_;
  Matrix columns_;
  Matrix rows_;
};

}  // namespace eigenforge::dqmc
