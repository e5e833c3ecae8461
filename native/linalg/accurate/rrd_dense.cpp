#include <algorithm>

#include "core/blas/blas.hpp"
#include "core/entrywise.hpp"
#include "linalg/accurate/rrd.hpp"
#include "linalg/dense/condition.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/pivot_block.hpp"
#include "linalg/dense/qr.hpp"
#include "linalg/dense/rank.hpp"
#include "linalg/dense/triangular_factors.hpp"

namespace eigenforge {
namespace {

// Past this, a pivot may be the rounding error of a dependence.
constexpr double kTrustedAmplification = 1e10;

/// From A[:, column_order] = X R, with R in packed form: d = |diag R|, up to the first zero, and Y
/// = D^-1 R P'.
template <class T>
Rrd<T> from_triangle(View<const T> a, const Dense<T>& x, View<const T> r, const int* row_order,
                     const int* column_order) {
  Index rank = 0;
  while (rank < std::min(r.rows, r.cols) && r(rank, rank) != T(0)) ++rank;
  Rrd<T> rrd{copy_of<T>(x.view().column_range(0, rank)),
             {},
             Dense<T>(rank, r.cols),
             elimination_amplification<T>(a, r.column_range(0, rank), row_order, column_order)};
  Buffer<double> pivots(rank);
  for (Index k = 0; k < rank; ++k) rrd.d.emplace_back(pivots[k] = std::abs(r(k, k)));
  for (Index j = 0; j < r.cols; ++j) {
    for (Index k = 0; k < std::min(j + 1, rank); ++k)
      rrd.y(k, column_order[j]) = r(k, j) / pivots[k];
  }
  return rrd;
}

template <class T>
Rrd<T> adjoint_rrd(Rrd<T> rrd) {
  return {adjoint_of<T>(rrd.y), std::move(rrd.d), adjoint_of<T>(rrd.x), rrd.amplification};
}

/// Of any shape, but without a decision on the rank.
template <class T>
Rrd<T> by_qr(View<const T> a) {
  if (a.rows < a.cols) return adjoint_rrd(by_qr<T>(adjoint_of<T>(a)));
  const Qr<T> qr(a, Pivoting::kComplete);
  Rrd<T> rrd = from_triangle<T>(a, qr->q(a.cols), qr->packed, qr->row_order, qr->column_order);
  rrd.from_qr = true;
  return rrd;
}

template <class T>
Rrd<T> by_qr_with_rank(View<const T> a) {
  const Index full = std::min(a.rows, a.cols);
  Rrd<T> rrd = by_qr(a);
  if (rrd.rank() == full && rrd.amplification < kTrustedAmplification) return rrd;
  const RevealedRank revealed = reveal_rank<T>(a);
  if (revealed.rank == full) {
    if (rrd.rank() < full) rrd.amplification = 1 / kEpsilon;  // Rounding wiped out a true pivot.
    return rrd;
  }

  // A = basis coefficients = X1 (D1 Y1 coefficients), and the bracket has full row rank.
  const Skeleton<T> skeleton = skeleton_of<T>(a, revealed);
  Rrd<T> outer = by_qr<T>(skeleton.basis);
  Buffer<double> pivots(outer.rank());
  for (Index k = 0; k < outer.rank(); ++k) pivots[k] = outer.d[k].value();
  scale<T>(pivots.data(), outer.y, nullptr, outer.y);
  Rrd<T> inner = by_qr<T>(blas::product<T>(outer.y, Op::kPlain, skeleton.coefficients, Op::kPlain));
  inner.x = blas::product<T>(outer.x, Op::kPlain, inner.x, Op::kPlain);
  inner.from_qr = false;
  inner.amplification += outer.amplification + revealed.condition;
  return inner;
}

template <class T>
Dense<T> unordered_l(const TriangularFactors<T>& factors, Index columns) {
  Dense<T> l(factors.packed.rows, columns);
  factors.form_l(l);
  Dense<T> x(l.rows(), columns);
  scatter_rows<T>(l, factors.row_order, x);
  return x;
}

template <class T>
Rrd<T> by_lu(View<const T> a, const Progress& progress) {
  const OwnedFactors<T> lu(a, FactorMethod::kLuComplete, progress);
  return from_triangle<T>(a, unordered_l(*lu, lu.columns()), lu->packed, lu->row_order,
                          lu->column_order);
}

/// A = X diag(d) X*. One rotation diagonalizes each 2 x 2 pivot, and turns its two columns of L.
template <class T>
Rrd<T> by_symmetric_elimination(View<const T> a, FactorMethod method, const Progress& progress,
                                std::vector<int>* order) {
  const OwnedFactors<T> factors(a, method, progress);
  const View<T> packed = factors->packed;
  Dense<T> x = unordered_l(*factors, factors.columns());
  std::vector<int> pivot_order(factors->row_order, factors->row_order + a.rows);
  std::vector<Scale> d;
  for (Index k = 0; k < factors.columns(); ++k) {
    const double pivot = std::real(packed(k, k));
    if (!factors->is_ldl()) {
      for (Index i = 0; i < a.rows; ++i) x(i, k) /= pivot;
      d.push_back(Scale(pivot) * Scale(pivot));
    } else if (factors->subdiagonal[k] != T(0)) {
      const auto [first, second] =
          PivotBlock<T>{pivot, factors->subdiagonal[k], std::real(packed(k + 1, k + 1))}
              .eigenpairs();
      for (Index i = 0; i < a.rows; ++i) {
        const T left = x(i, k);
        x(i, k) = left * first.vector[0] + x(i, k + 1) * first.vector[1];
        x(i, k + 1) = left * second.vector[0] + x(i, k + 1) * second.vector[1];
      }
      d.insert(d.end(), {Scale(first.value), Scale(second.value)});
      ++k;
      pivot_order[k] = ~pivot_order[k];
    } else if (pivot != 0) {
      d.emplace_back(pivot);
    }
  }
  if (order != nullptr) *order = pivot_order;
  const View<T> kept = x.view().column_range(0, std::ssize(d));

  // L and D L*, as an unsymmetric elimination in this order would have left them.
  Dense<T> triangle(a.rows, kept.cols);
  for (Index k = 0; k < kept.cols; ++k) {
    const double root = factors->is_ldl() ? 1 : std::real(packed(k, k));
    triangle(k, k) = d[k].value();
    for (Index i = k + 1; i < a.rows; ++i) triangle(i, k) = packed(i, k) / root;
    for (Index j = k + 1; j < kept.cols; ++j)
      triangle(k, j) = d[k].value() * conjugate(triangle(j, k));
  }
  return {copy_of<T>(kept), std::move(d), adjoint_of<T>(kept),
          elimination_amplification<T>(a, triangle, factors->row_order, factors->row_order)};
}

}  // namespace

template <class T>
Rrd<T> decompose_dense(In<T> a, RrdMethod method, const Progress& progress,
                       std::vector<int>* order) {
  const int centre = examine<T>(a).centre;
  const Dense<T> matrix = centred<T>(a, centre);
  const FactorMethod symmetric =
      method == RrdMethod::kCholesky ? FactorMethod::kCholeskyPivoted : FactorMethod::kBunchParlett;
  Rrd<T> rrd = method == RrdMethod::kQr ? by_qr_with_rank<T>(matrix)
               : method == RrdMethod::kLu
                   ? by_lu<T>(matrix, progress)
                   : by_symmetric_elimination<T>(matrix, symmetric, progress, order);
  for (Scale& pivot : rrd.d) pivot = pivot * Scale(1, centre);
  return rrd;
}

EF_INSTANTIATE(decompose_dense);

}  // namespace eigenforge
