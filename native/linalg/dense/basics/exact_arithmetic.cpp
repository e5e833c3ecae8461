#include "linalg/dense/basics/exact_arithmetic.hpp"

#include "core/entrywise.hpp"
#include "core/exact_sum.hpp"
#include "linalg/dense/exact_product.hpp"

namespace eigenforge {
namespace {

template <class T>
T take_finite(ExactSumOf<T>& sum, const char* description) {
  const T value = sum.take();
  require_no_overflow<T>({&value, 1, 1, 1}, description);
  return value;
}

}  // namespace

template <class T>
T exact_total(In<T> a) {
  ExactSumOf<T> sum;
  for (Index j = 0; j < a.cols && a.rows > 0; ++j) {
    for (Index i = 0; i < a.rows; ++i) sum.add(a(i, j));
  }
  return take_finite(sum, "the sum");
}

template <class T>
T exact_dot(In<T> x, In<T> y) {
  ExactSumOf<T> sum;
  for (Index i = 0; i < x.rows; ++i) sum.add_product(conjugate(x(i, 0)), y(i, 0));
  return take_finite(sum, "the dot product");
}

// As 0 - A (-B): negating the result instead would give its zeros the wrong sign.
template <class T>
void exact_matmul(In<T> a, In<T> b, Out<T> c, const Progress& progress) {
  if (c.empty()) return;
  Dense<T> negated(b.rows, b.cols);
  for (Index j = 0; j < b.cols; ++j) {
    for (Index i = 0; i < b.rows; ++i) negated(i, j) = -b(i, j);
  }
  exact_residual<T>({}, {}, a, Op::kPlain, negated, c, progress);
  require_no_overflow<T>(c, "the product");
}

template <class T>
void exact_kronecker_sum(std::span<const View<const T>> left, std::span<const View<const T>> right,
                         Out<T> c, const Progress& progress) {
  if (c.empty()) return;
  const Index rows = left[0].rows;
  const Index cols = left[0].cols;
  ExactSumOf<T> sum;
  for (Index j = 0; j < c.cols; ++j) {
    progress.throw_if_cancelled();
    for (Index i = 0; i < c.rows; ++i) {
      for (std::size_t k = 0; k < left.size(); ++k)
        sum.add_product(left[k](i % rows, j % cols), right[k](j / cols, i / rows));
      c(i, j) = sum.take();
    }
  }
  require_no_overflow<T>(c, "a coefficient of the equation");
}

EF_INSTANTIATE(exact_total);
EF_INSTANTIATE(exact_dot);
EF_INSTANTIATE(exact_matmul);
EF_INSTANTIATE(exact_kronecker_sum);

}  // namespace eigenforge
