#include "linalg/dense/basics/echelon.hpp"

#include <algorithm>

#include "core/entrywise.hpp"
#include "linalg/dense/basics/exponents.hpp"

namespace eigenforge {
namespace {

/// Scales rows, which leaves the echelon form as it is, then column j by 2^-exponents[j].
template <class T>
void equilibrate_in_place(Out<T> a, Buffer<int>& exponents) {
  const Buffer<double> row_norms = max_norms<T>(a).rows;
  for (Index j = 0; j < a.cols; ++j) {
    exponents[j] = kZeroExponent;
    for (Index i = 0; i < a.rows; ++i) {
      if (a(i, j) != T{0})
        exponents[j] = std::max(exponents[j], exponent_of(a(i, j)) - exponent_of(row_norms[i]));
    }
    for (Index i = 0; i < a.rows; ++i)
      a(i, j) = shifted(a(i, j), -exponent_of(row_norms[i]) - exponents[j]);
  }
}

/// What is left of a column is itself minus a combination of the pivot columns, all of size 1, so
/// its rounding noise grows with the coefficients, which stand in its first `rank` rows.
template <class T>
double noise_level(const T* column, Index rank, Index longest_side) {
  double weight = 1;
  for (Index i = 0; i < rank; ++i) weight += largest_part(column[i]);
  return 4 * static_cast<double>(longest_side) * kEpsilon * weight;
}

/// Turns the first column into the unit vector e_row, taking the pivot from row `from`.
template <class T>
void eliminate(Out<T> a, Index row, Index from) {
  T* pivot_column = a.column(0);
  std::swap(pivot_column[row], pivot_column[from]);
  for (Index j = 1; j < a.cols; ++j) {
    T* column = a.column(j);
    std::swap(column[row], column[from]);
    if (column[row] == T{0}) continue;
    const T factor = quotient(column[row], pivot_column[row]);
    for (Index i = 0; i < a.rows; ++i) column[i] -= factor * pivot_column[i];
    column[row] = factor;
  }
  std::fill_n(pivot_column, a.rows, T{0});
  pivot_column[row] = 1;
}

}  // namespace

template <class T>
std::vector<Index> reduce_to_echelon(In<T> a, std::optional<double> tolerance, Out<T> reduced,
                                     Progress& progress) {
  std::vector<Index> pivots;
  if (a.empty()) return pivots;
  copy<T>(a, reduced);
  Buffer<int> exponents(a.cols);
  if (!tolerance) equilibrate_in_place<T>(reduced, exponents);

  progress.set_total(a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    require_no_overflow<T>(reduced.column_range(j, 1), "an entry met in the elimination");
    const Index rank = std::ssize(pivots);
    T* column = reduced.column(j);
    T* end = column + a.rows;
    const T* best = std::max_element(column + rank, end,
                                     [](T x, T y) { return largest_part(x) < largest_part(y); });
    const double limit = tolerance.value_or(noise_level(column, rank, std::max(a.rows, a.cols)));
    if (best != end && std::abs(*best) > limit) {
      eliminate<T>(reduced.column_range(j, a.cols - j), rank, best - column);
      pivots.push_back(j);
    } else {
      std::fill(column + rank, end, T{0});
      // Adding zero turns -0 into 0.
      for (Index i = 0; i < rank; ++i)
        column[i] = shifted(column[i], exponents[j] - exponents[pivots[i]]) + T{0};
    }
    progress.advance();
  }
  require_no_overflow<T>(reduced, "an entry of the echelon form");
  return pivots;
}

EF_INSTANTIATE(reduce_to_echelon);

}  // namespace eigenforge
