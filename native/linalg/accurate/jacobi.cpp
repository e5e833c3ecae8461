#include "linalg/accurate/jacobi.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "core/entrywise.hpp"
#include "core/threads.hpp"
#include "linalg/accurate/jacobi_start.hpp"
#include "linalg/dense/pivot_block.hpp"

namespace eigenforge {
namespace {

/// A rotation without its cosine, which goes into the weights of the two columns.
struct Shear {
  double into_x;
  double into_y;
};

constexpr int kTile = 4;

struct PendingShear {
  double* y;
  Shear shear;
};

}  // namespace
}  // namespace eigenforge

#define EF_KERNELS "linalg/accurate/jacobi.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {
namespace {

constexpr int kMostSweeps = 60;
constexpr Index kLongestBlock = 32;

/// A stretch of every stored column. Complex entries lie as all real parts and then all imaginary
/// ones, so that the real kernels serve both scalars.
struct Segment {
  Index offset;
  Index part_length;
};

/// A column of W is its stored entries times weight 2^exponent; one of V, its entries times weight.
struct Column {
  double* data = nullptr;
  int exponent = 0;
  double weight = 1;
  double weight_error = 0;    ///< What the weight's roundings have left out.
  double squares = 0;         ///< Of the weighted entries.
  double signed_squares = 0;  ///< The same under J.
  int last_rotated = 0;       ///< In which sweep.

  Scale product() const { return Scale(signed_squares, 2.0 * exponent); }

  /// Compensated, so that cosines that round to 1 do not let norms creep up over thousands of
  /// rotations.
  void multiply_weight(double cosine_minus_one) {
    const double change = weight * cosine_minus_one + weight_error * (1 + cosine_minus_one);
    const double sum = weight + change;
    weight_error = change - (sum - weight);
    weight = sum;
  }

  void set_squares(double plus, double minus) {
    squares = weight * weight * (plus + minus);
    signed_squares = weight * weight * (plus - minus);
  }
};

/// The shears of V that one column has yet to make with the columns of a block.
struct Backlog {
  std::array<PendingShear, kLongestBlock> steps;
  std::size_t count = 0;
};

template <class T>
class Sweeper {
 public:
  /// V starts as `start`, which is empty if V is not wanted.
  Sweeper(View<const T> w, Index positives, View<const T> start)
      : rows_(w.rows),
        positives_(positives),
        plus_{0, round_up(positives, kPadding)},
        minus_{end_of(plus_), round_up(w.rows - positives, kPadding)},
        basis_{end_of(minus_), round_up(start.rows, kPadding)},
        storage_(end_of(basis_), w.cols),
        tolerance_(kEpsilon * std::max(2.0, std::sqrt(static_cast<double>(w.rows)) / 2)) {
    for (Index j = 0; j < w.cols; ++j) {
      const double largest = max_abs<T>(w.column_range(j, 1));
      Column column{.data = storage_.column(j), .exponent = largest > 0 ? std::ilogb(largest) : 0};
      for (Index i = 0; i < w.rows; ++i)
        write(column, place_of(i).first, place_of(i).second, w(i, j));
      for (Index i = 0; i < start.rows; ++i) write(column, basis_, i, start(i, j));
      shift_exponents({column.data, basis_.offset, 1, basis_.offset}, -column.exponent);
      rescale(column, 0);
      columns_.push_back(column);
    }
  }

  /// The pairs go in row-cyclic order by blocks that fit in cache. Blocks (I, J) with one sum I + J
  /// share no column and depend only on smaller sums, so they run side by side and change no bit.
  bool sweep(int number, const Progress& progress) {
    sort_columns();
    const Index n = std::ssize(columns_);
    const Index block = std::clamp<Index>(
        round_up(32768 / std::max<Index>(1, storage_.rows()), kTile), kTile, kLongestBlock);
    const Index blocks = ceil_div(n, block);
    const int threads = n * storage_.rows() > 30000 ? thread_budget() : 1;
    std::vector<char> rotated(blocks);
    for (Index sum = 0; sum <= 2 * (blocks - 1); ++sum) {
      progress.throw_if_cancelled();
      const Index first = std::max<Index>(0, sum - blocks + 1);
      parallel_for(sum / 2 - first + 1, threads, [&](Index task) {
        const auto columns_of = [&](Index index) {
          return std::span(columns_).subspan(index * block, std::min(block, n - index * block));
        };
        if (sweep_blocks(columns_of(first + task), columns_of(sum - first - task), number))
          rotated[first + task] = 1;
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
      const double norm = column.squares > 0 ? std::sqrt(column.squares) / column.weight : 1;
      for (Index i = 0; i < rows_; ++i)
        result.directions(i, j) = read(column, place_of(i).first, place_of(i).second) / norm;
      for (Index i = 0; i < result.rotation.rows(); ++i)
        result.rotation(i, j) = read(column, basis_, i) * column.weight;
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

  static void write(const Column& column, Segment segment, Index i, T value) {
    column.data[segment.offset + i] = std::real(value);
    if constexpr (kIsComplex<T>)
      column.data[segment.offset + segment.part_length + i] = value.imag();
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
    column.set_squares(std::real(dot(column.data, column.data, plus_)),
                       std::real(dot(column.data, column.data, minus_)));
  }

  /// Keeps the weight and the stored entries far from the ends of the range. No backlog may be
  /// open.
  void renormalize(Column& column) const {
    const int shift = std::ilogb(column.weight);
    shift_exponents({column.data, storage_.rows(), 1, storage_.rows()}, shift);
    column.weight = std::ldexp(column.weight, -shift);
    column.weight_error = std::ldexp(column.weight_error, -shift);
    rescale(column, column.squares > 0 ? std::ilogb(column.squares) / 2 : 0);
  }

  static bool needs_renormalizing(const Column& column) {
    return column.weight < 0x1p-20 || column.squares > 0x1p40 ||
           (column.squares < 0x1p-40 && column.squares > 0);
  }

  void clear(Backlog& backlog, const Column& owner) const {
    if (backlog.count > 0)
      shear_with_many_(owner.data + basis_.offset, {backlog.steps.data(), backlog.count}, 0,
                       length_of(basis_));
    backlog.count = 0;
  }

  /// A pair that nothing has touched since before the last sweep passed its test then.
  static bool is_settled(const Column& x, const Column& y, int number) {
    return std::max(x.last_rotated, y.last_rotated) < number - 1;
  }

  bool is_negligible(T product, const Column& x, const Column& y) const {
    return std::norm(product) <= tolerance_ * tolerance_ * x.squares * y.squares;
  }

  using Marks = std::array<std::array<bool, kLongestBlock>, kLongestBlock>;

  /// Marks the pairs of a tile that are not orthogonal as things stand.
  void screen(std::span<const Column> left, std::span<const Column> right, Index top, Index side,
              int number, Marks& marks) const {
    const auto x = [&](Index i) -> const Column& {
      return left[std::min(top + i, std::ssize(left) - 1)];
    };
    const auto y = [&](Index j) -> const Column& {
      return right[std::min(side + j, std::ssize(right) - 1)];
    };
    bool settled = true;
    for (int k = 0; k < kTile; ++k) settled = settled && is_settled(x(k), y(k), number);
    if (settled) return;

    double parts[2][kTile][kTile] = {};
    const auto add = [&](int part, Index x_offset, Index y_offset, Index length, double sign) {
      const double* const xs[] = {x(0).data + x_offset, x(1).data + x_offset, x(2).data + x_offset,
                                  x(3).data + x_offset};
      const double* const ys[] = {y(0).data + y_offset, y(1).data + y_offset, y(2).data + y_offset,
                                  y(3).data + y_offset};
      if (length > 0) add_products_(xs, ys, length, sign, parts[part]);
    };
    for (const auto& [segment, sign] : {std::pair(plus_, 1.0), std::pair(minus_, -1.0)}) {
      add(0, segment.offset, segment.offset, length_of(segment), sign);
      if constexpr (kIsComplex<T>) {
        add(1, segment.offset, segment.offset + segment.part_length, segment.part_length, sign);
        add(1, segment.offset + segment.part_length, segment.offset, segment.part_length, -sign);
      }
    }
    for (Index i = 0; i < kTile; ++i) {
      for (Index j = 0; j < kTile; ++j) {
        const double size =
            std::sqrt(parts[0][i][j] * parts[0][i][j] + parts[1][i][j] * parts[1][i][j]);
        marks[top + i][side + j] = !is_negligible(x(i).weight * y(j).weight * size, x(i), y(j));
      }
    }
  }

  /// Between two blocks, only pairs that fail a cheap screening are visited. One that is disturbed
  /// meanwhile has a rotated column, and so comes up again in the next sweep.
  bool sweep_blocks(std::span<Column> left, std::span<Column> right, int number) const {
    const bool same = left.data() == right.data();
    Marks marks{};
    for (Index top = 0; top < std::ssize(left) && !same; top += kTile) {
      for (Index side = 0; side < std::ssize(right); side += kTile)
        screen(left, right, top, side, number, marks);
    }
    bool any = false;
    for (std::size_t i = 0; i < left.size(); ++i) {
      Backlog backlog;
      for (std::size_t j = same ? i + 1 : 0; j < right.size(); ++j) {
        if (same ? !is_settled(left[i], right[j], number) : marks[i][j])
          any = visit(left[i], right[j], number, backlog) || any;
      }
      clear(backlog, left[i]);
    }
    return any;
  }

  /// `backlog` is that of `first`.
  bool visit(Column& first, Column& second, int number, Backlog& backlog) const {
    const T product = first.weight * second.weight *
                      (dot(first.data, second.data, plus_) - dot(first.data, second.data, minus_));
    if (is_negligible(product, first, second)) return false;
    double off_diagonal = std::real(product);
    if constexpr (kIsComplex<T>) {
      off_diagonal = std::abs(product);
      for (const Segment part : {plus_, minus_, basis_})
        turn_(second.data + part.offset, part.part_length, conjugate(product) / off_diagonal);
    }

    const bool in_order = first.exponent >= second.exponent;
    const Shear of_basis =
        in_order ? rotate(first, second, off_diagonal) : rotate(second, first, off_diagonal);
    backlog.steps[backlog.count++] = {
        second.data + basis_.offset, in_order ? of_basis : Shear{of_basis.into_y, of_basis.into_x}};
    for (Column* column : {&first, &second}) {
      column->last_rotated = number;
      if (!needs_renormalizing(*column)) continue;
      clear(backlog, first);
      renormalize(*column);
    }
    return true;
  }

  /// Rotates the columns of W, where x has the larger exponent, and returns the shear that is due
  /// to V.
  Shear rotate(Column& x, Column& y, double off_diagonal) const {
    // In units of x's scale, y is `ratio` times its entries. The tangent is ratio * lift.
    double ratio = x.exponent == y.exponent ? 1 : std::ldexp(1.0, y.exponent - x.exponent);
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
    const double weights = y.weight / x.weight;
    const auto shear = [&](Segment part) {
      if (part.part_length == 0) return std::array<double, 2>{};
      return shear_and_measure_(x.data + part.offset, y.data + part.offset, length_of(part),
                                {-tangent * ratio * weights, lift / weights});
    };
    const auto plus = shear(plus_);
    const auto minus = shear(minus_);
    const double secant = std::sqrt(1 + tangent * tangent);
    for (const int k : {0, 1}) {
      Column& column = k == 0 ? x : y;
      column.multiply_weight(-tangent * tangent / (secant * (1 + secant)));
      column.set_squares(plus[k], minus[k]);
    }
    return {-tangent * weights, tangent / weights};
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
  decltype(&for_baseline::add_products) add_products_ = EF_DISPATCH(add_products);
  decltype(&for_baseline::turn) turn_ = EF_DISPATCH(turn);
  decltype(&for_baseline::shear_and_measure) shear_and_measure_ = EF_DISPATCH(shear_and_measure);
  decltype(&for_baseline::shear_with_many<8>) shear_with_many_ = EF_DISPATCH(shear_with_many<8>);
};

}  // namespace

template <class T>
JacobiResult<T> jacobi(In<T> w, Index positives, bool accumulate, const Progress& progress) {
  Dense<T> started = copy_of<T>(w);
  const Dense<T> start = start_jacobi<T>(started, positives);
  Sweeper<T> sweeper(started, positives, accumulate ? start.view() : View<const T>{});
  for (int number = 1; number <= kMostSweeps; ++number) {
    if (!sweeper.sweep(number, progress)) return sweeper.finish(number);
  }
  throw Error(ErrorCode::kNoConvergence, "Jacobi's method did not converge in " +
                                             std::to_string(kMostSweeps) +
                                             " sweeps; try method: 'divide-and-conquer'");
}

EF_INSTANTIATE(jacobi);

}  // namespace eigenforge
