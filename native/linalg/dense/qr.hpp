// Householder QR of an m x n matrix, k = min(m, n):  A[:, column_order] = Q R, with Q m x k and
// R k x n. Complete pivoting first sorts the rows by decreasing max-norm, which makes the
// factorization accurate row by row too (Cox and Higham, "Stability of Householder QR factorization
// for weighted least squares problems", 1998). That row order is part of Q.
#pragma once

#include <cstdint>

#include "core/matrix.hpp"

namespace eigenforge {

enum class Pivoting : std::uint8_t { kNone, kColumn, kComplete };

/// The factors in LAPACK's packed form, in memory that belongs to someone else.
struct QrFactors {
  MatrixView packed;  ///< m x n: R on and above the diagonal, Householder vectors below.
  double* tau;        ///< k
  int* row_order;     ///< m: row i of `packed` stands for row row_order[i] of A.
  int* column_order;  ///< n

  Index steps() const { return std::min(packed.rows, packed.cols); }

  void factor(ConstMatrixView a, Pivoting pivoting) const;

  /// The leading q.cols columns of Q, and the leading r.rows rows of R.
  void form_q(MatrixView q) const;
  void form_r(MatrixView r) const;

  /// C = Q' B and B = Q C, for Q completed to m x m. The second destroys C.
  void apply_q_transposed(ConstMatrixView b, MatrixView c) const;
  void apply_q(MatrixView c, MatrixView b) const;

  /// The determinant of the completed Q, 1 or -1.
  int q_determinant() const;
};

/// A factorization with its own memory.
class Qr {
 public:
  Qr(ConstMatrixView a, Pivoting pivoting);
  const QrFactors* operator->() const { return &factors_; }
  const QrFactors& operator*() const { return factors_; }

 private:
  Matrix packed_;
  Buffer<double> tau_;
  Buffer<int> row_order_;
  Buffer<int> column_order_;
  QrFactors factors_;
};

}  // namespace eigenforge
