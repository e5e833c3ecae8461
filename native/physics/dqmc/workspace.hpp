#pragma once

#include <array>

#include "core/matrix.hpp"
#include "core/scaled.hpp"
#include "linalg/dense/square_divide.hpp"
#include "linalg/dense/square_lq.hpp"

namespace eigenforge::dqmc {

/// The scratch memory of one chain, shared by its spins, so that a sweep allocates nothing. No
/// function relies on what another left here. Matrices change places rather than being copied.
struct Workspace {
  explicit Workspace(Index sites)
      : matrices{Matrix(sites, sites), Matrix(sites, sites), Matrix(sites, sites),
                 Matrix(sites, sites), Matrix(sites, sites)},
        vectors(sites, 4),
        strips(4 * kPadding * round_up(sites, kPadding)),
        weights(sites),
        order(sites),
        lq(sites),
        divider(sites) {}

  static double bytes(Index sites) {
    return 5 * Matrix::bytes(sites, sites) + SquareLq::bytes(sites);
  }

  std::array<Matrix, 5> matrices;
  Matrix vectors;
  Buffer<double> strips;
  Buffer<Scale> weights;
  Buffer<int> order;
  SquareLq lq;
  SquareDivider divider;
};

}  // namespace eigenforge::dqmc
