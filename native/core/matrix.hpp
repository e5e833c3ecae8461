// Column-major matrices: views that borrow, and one owner.
#pragma once

#include <type_traits>

#include "core/index.hpp"
#include "core/memory.hpp"

namespace eigenforge {

/// Entry (i, j) is data[i + j * stride].
template <class T>
struct View {
  T* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index stride = 1;

  T& operator()(Index i, Index j) const { return data[i + j * stride]; }
  T* column(Index j) const { return data + j * stride; }
  bool empty() const { return rows == 0 || cols == 0; }

  View block(Index row, Index col, Index row_count, Index col_count) const {
    return {data + row + col * stride, row_count, col_count, stride};
  }
  View row_range(Index first, Index count) const { return block(first, 0, count, cols); }
  View column_range(Index first, Index count) const { return block(0, first, rows, count); }

  operator View<const T>() const
    requires(!std::is_const_v<T>)
  {
    return {data, rows, cols, stride};
  }
};

using MatrixView = View<double>;
using ConstMatrixView = View<const double>;

/// Doubles in the widest SIMD vector, and in a cache line.
constexpr Index kPadding = 8;

/// An owned matrix, zero at first. Both dimensions are padded with zeros to a multiple of kPadding,
/// so a kernel may work on whole vectors if it keeps those zeros. The stride is an odd number of
/// cache lines: with a power of two, a row would fall into a few cache sets.
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index cols)
      : rows_(rows),
        cols_(cols),
        stride_(stride_for(rows)),
        storage_(stride_ * round_up(cols, kPadding)) {}

  static double bytes(Index rows, Index cols) {
    return static_cast<double>(stride_for(rows)) * static_cast<double>(round_up(cols, kPadding)) *
           sizeof(double);
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double& operator()(Index i, Index j) { return storage_[i + j * stride_]; }
  double operator()(Index i, Index j) const { return storage_[i + j * stride_]; }
  double* column(Index j) { return storage_.data() + j * stride_; }
  const double* column(Index j) const { return storage_.data() + j * stride_; }

  MatrixView view() { return {storage_.data(), rows_, cols_, stride_}; }
  ConstMatrixView view() const { return {storage_.data(), rows_, cols_, stride_}; }
  operator MatrixView() { return view(); }
  operator ConstMatrixView() const { return view(); }

  /// The matrix together with its zero padding.
  MatrixView padded() {
    return {storage_.data(), round_up(rows_, kPadding), round_up(cols_, kPadding), stride_};
  }

 private:
  static Index stride_for(Index rows) {
    const Index lines = ceil_div(rows, kPadding);
    return (lines % 2 == 0 ? lines + 1 : lines) * kPadding;
  }

  Index rows_ = 0;
  Index cols_ = 0;
  Index stride_ = 1;
  Buffer<double> storage_;
};

}  // namespace eigenforge
