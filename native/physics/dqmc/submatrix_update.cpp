#include "physics/dqmc/submatrix_update.hpp"

#include "core/entrywise.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge {
namespace {

struct Proposals {
  dqmc::UpdateBlock* blocks;
  Index size;
  const double* ratio_factor;
  const double* uniforms;
  std::int8_t* field;
  double* ratios;
  int* accepted;
};

}  // namespace
}  // namespace eigenforge

#define EF_KERNELS "physics/dqmc/submatrix_update.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge::dqmc {

SubmatrixUpdater::SubmatrixUpdater(std::span<const SpinSector> sectors, bool divide_by_field_factor,
                                   Index block_size)
    : block_size_(block_size),
      ratio_factor_{1, 1},
      accepted_(block_size),
      factors_(block_size, block_size),
      reciprocals_(block_size),
      columns_(sectors[0].g().rows(), block_size),
      rows_(sectors[0].g().rows(), block_size + 1) {
  for (const SpinSector& sector : sectors) {
    blocks_.push_back({.g = Matrix(block_size, block_size),
                       .multipliers = Matrix(block_size, block_size),
                       .a = {std::expm1(2 * sector.coupling()), std::expm1(-2 * sector.coupling())},
                       .sign = 1});
  }
  if (divide_by_field_factor)
    ratio_factor_ = {std::exp(-2 * sectors[0].coupling()), std::exp(2 * sectors[0].coupling())};
}

void SubmatrixUpdater::apply_accepted(const UpdateBlock& block, Index first, Index count,
                                      Matrix& g) {
  // X = L U, where U is unit and L has the diagonal d / a.
  const int* accepted = accepted_.data();
  for (Index p = 0; p < count; ++p) {
    const double* column = block.g.column(accepted[p]);
    const double* multipliers = block.multipliers.column(accepted[p]);
    reciprocals_[p] = multipliers[accepted[p]];
    for (Index q = p + 1; q < count; ++q) {
      factors_(q, p) = -column[accepted[q]];
      factors_(p, q) = -multipliers[accepted[q]];
    }
  }
  const MatrixView columns = columns_.padded().column_range(0, count);
  EF_DISPATCH(copy_accepted)(g.padded(), first, accepted, columns, rows_);
  divide_by_unit_upper(columns, factors_);
  divide_by_lower(columns, factors_, reciprocals_.data());
  for (Index p = 0; p < count; ++p) rows_(first + accepted[p], p) -= 1;  // (G - I)[S, :]'
  multiply_tiled(columns, Coefficients::transpose_of(rows_), Into::kAdd,
                 g.padded().column_range(0, g.cols()));
}

Index SubmatrixUpdater::update_slice(std::span<SpinSector> sectors, std::int8_t* field,
                                     const double* uniforms, double* ratios) {
  const Index sites = sectors[0].g().rows();
  const auto decide =
      sectors.size() == 1 ? EF_DISPATCH(decide_flips<1>) : EF_DISPATCH(decide_flips<2>);
  Index total = 0;
  for (Index first = 0; first < sites; first += block_size_) {
    const Index size = std::min(block_size_, sites - first);
    for (std::size_t s = 0; s < sectors.size(); ++s) {
      scale(nullptr, sectors[s].g().view().block(first, first, size, size), nullptr,
            blocks_[s].g.view().block(0, 0, size, size));
    }
    const Index count = decide({.blocks = blocks_.data(),
                                .size = size,
                                .ratio_factor = ratio_factor_.data(),
                                .uniforms = uniforms + first,
                                .field = field + first,
                                .ratios = ratios + first,
                                .accepted = accepted_.data()});
    if (count == 0) continue;
    for (std::size_t s = 0; s < sectors.size(); ++s) {
      apply_accepted(blocks_[s], first, count, sectors[s].g());
      sectors[s].multiply_sign(std::exchange(blocks_[s].sign, 1));
    }
    total += count;
  }
  return total;
}

}  // namespace eigenforge::dqmc
