// G = (I + B_L ... B_1)^-1 for the user's own factors.
#pragma once

#include <cstdint>
#include <span>

#include "core/matrix.hpp"
#include "core/progress.hpp"
#include "linalg/dense/square_divide.hpp"

namespace eigenforge::dqmc {

enum class Stratification : std::uint8_t { kPrepivoted, kPivoted };

/// B_l = diag(exp(coupling field[l, :])) exp(-dtau kinetic), with one row of `field` for each
/// slice.
struct AuxiliaryFieldFactors {
  ConstMatrixView kinetic;
  double dtau;
  double coupling;
  ConstMatrixView field;
};

struct GreensOutcome {
  LogDeterminant determinant;  ///< Of I + B_L ... B_1.
  /// False where rounding the factors is seen to be enough to change G entirely.
  bool has_digits;
};

/// Both write G.
GreensOutcome greens_function(const AuxiliaryFieldFactors& factors, Stratification method,
                              MatrixView g, Progress& progress);
GreensOutcome greens_function(std::span<const ConstMatrixView> factors, Stratification method,
                              MatrixView g, Progress& progress);

}  // namespace eigenforge::dqmc
