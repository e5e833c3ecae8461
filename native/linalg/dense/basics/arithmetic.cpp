#include "linalg/dense/basics/arithmetic.hpp"

#include <algorithm>
#include <functional>

#include "core/entrywise.hpp"
#include "core/error.hpp"
#include "linalg/dense/basics/exponents.hpp"

namespace eigenforge {
namespace {

template <class T, class Apply>
void combine_with(const Apply& apply, In<T> a, In<T> b, Out<T> c, const char* description) {
  const bool is_scalar = b.rows == 1 && b.cols == 1;
  for (Index j = 0; j < c.cols; ++j) {
    if (is_scalar) {
      const T y = b(0, 0);
      std::transform(a.column(j), a.column(j) + c.rows, c.column(j),
                     [&](T x) { return apply(x, y); });
    } else {
      std::transform(a.column(j), a.column(j) + c.rows, b.column(j), c.column(j), apply);
    }
  }
  require_no_overflow<T>(c, description);
}

template <class T>
void require_no_zero(In<T> b) {
  for (Index j = 0; j < b.cols; ++j) {
    const Index i = std::find(b.column(j), b.column(j) + b.rows, T{0}) - b.column(j);
    if (i == b.rows) continue;
    throw Error(ErrorCode::kInvalidArgument, "b holds 0 at row " + std::to_string(i) + ", column " +
                                                 std::to_string(j) + "; no divisor may be zero");
  }
}

double largest_finite(ConstMatrixView a) {
  double largest = 0;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (std::isfinite(a(i, j))) largest = std::max(largest, std::abs(a(i, j)));
    }
  }
  return largest;
}

}  // namespace

template <class T>
void combine(Arithmetic op, In<T> a, In<T> b, Out<T> c) {
  if (c.empty()) return;
  switch (op) {
    case Arithmetic::kAdd: return combine_with<T>(std::plus<T>(), a, b, c, "the sum");
    case Arithmetic::kSubtract: return combine_with<T>(std::minus<T>(), a, b, c, "the difference");
    case Arithmetic::kMultiply:
      return combine_with<T>(std::multiplies<T>(), a, b, c, "the product");
    case Arithmetic::kDivide:
      require_no_zero<T>(b);
      return combine_with<T>([](T x, T y) { return quotient(x, y); }, a, b, c, "the quotient");
  }
}

template <class T>
void kronecker_product(In<T> a, In<T> b, Out<T> c) {
  if (c.empty()) return;
  for (Index j = 0; j < c.cols; ++j) {
    const T* source = b.column(j % b.cols);
    for (Index i = 0; i < a.rows; ++i) {
      const T factor = a(i, j / b.cols);
      std::transform(source, source + b.rows, &c(i * b.rows, j), [&](T y) { return factor * y; });
    }
  }
  require_no_overflow<T>(c, "the Kronecker product");
}

template <class T>
bool all_close(In<T> a, In<T> b, double relative, std::optional<double> absolute) {
  if (a.empty()) return true;
  const double floor =
      absolute ? *absolute
               : 1e-12 * std::max(largest_finite(as_real(a)), largest_finite(as_real(b)));
  const auto is_close = [&](T x, T y) {
    if (x == y) return true;
    // Quarters of large numbers have a difference and moduli that cannot overflow.
    const double factor = std::max(largest_part(x), largest_part(y)) > 1 ? 0.25 : 1;
    const double gap = std::abs(factor * x - factor * y);
    return std::isfinite(gap) &&
           gap <= factor * floor + relative * std::max(std::abs(factor * x), std::abs(factor * y));
  };
  for (Index j = 0; j < a.cols; ++j) {
    if (!std::equal(a.column(j), a.column(j) + a.rows, b.column(j), is_close)) return false;
  }
  return true;
}

EF_INSTANTIATE(combine);
EF_INSTANTIATE(kronecker_product);
EF_INSTANTIATE(all_close);

}  // namespace eigenforge
