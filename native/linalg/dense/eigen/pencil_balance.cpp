#include "linalg/dense/eigen/pencil_balance.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace eigenforge::eigen {
namespace {

constexpr int kMostSweeps = 200;
constexpr double kLargestExponent = 900;

/// The binary logarithms of the entries of A and B, as corrected by a shift for each row, each
/// column and each matrix. Logarithms cannot overflow, however wide the range.
class Logarithms {
 public:
  enum Axis : std::uint8_t { kRow, kColumn, kMatrix };

  template <class T>
  Logarithms(View<const T> a, View<const T> b) : shifts_{Reals(a.rows), Reals(a.rows), Reals(2)} {
    for (const int matrix : {0, 1}) {
      for (int j = 0; j < a.cols; ++j) {
        for (int i = 0; i < a.rows; ++i) {
          const double size = largest_part((matrix == 0 ? a : b)(i, j));
          if (size > 0) entries_.push_back({{i, j, matrix}, static_cast<float>(std::log2(size))});
        }
      }
    }
  }

  /// Brings the mean logarithm of each line to 0. This least-squares fit undoes any scaling, but
  /// gives a negligible entry as much say as a large one. Returns the largest change.
  double center_means(Axis axis) {
    Reals sums(shifts_[axis].size());
    Reals counts(sums.size());
    for (const Entry& entry : entries_) {
      sums[entry.place[axis]] += corrected(entry);
      ++counts[entry.place[axis]];
    }
    for (Index k = 0; k < std::ssize(sums); ++k) sums[k] /= std::max(1.0, counts[k]);
    return subtract(axis, sums);
  }

  /// Brings the sum of each line to 1, which heeds the entries that matter.
  double equalize_sums(Axis axis) {
    Reals logs = largest_along(axis);
    Reals sums(logs.size());
    for (const Entry& entry : entries_)
      sums[entry.place[axis]] += std::exp2(corrected(entry) - logs[entry.place[axis]]);
    for (Index k = 0; k < std::ssize(sums); ++k) logs[k] += std::log2(std::max(1.0, sums[k]));
    return subtract(axis, logs);
  }

  void normalize_matrices() { subtract(kMatrix, largest_along(kMatrix)); }

  /// Rounds the shifts of rows and columns to exponents that a double can hold.
  void round() {
    for (const Axis axis : {kRow, kColumn}) {
      const auto [least, most] = std::ranges::minmax(shifts_[axis]);
      for (double& shift : shifts_[axis])
        shift =
            std::clamp(std::round(shift - (least + most) / 2), -kLargestExponent, kLargestExponent);
    }
    normalize_matrices();
  }

  int exponent(Axis axis, Index k) const { return static_cast<int>(shifts_[axis][k]); }

 private:
  struct Entry {
    std::array<int, 3> place;
    float log;
  };

  double corrected(const Entry& entry) const {
    return entry.log + shifts_[kRow][entry.place[kRow]] + shifts_[kColumn][entry.place[kColumn]] +
           shifts_[kMatrix][entry.place[kMatrix]];
  }

  /// 0 for a line of zeros.
  Reals largest_along(Axis axis) const {
    Reals largest(shifts_[axis].size(), -kInfinity);
    for (const Entry& entry : entries_)
      largest[entry.place[axis]] = std::max(largest[entry.place[axis]], corrected(entry));
    std::ranges::replace(largest, -kInfinity, 0.0);
    return largest;
  }

  double subtract(Axis axis, Reals changes) {
    for (Index k = 0; k < std::ssize(changes); ++k) shifts_[axis][k] -= changes[k];
    return max_abs(as_column(changes));
  }

  std::vector<Entry> entries_;
  std::array<Reals, 3> shifts_;
};

void fit(Logarithms& logs) {
  using enum Logarithms::Axis;
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    double change = 0;
    for (const auto axis : {kMatrix, kRow, kColumn}) change += logs.center_means(axis);
    if (change < 0.01) break;
  }
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    double change = 0;
    for (const auto axis : {kRow, kColumn}) change += logs.equalize_sums(axis);
    if (change < 0.25) break;
  }
  logs.round();
}

}  // namespace

template <class T>
bool is_unbalanced(In<T> a, In<T> b) {
  constexpr double kTolerableSpread = 1000;
  const auto is_spread = [](const Buffer<double>& norms) {
    const double least_allowed = std::ranges::max(norms) / kTolerableSpread;
    return std::ranges::any_of(norms,
                               [&](double norm) { return norm > 0 && norm < least_allowed; });
  };
  return !a.empty() && std::ranges::any_of(std::array{a, b}, [&](In<T> matrix) {
    const MaxNorms norms = max_norms<T>(matrix);
    return is_spread(norms.rows) || is_spread(norms.columns);
  });
}

template <class T>
PencilScaling scale_pencil(Out<T> a, Out<T> b, bool balance) {
  using enum Logarithms::Axis;
  const Index n = a.rows;
  PencilScaling scaling{.rows = Reals(n, 1), .columns = Reals(n, 1)};
  if (balance) {
    Logarithms logs(static_cast<In<T>>(a), static_cast<In<T>>(b));
    fit(logs);
    scaling.a_exponent = -logs.exponent(kMatrix, 0);
    scaling.b_exponent = -logs.exponent(kMatrix, 1);
    for (Index j = 0; j < n; ++j) {
      scaling.rows[j] = shifted(1.0, logs.exponent(kRow, j));
      scaling.columns[j] = shifted(1.0, logs.exponent(kColumn, j));
      for (Index i = 0; i < n; ++i) {
        const int exponent = logs.exponent(kRow, i) + logs.exponent(kColumn, j);
        a(i, j) = shifted(a(i, j), exponent - scaling.a_exponent);
        b(i, j) = shifted(b(i, j), exponent - scaling.b_exponent);
      }
    }
  }
  scaling.a_exponent += normalize<T>(a);
  scaling.b_exponent += normalize<T>(b);
  return scaling;
}

EF_INSTANTIATE(is_unbalanced);
EF_INSTANTIATE(scale_pencil);

}  // namespace eigenforge::eigen
