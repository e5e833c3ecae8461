#include "linalg/dense/complete_pivoting.hpp"

#include <algorithm>
#include <array>

#include "core/entrywise.hpp"
#include "core/threads.hpp"
#include "linalg/dense/pivot_block.hpp"

#define EF_KERNELS "linalg/dense/complete_pivoting.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {
namespace {

/// The matrix under elimination, with the largest entry of each column of its remainder.
template <class T>
class Remainder {
 public:
  explicit Remainder(View<const T> source)
      : a(copy_of<T>(source)), largest(source.cols), multipliers_(source.rows, 2 * kParts<T>) {}

  /// Entry i of the first or second column of multipliers. A complex l is kept beside i l, since
  /// c l = Re(c) l + Im(c) (i l) is then a real update.
  void set_multiplier(Index i, Index which, T value) {
    multipliers_(i, kParts<T> * which) = value;
    if constexpr (kIsComplex<T>) multipliers_(i, 2 * which + 1) = {-value.imag(), value.real()};
  }
  T multiplier(Index i, Index which) const { return multipliers_(i, kParts<T> * which); }

  /// Subtracts kRank columns of multipliers, times `coefficients`, from rows `first` on of column
  /// j.
  template <int kRank>
  void update_column(Index j, Index first, const std::array<T, kRank>& coefficients) {
    largest[j] = EF_DISPATCH(subtract_and_search<kRank * kParts<T>>)(
        as_real(a.view()).column(j), as_real(multipliers_.view()),
        reinterpret_cast<const double*>(coefficients.data()), kParts<T> * first);
  }

  /// Calls update(j) for the columns from `first` on, on threads if they hold enough `entries`.
  template <class Update>
  void update_columns(Index first, Index entries, const Update& update) {
    // Each step also drags the pivot's row and the diagonal from one core's cache to another's.
    constexpr Index kEntriesWorthAThread = 600000;
    const Index threads =
        std::clamp<Index>(kParts<T> * entries / kEntriesWorthAThread, 1, thread_budget());
    // Dealing the columns out in turn balances a triangle, and keeps each with one thread's cache.
    parallel_for(threads, static_cast<int>(threads), [&](Index thread) {
      for (Index j = first; j < a.cols(); ++j) {
        if (threads == 1 || j / kPadding % threads == thread) update(j);
      }
    });
  }

  Index largest_column(Index first) const {
    return std::max_element(largest.begin() + first, largest.end()) - largest.begin();
  }
  Index largest_row(Index j, Index first) const {
    const auto smaller = [](T x, T y) { return largest_part(x) < largest_part(y); };
    return std::max_element(a.column(j) + first, a.column(j) + a.rows(), smaller) - a.column(j);
  }

  Dense<T> a;
  Buffer<double> largest;

 private:
  Dense<T> multipliers_;
};

/// Exchanges index k with p > k in a Hermitian lower triangle, and in the rows of L to its left.
template <class T>
void exchange_symmetrically(Dense<T>& a, Index k, Index p, int* order) {
  if (k == p) return;
  std::swap(order[k], order[p]);
  for (Index j = 0; j < k; ++j) std::swap(a(k, j), a(p, j));
  std::swap(a(k, k), a(p, p));
  for (Index i = k + 1; i < p; ++i) a(i, k) = conjugate(std::exchange(a(p, i), conjugate(a(i, k))));
  a(p, k) = conjugate(a(p, k));
  std::swap_ranges(a.column(k) + p + 1, a.column(k) + a.rows(), a.column(p) + p + 1);
}

/// With C the kRank pivot columns at k and L = C E^-1 in the multipliers: remainder -= L C*.
template <int kRank, class T>
void eliminate_symmetrically(Remainder<T>& remainder, Index k) {
  Dense<T>& a = remainder.a;
  const Index next = k + kRank;
  remainder.update_columns(next, (a.rows() - next) * (a.rows() - next) / 2, [&](Index j) {
    std::array<T, kRank> coefficients;
    for (int r = 0; r < kRank; ++r) {
      coefficients[r] = conjugate(std::exchange(a(j, k + r), remainder.multiplier(j, r)));
      a(j, j) -= std::real(a(j, k + r) * coefficients[r]);
    }
    remainder.template update_column<kRank>(j, j + 1, coefficients);
  });
}

}  // namespace

template <class T>
void lu_with_complete_pivoting(Out<T> a, int* row_order, int* column_order,
                               const Progress& progress) {
  Remainder<T> remainder(a);
  Dense<T>& work = remainder.a;
  remainder.largest = max_norms<T>(a).columns;
  for (Index k = 0; k < std::min(a.rows, a.cols); ++k) {
    progress.throw_if_cancelled();
    const Index q = remainder.largest_column(k);
    if (remainder.largest[q] == 0) break;
    const Index p = remainder.largest_row(q, k);
    std::swap(row_order[k], row_order[p]);
    std::swap(column_order[k], column_order[q]);
    if (q != k) std::swap_ranges(work.column(k), work.column(k) + a.rows, work.column(q));
    for (Index j = 0; j < a.cols; ++j) std::swap(work(k, j), work(p, j));
    for (Index i = k + 1; i < a.rows; ++i) remainder.set_multiplier(i, 0, work(i, k) /= work(k, k));
    remainder.update_columns(k + 1, (a.rows - k) * (a.cols - k), [&](Index j) {
      remainder.template update_column<1>(j, k + 1, {work(k, j)});
    });
  }
  copy<T>(work, a);
}

template <class T>
void bunch_parlett(Out<T> a, T* subdiagonal, int* order, const Progress& progress) {
  const Index n = a.rows;
  Remainder<T> remainder(a);
  Dense<T>& work = remainder.a;
  for (Index j = 0; j < n; ++j) {
    work(j, j) = std::real(work(j, j));
    remainder.largest[j] = max_abs<T>(a.block(j + 1, j, n - j - 1, 1));
    subdiagonal[j] = 0;
  }
  for (Index k = 0; k < n;) {
    progress.throw_if_cancelled();
    Index diagonal = k;
    for (Index i = k + 1; i < n; ++i) {
      if (std::abs(std::real(work(i, i))) > std::abs(std::real(work(diagonal, diagonal))))
        diagonal = i;
    }
    const double pivot = std::real(work(diagonal, diagonal));
    const Index q = remainder.largest_column(k);
    const Index p = remainder.largest[q] > 0 ? remainder.largest_row(q, q + 1) : q;
    if (p == q || !(std::abs(pivot) < kDiagonalPivotShare * std::abs(work(p, q)))) {
      if (pivot == 0) break;
      exchange_symmetrically(work, k, diagonal, order);
      for (Index i = k + 1; i < n; ++i) remainder.set_multiplier(i, 0, work(i, k) / pivot);
      eliminate_symmetrically<1>(remainder, k);
      k += 1;
    } else {
      exchange_symmetrically(work, k, q, order);
      exchange_symmetrically(work, k + 1, p, order);
      subdiagonal[k] = std::exchange(work(k + 1, k), 0);
      // A row of C E^-1 solves a system with the transpose of E.
      const PivotBlock<T> transposed{std::real(work(k, k)), conjugate(subdiagonal[k]),
                                     std::real(work(k + 1, k + 1))};
      for (Index i = k + 2; i < n; ++i) {
        T first = work(i, k);
        T second = work(i, k + 1);
        transposed.solve(first, second);
        remainder.set_multiplier(i, 0, first);
        remainder.set_multiplier(i, 1, second);
      }
      eliminate_symmetrically<2>(remainder, k);
      k += 2;
    }
  }
  copy<T>(work, a);
}

EF_INSTANTIATE(lu_with_complete_pivoting);
EF_INSTANTIATE(bunch_parlett);

}  // namespace eigenforge
