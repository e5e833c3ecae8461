#include "linalg/accurate/jacobi.hpp"

#include <algorithm>
#include <array>

#include "core/entrywise.hpp"
#include "core/threads.hpp"
#include "linalg/dense/pivot_block.hpp"

namespace eigenforge {
namespace {

/// x += cosine_minus_one x + into_x y, and y += cosine_minus_one y + into_y x.
struct Rotation {
  double cosine_minus_one;
  double into_x;
  double into_y;
};

}  // namespace
}  // namespace eigenforge

#define EF_KERNELS "linalg/accurate/jacobi.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {
namespace {

constexpr int kMostSweeps = 60;

/// A stretch of every stored column. Complex entries lie as all real parts and then all imaginary
/// ones, so that the real kernels serve both scalars.
struct Segment {
  Index offset;
  Index part_length;
};

struct Column {
  double* data;
  int exponent;
  double squares;         ///< Of the stored entries.
  double signed_squares;  ///< The same under J.
  int last_rotated;       ///< In which sweep.

  Scale product() const { return Scale(signed_squares, 2.0 * exponent); }
};

template <class T>
class Sweeper {
 public:
  Sweeper(View<const T> w, Index positives, bool accumulate)
      : rows_(w.rows),
        positives_(positives),
        plus_{0, round_up(positives, kPadding)},
        minus_{end_of(plus_), round_up(w.rows - positives, kPadding)},
        basis_{end_of(minus_), accumulate ? round_up(w.cols, kPadding) : 0},
        storage_(end_of(basis_), w.cols),
        tolerance_(kEpsilon * std::max(2.0, std::sqrt(static_cast<double>(w.rows)) / 2)) {
    for (Index j = 0; j < w.cols; ++j) {
      const double largest = max_abs<T>(w.column_range(j, 1));
      Column column{storage_.column(j), largest > 0 ? std::ilogb(largest) : 0, 0, 0, 0};
      for (Index i = 0; i < w.rows; ++i) {
        const T value = shifted(w(i, j), -column.exponent);
        const auto [segment, place] = place_of(i);
        column.data[segment.offset + place] = std::real(value);
        if constexpr (kIsComplex<T>)
          column.data[segment.offset + segment.part_length + place] = value.imag();
      }
      if (accumulate) column.data[basis_.offset + j] = 1;
      rescale(column, 0);
      columns_.push_back(column);
    }
  }

  /// The pairs go in row-cyclic order by blocks that fit in cache. Blocks (I, J) with one sum I + J
  /// share no column and depend only on smaller sums, so they run side by side and change no bit.
  bool sweep(int number, const Progress& progress) {
    sort_columns();
    const Index n = std::ssize(columns_);
    const Index block = std::clamp<Index>(32768 / std::max<Index>(1, storage_.rows()), 4, 32);
    const Index blocks = ceil_div(n, block);
    const int threads = n * storage_.rows() > 30000 ? thread_budget() : 1;
    std::vector<char> rotated(blocks);
    for (Index sum = 0; sum <= 2 * (blocks - 1); ++sum) {
      progress.throw_if_cancelled();
      const Index first = std::max<Index>(0, sum - blocks + 1);
      parallel_for(sum / 2 - first + 1, threads, [&](Index task) {
        const Index left = (first + task) * block;
        const Index right = (sum - first - task) * block;
        bool any = false;
        for (Index i = left; i < std::min(left + block, n); ++i) {
          for (Index j = std::max(right, i + 1); j < std::min(right + block, n); ++j)
            any = visit(columns_[i], columns_[j], number) || any;
        }
        if (any) rotated[first + task] = 1;
      });
    }
    return std::ranges::count(rotated, 1) > 0;
  }

  JacobiResult<T> finish(int sweeps) {
    sort_columns();
    const Index n = std::ssize(columns_);
    JacobiResult<T> result{
        {}, Dense<T>(rows_, n), basis_.part_length > 0 ? Dense<T>(n, n) : Dense<T>(), sweeps};
    for (Index j = 0; j < n; ++j) {
      const Column& column = columns_[j];
      result.diagonal.push_back(column.product());
      const double norm = column.squares > 0 ? std::sqrt(column.squares) : 1;
      for (Index i = 0; i < rows_; ++i)
        result.directions(i, j) = read(column, place_of(i).first, place_of(i).second) / norm;
      for (Index i = 0; i < result.rotation.rows(); ++i)
        result.rotation(i, j) = read(column, basis_, i);
    }
    return result;
  }

 private:
  static Index length_of(Segment segment) { return kParts<T> * segment.part_length; }
  static Index end_of(Segment segment) { return segment.offset + length_of(segment); }
  std::pair<Segment, Index> place_of(Index i) const {
    return i < positives_ ? std::pair(plus_, i) : std::pair(minus_, i - positives_);
  }

  static T read(const Column& column, Segment segment, Index i) {
    const double* entry = column.data + segment.offset + i;
    if constexpr (kIsComplex<T>) return {entry[0], entry[segment.part_length]};
    return entry[0];
  }

  void sort_columns() {
    std::ranges::stable_sort(columns_, [](const Column& a, const Column& b) {
      return a.product().exceeds_in_magnitude(b.product());
    });
  }

  /// x* y over one segment.
  T dot(const double* x, const double* y, Segment segment) const {
    if (segment.part_length == 0) return 0;
    x += segment.offset;
    y += segment.offset;
    const double real = dot_(x, y, length_of(segment));
    if constexpr (kIsComplex<T>) {
      const Index half = segment.part_length;
      return {real, dot_(x, y + half, half) - dot_(x + half, y, half)};
    }
    return real;
  }

  /// Moves `shift` from a column's entries to its exponent, and measures it afresh.
  void rescale(Column& column, int shift) const {
    shift_exponents({column.data, basis_.offset, 1, basis_.offset}, -shift);
    column.exponent += shift;
    set_squares(column, std::real(dot(column.data, column.data, plus_)),
                std::real(dot(column.data, column.data, minus_)));
  }

  static void set_squares(Column& column, double plus, double minus) {
    column.squares = plus + minus;
    column.signed_squares = plus - minus;
  }

  /// Multiplies a whole column by a complex number of modulus 1.
  void turn(Column& column, Complex phase) const {
    for (const Segment segment : {plus_, minus_, basis_}) {
      double* real = column.data + segment.offset;
      rotate_(real, real + segment.part_length, segment.part_length,
              {phase.real() - 1, -phase.imag(), phase.imag()});
    }
  }

  bool visit(Column& first, Column& second, int number) const {
    // A pair that nothing has touched since before the last sweep passed its test then.
    if (std::max(first.last_rotated, second.last_rotated) < number - 1) return false;
    Column& x = first.exponent >= second.exponent ? first : second;
    Column& y = first.exponent >= second.exponent ? second : first;
    const T product = dot(x.data, y.data, plus_) - dot(x.data, y.data, minus_);
    if (std::norm(product) <= tolerance_ * tolerance_ * x.squares * y.squares) return false;
    double off_diagonal = std::real(product);
    if constexpr (kIsComplex<T>) {
      off_diagonal = std::abs(product);
      turn(y, conjugate(product) / off_diagonal);
    }

    // In units of x's scale, y is `ratio` times its entries. The tangent is ratio * lift.
    double ratio = std::ldexp(1.0, y.exponent - x.exponent);
    double lift =
        off_diagonal * tangent_over_off_diagonal(x.signed_squares, ratio * ratio * y.signed_squares,
                                                 ratio * off_diagonal);
    const double tangent = ratio * lift;
    if (std::abs(lift) >
        0x1p60) {  // x's product has cancelled, and y is about to be as large as x.
      rescale(y, x.exponent - y.exponent);
      ratio = 1;
      lift = tangent;
    }
    const double secant = std::sqrt(1 + tangent * tangent);
    const double cosine = 1 / secant;
    const double cosine_minus_one = -tangent * tangent * cosine / (1 + secant);

    const Rotation scaled{cosine_minus_one, -cosine * tangent * ratio, cosine * lift};
    const auto measure = [&](Segment segment) {
      return segment.part_length == 0
                 ? std::array<double, 2>{}
                 : rotate_and_measure_(x.data + segment.offset, y.data + segment.offset,
                                       length_of(segment), scaled);
    };
    const auto plus = measure(plus_);
    const auto minus = measure(minus_);
    rotate_(x.data + basis_.offset, y.data + basis_.offset, length_of(basis_),
            {cosine_minus_one, -cosine * tangent, cosine * tangent});
    for (const int k : {0, 1}) {
      Column& column = k == 0 ? x : y;
      set_squares(column, plus[k], minus[k]);
      if (column.squares > 0x1p40 || (column.squares < 0x1p-40 && column.squares > 0))
        rescale(column, std::ilogb(column.squares) / 2);
      column.last_rotated = number;
    }
    return true;
  }

  Index rows_;
  Index positives_;
  Segment plus_;
  Segment minus_;
  Segment basis_;
  Matrix storage_;
  double tolerance_;
  std::vector<Column> columns_;
  decltype(&for_baseline::dot) dot_ = EF_DISPATCH(dot);
  decltype(&for_baseline::rotate<false>) rotate_ = EF_DISPATCH(rotate<false>);
  decltype(&for_baseline::rotate<true>) rotate_and_measure_ = EF_DISPATCH(rotate<true>);
};

}  // namespace

template <class T>
JacobiResult<T> jacobi(In<T> w, Index positives, bool accumulate, const Progress& progress) {
  Sweeper<T> sweeper(w, positives, accumulate);
  for (int number = 1; number <= kMostSweeps; ++number) {
    if (!sweeper.sweep(number, progress)) return sweeper.finish(number);
  }
  throw Error(ErrorCode::kNoConvergence, "Jacobi's method did not converge in " +
                                             std::to_string(kMostSweeps) +
                                             " sweeps; try method: 'divide-and-conquer'");
}

EF_INSTANTIATE(jacobi);

}  // namespace eigenforge
