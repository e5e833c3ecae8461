// LU, Cholesky and LDL* in one packed form, so that they share their solver:
//
//   A[row_order, column_order] = L U,   L L*,   or   L D L*.
#pragma once

#include <cstdint>

#include "core/blas/blas.hpp"
#include "core/progress.hpp"
#include "core/scaled.hpp"

namespace eigenforge {

enum class FactorMethod : std::uint8_t {
  kTriangular,  ///< For a triangular A, which is its own U, if need be with rows and columns
                ///< reversed.
  kLu,
  kLuComplete,
  kCholesky,
  kCholeskyPivoted,
  kBunchParlett,
  kRook,
  kBunchKaufman,
};

struct Inertia {
  Index positive = 0;
  Index negative = 0;
  Index zero = 0;
};

template <class T>
bool is_triangular(In<T> a);

/// In memory that belongs to someone else.
template <class T>
struct TriangularFactors {
  FactorMethod method;
  /// L below the diagonal. U on and above it, or the diagonal of Cholesky's L or of D on it.
  View<T> packed;
  T* subdiagonal;  ///< Of D, nonzero where a 2 x 2 block starts.
  int* row_order;
  int* column_order;

  bool is_lu() const { return method <= FactorMethod::kLuComplete; }
  bool is_ldl() const { return method >= FactorMethod::kBunchParlett; }

  /// Returns how many columns of L count: fewer than all only for a semidefinite pivoted Cholesky.
  Index factor(View<const T> a, const Progress& progress) const;

  void form_l(View<T> l) const;
  /// U, D, or L*.
  void form_second(View<T> factor) const;
  Inertia inertia() const;

  bool has_zero_pivot() const;
  /// X = op(A)^-1 X.
  void divide(Op op, View<T> x) const;
  Scaled<T> determinant() const;
};

/// A factorization with its own memory.
template <class T>
class OwnedFactors {
 public:
  OwnedFactors(In<T> a, FactorMethod method, const Progress& progress);
  const TriangularFactors<T>* operator->() const { return &factors_; }
  const TriangularFactors<T>& operator*() const { return factors_; }
  Index columns() const { return columns_; }

 private:
  Dense<T> packed_;
  Buffer<T> subdiagonal_;
  Buffer<int> row_order_;
  Buffer<int> column_order_;
  TriangularFactors<T> factors_;
  Index columns_;
};

}  // namespace eigenforge
