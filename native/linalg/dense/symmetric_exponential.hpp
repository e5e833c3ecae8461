#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// Exponentials of one symmetric matrix K = V diag(lambda) V', about the centre of its spectrum.
class SymmetricExponential {
 public:
  explicit SymmetricExponential(ConstMatrixView k);

  double centre() const { return (values_[0] + values_[values_.size() - 1]) / 2; }
  double width() const { return values_[values_.size() - 1] - values_[0]; }

  /// exp(t (K - centre I)), exactly symmetric. Its condition number is exp(|t| width).
  Matrix centred(double t) const;

 private:
  Matrix vectors_;
  Buffer<double> values_;
};

}  // namespace eigenforge
