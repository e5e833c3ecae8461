#include "linalg/dense/exact_product.hpp"

#include <array>

#include "core/exact_sum.hpp"
#include "core/threads.hpp"

namespace eigenforge {

template <class T>
void exact_residual(In<T> b1, In<T> b2, In<T> a, Op op, In<T> x, Out<T> c,
                    const Progress& progress) {
  // Eight rows at once use whole cache lines of A, and their sums do not wait for one another.
  constexpr Index kRows = 8;
  constexpr Index kTermsWorthThreads = 100000;
  const Index strips = ceil_div(c.rows, kRows);
  const int threads = c.rows * c.cols > kTermsWorthThreads / (x.rows + 1) ? thread_budget() : 1;
  parallel_for(strips * c.cols, threads, [&](Index task) {
    progress.throw_if_cancelled();
    const Index top = task / c.cols * kRows;
    const Index j = task % c.cols;
    const Index rows = std::min(kRows, c.rows - top);
    std::array<ExactSumOf<T>, kRows> sums;
    for (Index k = 0; k < x.rows; ++k) {
      const T factor = -x(k, j);
      for (Index i = 0; i < rows; ++i)
        sums[i].add_product(op == Op::kPlain ? a(top + i, k) : conjugate(a(k, top + i)), factor);
    }
    for (Index i = 0; i < rows; ++i) {
      if (!b1.empty()) sums[i].add(b1(top + i, j));
      if (!b2.empty()) sums[i].add(-b2(top + i, j));
      c(top + i, j) = sums[i].take();
    }
  });
}

EF_INSTANTIATE(exact_residual);

}  // namespace eigenforge
