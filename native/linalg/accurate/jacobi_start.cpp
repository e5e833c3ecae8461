#include "linalg/accurate/jacobi_start.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/scaling.hpp"

namespace eigenforge {

namespace {

/// Turns a run of columns, and the same columns of `rotation`, leaving the largest first.
template <class T>
void diagonalize_run(View<T> run, Index positives, View<T> rotation) {
  constexpr Index kShortestRun = 64;
  const double largest = max_abs<T>(run);
  if (run.cols < kShortestRun || largest == 0) return;
  const Dense<T> scaled = centred<T>(run, std::ilogb(largest));
  const View<const T> plus = scaled.view().row_range(0, positives);
  const View<const T> minus = scaled.view().row_range(positives, run.rows - positives);
  Dense<T> gram = blas::product<T>(plus, Op::kAdjoint, plus, Op::kPlain);
  blas::gemm<T>(-1, minus, Op::kAdjoint, minus, Op::kPlain, 1, gram);
  Buffer<double> values(run.cols);
  lapack::heevd<T>(gram, values.data(), true);

  std::vector<int> order(run.cols);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int k) { return -std::abs(values[k]); });
  Dense<T> vectors(run.cols, run.cols);
  gather_columns<T>(gram, order.data(), vectors);
  for (const View<T> columns : {run, rotation})
    copy<T>(blas::product<T>(columns, Op::kPlain, vectors, Op::kPlain), columns);
}

}  // namespace

template <class T>
Dense<T> start_jacobi(Out<T> w, Index positives) {
  // Squaring loses twice the spread, which still leaves a third of the digits.
  constexpr double kWidestSpread = 0x1p17;
  const Buffer<double> sizes = max_norms<T>(w).columns;
  std::vector<Index> cuts{0};
  while (cuts.back() < w.cols) {
    Index end = cuts.back();
    for (double least = sizes[end], most = least; end < w.cols; ++end) {
      least = std::min(least, sizes[end]);
      most = std::max(most, sizes[end]);
      if (most / kWidestSpread > least) break;
    }
    cuts.push_back(end);
  }

  Dense<T> rotation(w.cols, w.cols);
  set_identity<T>(rotation);
  const auto turn = [&](Index first, Index end) {
    diagonalize_run<T>(w.column_range(first, end - first), positives,
                       rotation.view().column_range(first, end - first));
  };
  for (std::size_t k = 1; k < cuts.size(); ++k) turn(cuts[k - 1], cuts[k]);
  // Neighbours that a cut has parted meet in a run from middle to middle, if the sizes fall gently
  // there.
  for (std::size_t k = 1; k + 1 < cuts.size(); ++k) {
    const Index first = (cuts[k - 1] + cuts[k]) / 2;
    const Index end = (cuts[k] + cuts[k + 1]) / 2;
    const auto [least, most] = std::minmax_element(&sizes[first], &sizes[end]);
    if (first < end && *most / (8 * kWidestSpread) <= *least) turn(first, end);
  }
  return rotation;
}

EF_INSTANTIATE(start_jacobi);

}  // namespace eigenforge
