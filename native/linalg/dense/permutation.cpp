#include "linalg/dense/permutation.hpp"

#include <algorithm>

namespace eigenforge {

template <class T>
void gather_rows(In<T> source, const int* order, Out<T> target) {
  for (Index j = 0; j < target.cols; ++j) {
    for (Index i = 0; i < target.rows; ++i) target(i, j) = source(order[i], j);
  }
}

template <class T>
void scatter_rows(In<T> source, const int* order, Out<T> target) {
  for (Index j = 0; j < source.cols; ++j) {
    for (Index i = 0; i < source.rows; ++i) target(order[i], j) = source(i, j);
  }
}

template <class T>
void gather_columns(In<T> source, const int* order, Out<T> target) {
  if (target.empty()) return;
  for (Index j = 0; j < target.cols; ++j)
    std::copy_n(source.column(order[j]), target.rows, target.column(j));
}

EF_INSTANTIATE(gather_rows);
EF_INSTANTIATE(scatter_rows);
EF_INSTANTIATE(gather_columns);

int permutation_sign(const int* order, Index count) {
  Buffer<bool> visited(count);
  int sign = 1;
  for (Index start = 0; start < count; ++start) {
    if (visited[start]) continue;
    for (Index i = order[start]; i != start; i = order[i]) {
      visited[i] = true;
      sign = -sign;
    }
  }
  return sign;
}

}  // namespace eigenforge
