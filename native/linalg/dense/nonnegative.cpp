#include "linalg/dense/nonnegative.hpp"

#include <algorithm>

#include "core/blas/blas.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/qr.hpp"

namespace eigenforge {
namespace {

/// Q' [A b], rotated so that the columns of the support form an upper triangle. It is stored
/// transposed, since rotations combine its rows.
class ActiveSet {
 public:
  ActiveSet(ConstMatrixView a, const double* b) : n_(a.cols), x_(a.cols) {
    Matrix joined(a.rows, n_ + 1);
    for (Index j = 0; j <= n_; ++j) {
      const double* column = j < n_ ? a.column(j) : b;
      const double norm = norm2(column, a.rows);
      for (Index i = 0; i < a.rows && norm > 0; ++i) joined(i, j) = column[i] / norm;
    }
    rows_ = transpose_of(Qr<>(joined, Pivoting::kComplete)->r(std::min(a.rows, n_ + 1)));
  }

  const std::vector<int>& support() const { return support_; }

  /// Admits the unknown along which the residual falls fastest. False at the optimum.
  bool admit_best() {
    constexpr double kNoise = 8 * kEpsilon;
    const auto size = std::ssize(support_);
    const ConstMatrixView rest = rows_.view().column_range(size, rows_.cols() - size);
    Matrix slopes = blas::product(rest, Op::kPlain, rest.row_range(n_, 1), Op::kAdjoint);
    Buffer<double> squares(n_ + 1);
    row_sums_of_squares(rest, squares.data());
    int best = -1;
    for (int j = 0; j < n_; ++j) {
      // What is left of the column, and of b along it, must both be more than rounding.
      const double length = std::sqrt(squares[j]);
      if (length > 100 * kNoise && slopes(j, 0) > kNoise * (length + std::sqrt(squares[n_])) &&
          (best < 0 || slopes(j, 0) > slopes(best, 0)))
        best = j;
    }
    if (best < 0) return false;
    for (Index i = rows_.cols() - 1; i > size; --i) annihilate(best, i);
    support_.push_back(best);
    return true;
  }

  /// Moves towards the free optimum on the support, dropping each unknown that reaches zero first.
  void settle() {
    for (;;) {
      const std::vector<double> target = free_optimum();
      double step = 1;
      Index blocking = -1;
      for (Index k = 0; k < std::ssize(support_); ++k) {
        const double x = x_[support_[k]];
        if (target[k] > 0) continue;
        const double reach = x > 0 ? x / (x - target[k]) : 0;
        if (reach > step) continue;
        step = reach;
        blocking = k;
      }
      for (Index k = 0; k < std::ssize(support_); ++k)
        x_[support_[k]] += step * (target[k] - x_[support_[k]]);
      if (blocking < 0) return;
      x_[support_[blocking]] = 0;
      support_.erase(support_.begin() + blocking);
      for (Index k = blocking; k < std::ssize(support_); ++k) annihilate(support_[k], k + 1);
    }
  }

 private:
  /// Zeroes entry i of a column against entry i - 1, by a Givens rotation of those two rows.
  void annihilate(Index column, Index i) {
    double* upper = rows_.column(i - 1);
    double* lower = rows_.column(i);
    if (lower[column] == 0) return;
    const double length = std::hypot(upper[column], lower[column]);
    const double cosine = upper[column] / length;
    const double sine = lower[column] / length;
    for (Index j = 0; j <= n_; ++j)
      upper[j] =
          cosine * upper[j] + sine * std::exchange(lower[j], cosine * lower[j] - sine * upper[j]);
    lower[column] = 0;
  }

  std::vector<double> free_optimum() const {
    std::vector<double> z(support_.size());
    for (Index i = std::ssize(z) - 1; i >= 0; --i) {
      double sum = rows_(n_, i);
      for (Index k = i + 1; k < std::ssize(z); ++k) sum -= rows_(support_[k], i) * z[k];
      z[i] = sum / rows_(support_[i], i);
    }
    return z;
  }

  Index n_;
  Matrix rows_;
  Buffer<double> x_;
  std::vector<int> support_;
};

}  // namespace

std::vector<int> nonnegative_support(ConstMatrixView a, const double* b, const Progress& progress) {
  if (a.empty()) return {};
  ActiveSet set(a, b);
  for (Index step = 0; set.admit_best(); ++step) {
    progress.throw_if_cancelled();
    if (step > 30 * a.cols)
      throw Error(ErrorCode::kNoConvergence,
                  "nonnegative least squares cycled; remove columns that nearly repeat others");
    set.settle();
  }
  return set.support();
}

}  // namespace eigenforge
