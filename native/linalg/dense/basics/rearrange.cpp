#include "linalg/dense/basics/rearrange.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace eigenforge {
namespace {

void require_inside(const int* indices, Index count, Index length) {
  if (std::any_of(indices, indices + count, [&](int k) { return k < 0 || k >= length; }))
    throw Error(ErrorCode::kInvalidArgument, "an index is outside the matrix");
}

}  // namespace

template <class T>
void gather(In<T> a, const int* rows, const int* cols, Out<T> target) {
  require_inside(rows, target.rows, a.rows);
  require_inside(cols, target.cols, a.cols);
  for (Index j = 0; j < target.cols; ++j) {
    for (Index i = 0; i < target.rows; ++i) target(i, j) = a(rows[i], cols[j]);
  }
}

template <class T>
void copy_triangle(In<T> a, Triangle triangle, Index offset, Out<T> target) {
  if (a.empty()) return;
  const bool upper = triangle == Triangle::kUpper;
  for (Index j = 0; j < a.cols; ++j) {
    const Index first = upper ? 0 : std::clamp<Index>(j - offset, 0, a.rows);
    const Index end = upper ? std::clamp<Index>(j - offset + 1, 0, a.rows) : a.rows;
    std::copy(a.column(j) + first, a.column(j) + end, target.column(j) + first);
  }
}

EF_INSTANTIATE(gather);
EF_INSTANTIATE(copy_triangle);

}  // namespace eigenforge
