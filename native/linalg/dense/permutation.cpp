#include "linalg/dense/permutation.hpp"

#include <algorithm>

namespace eigenforge {

void gather_rows(ConstMatrixView source, const int* order, MatrixView target) {
  for (Index j = 0; j < target.cols; ++j) {
    for (Index i = 0; i < target.rows; ++i) target(i, j) = source(order[i], j);
  }
}

void scatter_rows(ConstMatrixView source, const int* order, MatrixView target) {
  for (Index j = 0; j < source.cols; ++j) {
    for (Index i = 0; i < source.rows; ++i) target(order[i], j) = source(i, j);
  }
}

void gather_columns(ConstMatrixView source, const int* order, MatrixView target) {
  if (target.empty()) return;
  for (Index j = 0; j < target.cols; ++j)
    std::copy_n(source.column(order[j]), target.rows, target.column(j));
}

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
