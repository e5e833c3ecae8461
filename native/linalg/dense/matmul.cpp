#include "linalg/dense/matmul.hpp"

#include <algorithm>

#include "core/blas/blas.hpp"
#include "core/entrywise.hpp"
#include "core/threads.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge {
namespace {

constexpr Index kLargestTiledSide = 96;

// A large product is a sum of calls over slices of the inner dimension, so that an abort, a spawn
// or an exit waits for a fraction of a second. OpenBLAS slices that dimension anyway: this costs
// nothing.
constexpr double kFlopsPerCallAndThread = 4e9;
constexpr Index kSliceUnit = 384;

}  // namespace

template <class T>
void matmul(In<T> a, In<T> b, Out<T> c, Progress& progress) {
  const auto require_finite_inputs = [&] {
    require_finite(as_real(a), "a", kParts<T>);
    require_finite(as_real(b), "b", kParts<T>);
  };
  if (c.empty()) return require_finite_inputs();
  progress.set_total(a.cols);
  if (a.cols == 0) {
    fill<T>(c, 0);
  } else if (!kIsComplex<T> && std::max({c.rows, c.cols, a.cols}) <= kLargestTiledSide) {
    multiply_tiled(as_real(a), Coefficients::of(as_real(b)), Into::kAssign, as_real(c));
    progress.advance(a.cols);
  } else {
    const double flops_per_index = 2 * static_cast<double>(c.rows) * static_cast<double>(c.cols);
    const Index slice =
        round_up(1 + static_cast<Index>(kFlopsPerCallAndThread * thread_budget() / flops_per_index),
                 kSliceUnit);
    for (Index first = 0; first < a.cols; first += slice) {
      const Index count = std::min(slice, a.cols - first);
      blas::gemm<T>(1, a.column_range(first, count), Op::kPlain, b.row_range(first, count),
                    Op::kPlain, first == 0 ? 0 : 1, c);
      progress.advance(count);
    }
  }
  // A NaN or an infinity anywhere in A or B reaches C, so one pass usually does for all three.
  if (!std::isnan(max_abs<T>(c))) return;
  require_finite_inputs();
  require_no_overflow<T>(c, "the product");
}

EF_INSTANTIATE(matmul);

}  // namespace eigenforge
