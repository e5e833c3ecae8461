#include "linalg/dense/eigen/gsvd.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "core/blas/lapack_eigen.hpp"
#include "core/error.hpp"
#include "linalg/dense/eigen/pencil_errors.hpp"

namespace eigenforge::eigen {
namespace {

/// The triangle R, from where ggsvd leaves it.
template <class T>
Dense<T> gather_triangle(In<T> a, In<T> b, lapack::PairRanks ranks) {
  const Index rank = ranks.stacked;
  Dense<T> r(rank, rank);
  for (Index j = 0; j < rank; ++j) {
    const Index column = a.cols - rank + j;
    for (Index i = 0; i <= j; ++i)
      r(i, j) = i < a.rows ? a(i, column) : b(i - (rank - ranks.of_b), column);
  }
  return r;
}

/// The angles move by the relative backward error times the condition of the stack, which is R's.
template <class T>
double angle_error(In<T> r, Index longest_side) {
  if (r.empty()) return 0;
  Dense<T> work = copy_of<T>(r);
  Reals values(r.rows);
  lapack::gesdd<T>(work, values.data(), {}, {});
  // The rank decisions drop up to longest_side epsilon of the norm.
  const double dropped = static_cast<double>(longest_side) * kEpsilon;
  return (backward_error(longest_side) + dropped) * frobenius_norm<T>(r) / values.back();
}

/// Sorts the columns that both A and B act on by falling value.
template <class T>
void sort_columns(Index first, Index end, Reals& cosines, Reals& sines, Gsvd<T>& result) {
  const auto exchange = [](Dense<T>& matrix, Index i, Index j) {
    std::swap_ranges(matrix.column(i), matrix.column(i) + matrix.rows(), matrix.column(j));
  };
  for (Index i = first; i < end; ++i) {
    Index best = i;
    for (Index j = i + 1; j < end; ++j) {
      if (cosines[j] / sines[j] > cosines[best] / sines[best]) best = j;
    }
    if (best == i) continue;
    std::swap(cosines[i], cosines[best]);
    std::swap(sines[i], sines[best]);
    exchange(result.u, i, best);
    exchange(result.x, i, best);
    exchange(result.v, i - first, best - first);
  }
}

}  // namespace

template <class T>
Gsvd<T> gsvd(In<T> a, In<T> b) {
  const Index n = a.cols;
  Dense<T> unit_a = copy_of<T>(a);
  Dense<T> unit_b = copy_of<T>(b);
  const int a_exponent = normalize<T>(unit_a);
  const int b_exponent = normalize<T>(unit_b);
  Gsvd<T> result;
  result.u = Dense<T>(a.rows, a.rows);
  result.v = Dense<T>(b.rows, b.rows);
  Dense<T> q(n, n);
  Reals cosines(n);
  Reals sines(n);
  const lapack::PairRanks ranks =
      lapack::ggsvd<T>(unit_a, unit_b, cosines.data(), sines.data(), result.u, result.v, q);
  const Index rank = ranks.stacked;
  const Index infinite = rank - ranks.of_b;
  const Dense<T> r = gather_triangle<T>(unit_a, unit_b, ranks);
  result.x = blas::product<T>(q.view().column_range(n - rank, rank), Op::kPlain, r, Op::kAdjoint);
  sort_columns(infinite, std::min(a.rows, rank), cosines, sines, result);

  const double chordal = angle_error<T>(r, std::max({a.rows, b.rows, n}));
  result.c = Matrix(a.rows, rank);
  result.s = Matrix(b.rows, rank);
  for (Index j = 0; j < rank; ++j) {
    const double value = shifted(cosines[j] / sines[j], a_exponent - b_exponent);
    if (cosines[j] > 0 && sines[j] > 0 && !std::isnormal(value)) {
      throw Error(ErrorCode::kOverflow,
                  "a generalized singular value is outside the range of a double; rescale a or b");
    }
    result.values.push_back(value);
    // Values that the shapes or the rank of B force to be 0 or infinite have no error.
    const bool is_forced = j < infinite || j >= a.rows || (value == 0 && max_abs<T>(a) == 0);
    result.errors.push_back(is_forced ? 0
                                      : shifted(absolute_error(cosines[j], sines[j], chordal),
                                                a_exponent - b_exponent));

    // Undoing the two normalizations stretches (cosine, sine); X takes up its new length.
    const int exponent = value > 1 ? a_exponent : b_exponent;
    const double cosine = shifted(cosines[j], a_exponent - exponent);
    const double sine = shifted(sines[j], b_exponent - exponent);
    const double length = std::hypot(cosine, sine);
    if (j < a.rows) result.c(j, j) = cosine / length;
    if (j >= infinite) result.s(j - infinite, j) = sine / length;
    const View<T> column = result.x.view().column_range(j, 1);
    scale<T>(nullptr, column, &length, column);
    denormalize<T>(column, exponent, "the factor x");
  }
  return result;
}

EF_INSTANTIATE(gsvd);

}  // namespace eigenforge::eigen
