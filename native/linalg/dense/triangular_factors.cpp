#include "linalg/dense/triangular_factors.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/complete_pivoting.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/pivot_block.hpp"

namespace eigenforge {
namespace {

[[noreturn]] void fail_as_indefinite(const std::string& what, const std::string& detail) {
  throw Error(ErrorCode::kNotPositiveDefinite, "a is not positive " + what + ": " + detail);
}

/// The leading pivots that stand clear of the rounding in their own diagonal entry of A.
template <class T>
Index count_clear_pivots(View<const T> a, View<const T> l, const int* order, Index steps) {
  const double noise = 4 * static_cast<double>(a.rows) * kEpsilon;
  Index k = 0;
  while (k < steps &&
         std::real(l(k, k)) > std::sqrt(noise) * std::sqrt(std::real(a(order[k], order[k]))))
    ++k;
  return k;
}

/// No pivot is dropped for being small. But the rounding left by a large dependent row can outrank
/// a small true pivot, so a semidefinite matrix is factored again with its diagonal scaled to 1.
template <class T>
Index pivoted_cholesky(View<const T> a, View<T> l, int* order) {
  const Index n = a.rows;
  if (count_clear_pivots<T>(a, l, order, lapack::pstrf<T>(l, order)) == n) return n;

  Buffer<double> reciprocals(n);
  for (Index i = 0; i < n; ++i) {
    const double diagonal = std::real(a(i, i));
    if (diagonal < 0 || (diagonal == 0 && max_abs<T>(a.column_range(i, 1)) > 0)) {
      fail_as_indefinite("semidefinite",
                         "see a[" + std::to_string(i) + "][" + std::to_string(i) + "]; use ldl");
    }
    reciprocals[i] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 1;
  }
  Dense<T> scaled(n, n);
  scale<T>(reciprocals.data(), a, reciprocals.data(), scaled);
  if (!(max_abs<T>(scaled) < 2))
    fail_as_indefinite("semidefinite", "an entry outweighs its two diagonal entries; use ldl");
  copy<T>(scaled, l);
  const Index rank = count_clear_pivots<T>(scaled, l, order, lapack::pstrf<T>(l, order));

  Dense<T> remainder(n - rank, n - rank);
  for (Index j = rank; j < n; ++j) {
    for (Index i = rank; i < n; ++i)
      remainder(i - rank, j - rank) =
          order[i] >= order[j] ? scaled(order[i], order[j]) : conjugate(scaled(order[j], order[i]));
  }
  const View<T> below = l.block(rank, 0, n - rank, rank);
  blas::gemm<T>(-1, below, Op::kPlain, below, Op::kAdjoint, 1, remainder);
  if (max_abs<T>(remainder) > 1e-10)
    fail_as_indefinite("semidefinite", "its remainder after " + std::to_string(rank) +
                                           " steps is not zero; use ldl");
  fill<T>(l.column_range(rank, n - rank), 0);
  Buffer<double> roots(n);
  for (Index i = 0; i < n; ++i) roots[i] = 1 / reciprocals[order[i]];
  scale<T>(roots.data(), l, nullptr, l);
  return rank;
}

template <class T>
bool is_zero_on_one_side(View<const T> a, bool below) {
  for (Index j = 0; j < a.cols; ++j) {
    if (max_abs<T>(below ? a.block(j + 1, j, a.rows - j - 1, 1) : a.block(0, j, j, 1)) > 0)
      return false;
  }
  return true;
}

/// OpenBLAS passes over a subnormal pivot, or overflows on it. Scaling a column changes only that
/// column of U, so such a matrix is factored again with its columns near 1.
template <class T>
void lu_with_partial_pivoting(View<const T> a, View<T> packed, int* row_order) {
  const Index steps = std::min(a.rows, a.cols);
  Buffer<int> pivots(steps);
  const auto succeeds = [&] {
    lapack::getrf<T>(packed, pivots.data());
    for (Index k = 0; k < steps; ++k) {
      if (largest_part(packed(k, k)) < std::numeric_limits<double>::min() &&
          max_abs<T>(packed.block(k + 1, k, a.rows - k - 1, 1)) != 0)
        return false;
    }
    return true;
  };
  if (!succeeds()) {
    const Buffer<double> norms = max_norms<T>(a).columns;
    const auto exponent = [&](Index j) { return norms[j] > 0 ? std::ilogb(norms[j]) - 500 : 0; };
    copy<T>(a, packed);
    for (Index j = 0; j < a.cols; ++j) shift_exponents<T>(packed.column_range(j, 1), -exponent(j));
    if (!succeeds())
      throw Error(ErrorCode::kOverflow,
                  "a pivot is below the range of a double; use { pivoting: 'complete' }");
    for (Index j = 0; j < a.cols; ++j)
      shift_exponents<T>(packed.block(0, j, std::min(j + 1, a.rows), 1), exponent(j));
  }
  for (Index k = 0; k < steps; ++k) std::swap(row_order[k], row_order[pivots[k]]);
}

/// Calls single(k) or pair(k, block) for each block of D.
template <class T, class Single, class Pair>
void each_block(const TriangularFactors<T>& factors, const Single& single, const Pair& pair) {
  const View<T> d = factors.packed;
  for (Index k = 0; k < d.rows; ++k) {
    if (k + 1 < d.rows && factors.is_ldl() && factors.subdiagonal[k] != T(0)) {
      pair(k,
           PivotBlock<T>{std::real(d(k, k)), factors.subdiagonal[k], std::real(d(k + 1, k + 1))});
      ++k;
    } else {
      single(k);
    }
  }
}

}  // namespace

template <class T>
bool is_triangular(In<T> a) {
  return is_zero_on_one_side(a, true) || is_zero_on_one_side(a, false);
}

template <class T>
Index TriangularFactors<T>::factor(View<const T> a, const Progress& progress) const {
  if (!is_lu()) require_hermitian<T>(a, "a");
  copy<T>(a, packed);
  std::iota(row_order, row_order + a.rows, 0);
  std::iota(column_order, column_order + a.cols, 0);
  Index columns = std::min(a.rows, a.cols);
  if (method == FactorMethod::kTriangular) {
    if (!is_zero_on_one_side(a, true)) {
      std::reverse(row_order, row_order + a.rows);
      std::reverse(column_order, column_order + a.cols);
      for (Index j = 0; j < a.cols; ++j)
        std::reverse_copy(a.column(j), a.column(j) + a.rows, packed.column(column_order[j]));
    }
  } else if (method == FactorMethod::kLu) {
    lu_with_partial_pivoting(a, packed, row_order);
  } else if (method == FactorMethod::kLuComplete) {
    lu_with_complete_pivoting<T>(packed, row_order, column_order, progress);
  } else if (method == FactorMethod::kCholesky) {
    const Index steps = lapack::potrf<T>(packed);
    if (steps < columns)
      fail_as_indefinite(
          "definite",
          "pivot " + std::to_string(steps) +
              " is not positive; use ldl, or { pivoting: 'diagonal' } if it is semidefinite");
  } else if (method == FactorMethod::kCholeskyPivoted) {
    columns = pivoted_cholesky<T>(a, packed, row_order);
  } else if (method == FactorMethod::kBunchParlett) {
    bunch_parlett<T>(packed, subdiagonal, row_order, progress);
  } else {
    lapack::hetrf<T>(packed, method == FactorMethod::kRook, subdiagonal, row_order);
  }
  if (!is_lu()) std::copy_n(row_order, a.rows, column_order);
  require_no_overflow<T>(packed, "a factor");
  return columns;
}

template <class T>
void TriangularFactors<T>::form_l(View<T> l) const {
  for (Index j = 0; j < l.cols; ++j) {
    std::fill_n(l.column(j), j, T(0));
    std::copy_n(&packed(j, j), l.rows - j, &l(j, j));
    if (is_lu() || is_ldl()) l(j, j) = 1;
  }
}

template <class T>
void TriangularFactors<T>::form_second(View<T> factor) const {
  fill<T>(factor, 0);
  for (Index j = 0; j < factor.cols; ++j) {
    if (is_lu()) {
      std::copy_n(packed.column(j), std::min(j + 1, factor.rows), factor.column(j));
    } else if (is_ldl()) {
      factor(j, j) = std::real(packed(j, j));
      if (j == 0) continue;
      factor(j, j - 1) = subdiagonal[j - 1];
      factor(j - 1, j) = conjugate(subdiagonal[j - 1]);
    } else {
      for (Index i = 0; i < std::min(j + 1, factor.rows); ++i)
        factor(i, j) = conjugate(packed(j, i));
    }
  }
}

template <class T>
Inertia TriangularFactors<T>::inertia() const {
  Inertia counts;
  each_block(
      *this,
      [&](Index k) {
        ++(std::real(packed(k, k)) > 0 ? counts.positive
           : packed(k, k) == T(0)      ? counts.zero
                                       : counts.negative);
      },
      [&](Index, const PivotBlock<T>&) {  // Every pivoting rule takes only indefinite blocks.
        ++counts.positive;
        ++counts.negative;
      });
  return counts;
}

template <class T>
bool TriangularFactors<T>::has_zero_pivot() const {
  bool found = false;
  each_block(
      *this, [&](Index k) { found = found || packed(k, k) == T(0); },
      [](Index, const PivotBlock<T>&) {});
  return found;
}

template <class T>
void TriangularFactors<T>::divide(Op op, View<T> x) const {
  const bool plain = op == Op::kPlain;
  Dense<T> y(x.rows, x.cols);
  const auto by = [&](Triangle triangle, Op how, Diagonal diagonal) {
    blas::trsm<T>(Side::kLeft, triangle, how, diagonal, packed, y);
  };
  gather_rows<T>(x, plain ? row_order : column_order, y);
  if (is_lu()) {
    if (plain) by(Triangle::kLower, op, Diagonal::kUnit);
    by(Triangle::kUpper, op, Diagonal::kStored);
    if (!plain) by(Triangle::kLower, op, Diagonal::kUnit);
  } else {
    const Diagonal diagonal = is_ldl() ? Diagonal::kUnit : Diagonal::kStored;
    by(Triangle::kLower, Op::kPlain, diagonal);
    for (Index j = 0; j < x.cols && is_ldl(); ++j) {
      each_block(
          *this, [&](Index k) { y(k, j) /= std::real(packed(k, k)); },
          [&](Index k, const PivotBlock<T>& block) { block.solve(y(k, j), y(k + 1, j)); });
    }
    by(Triangle::kLower, Op::kAdjoint, diagonal);
  }
  scatter_rows<T>(y, plain ? column_order : row_order, x);
}

template <class T>
Scaled<T> TriangularFactors<T>::determinant() const {
  Scaled<T> product(permutation_sign(row_order, packed.rows) *
                    permutation_sign(column_order, packed.cols));
  each_block(
      *this, [&](Index k) { product = product * Scaled<T>(packed(k, k)); },
      [&](Index, const PivotBlock<T>& block) {
        const Scaled<T> size(std::abs(block.below));
        product = product * size * size * Scaled<T>(block.relative_determinant());
      });
  return is_lu() || is_ldl() ? product : product * product;
}

template <class T>
OwnedFactors<T>::OwnedFactors(In<T> a, FactorMethod method, const Progress& progress)
    : packed_(a.rows, a.cols),
      subdiagonal_(a.rows),
      row_order_(a.rows),
      column_order_(a.cols),
      factors_{method, packed_, subdiagonal_.data(), row_order_.data(), column_order_.data()},
      columns_(factors_.factor(a, progress)) {}

EF_INSTANTIATE(is_triangular);
template struct TriangularFactors<double>;
template struct TriangularFactors<Complex>;
template class OwnedFactors<double>;
template class OwnedFactors<Complex>;

}  // namespace eigenforge
