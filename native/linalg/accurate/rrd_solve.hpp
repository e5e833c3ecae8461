// pinv(A) = pinv(Y) D^-1 pinv(X), by Householder QR of the two well-conditioned factors.
#pragma once

#include "linalg/accurate/rrd.hpp"
#include "linalg/dense/qr.hpp"
#include "linalg/dense/refinement.hpp"

namespace eigenforge {

/// What the factors of a decomposition are worth.
struct FactorQuality {
  double x_condition;
  double y_condition;
  /// Of each value or pivot, and of the pseudoinverse in norm.
  double relative_error;
};

template <class T>
FactorQuality assess_factors(const Rrd<T>& rrd);

template <class T>
class RrdSolver {
 public:
  /// The decomposition must outlive the solver.
  explicit RrdSolver(const Rrd<T>& rrd);

  /// The shortest least-squares solution. Its error is eps (k(Y) + k(X) |pinv(A)| |b| / |x|), where
  /// the ratio is small unless b lies along the leading singular vectors.
  SolveReport solve(View<const T> b, View<T> x) const;
  SolveReport pseudoinverse(View<T> inverse) const;

  /// Of a square A.
  Scaled<T> determinant() const;

 private:
  /// X = pinv(Y) D^-1 R_x^-1 S 2^smallest, for S = Q_x* B. Destroys S.
  void finish_solution(View<T> s, View<T> x) const;
  void divide_by_pivots(View<T> s) const;
  double scaled_inverse_norm() const;
  SolveReport describe() const;

  const Rrd<T>& rrd_;
  Qr<T> x_;
  Qr<T> y_adjoint_;
  double x_condition_;
  double y_condition_;
  double smallest_ = 0;  ///< The least and greatest exponents in d.
  double largest_ = 0;
};

}  // namespace eigenforge
