#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "linalg/dense/symmetric_exponential.hpp"
#include "physics/dqmc/kronecker.hpp"
#include "physics/dqmc/workspace.hpp"
#include "physics/lattice/lattice.hpp"

namespace eigenforge::dqmc {

enum class Power : std::uint8_t { kForward, kInverse };

/// Multiplication by E = exp(-dtau (K - mu)) or its inverse, up to the scalar exp(log_factor()).
/// That scalar cancels in a wrap and goes straight into the scales of a product, so no mu
/// overflows.
class KineticStep {
 public:
  static KineticStep dense(const SymmetricExponential& k, double dtau, double mu);
  /// For a periodic lattice.
  static KineticStep kronecker(const Lattice& lattice, double dtau, double mu);

  bool is_kronecker() const { return !axes_[0].empty(); }
  double log_factor() const { return log_factor_; }
  double log_condition() const { return log_condition_; }

  /// X = X before E after on the right, or after E before X on the left. Uses work.matrices[0].
  void apply(Side side, Power power, Diagonals diagonals, Matrix& x, Workspace& work) const;

 private:
  KineticStep() = default;

  // Both are indexed by Power.
  std::array<std::vector<KroneckerAxis>, 2> axes_;
  std::array<Matrix, 2> dense_;
  double log_factor_ = 0;
  double log_condition_ = 0;
};

}  // namespace eigenforge::dqmc
