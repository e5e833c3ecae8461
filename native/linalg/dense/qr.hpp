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
template <class T>
struct QrFactors {
  View<T> packed;     ///< m x n: R on and above the diagonal, Householder vectors below.
  T* tau;             ///< k
  int* row_order;     ///< m: row i of `packed` stands for row row_order[i] of A.
  int* column_order;  ///< n

  Index steps() const { return std::min(packed.rows, packed.cols); }

  void factor(View<const T> a, Pivoting pivoting) const;

  /// The leading q.cols columns of Q, and the leading r.rows rows of R.
  void form_q(View<T> q) const;
  void form_r(View<T> r) const;
  Dense<T> q(Index cols) const;
  Dense<T> r(Index rows) const;

  /// C = Q* B and B = Q C, for Q completed to m x m. The second destroys C.
  void apply_q_adjoint(View<const T> b, View<T> c) const;
  void apply_q(View<T> c, View<T> b) const;

  /// The determinant of the completed Q, of modulus 1.
  T q_determinant() const;
};

/// A factorization with its own memory.
template <class T = double>
class Qr {
 public:
  Qr(In<T> a, Pivoting pivoting);
  const QrFactors<T>* operator->() const { return &factors_; }
  const QrFactors<T>& operator*() const { return factors_; }

 private:
  Dense<T> packed_;
  Buffer<T> tau_;
  Buffer<int> row_order_;
  Buffer<int> column_order_;
  QrFactors<T> factors_;
};

}  // namespace eigenforge
