#include "linalg/dense/basics/elementary.hpp"

#include <algorithm>

#include "core/entrywise.hpp"
#include "linalg/dense/basics/exponents.hpp"

namespace eigenforge {
namespace {

/// x / |x|, and 1 for zero.
template <class T>
T phase_of(T x) {
  const T scaled = shifted(x, -exponent_of(x));
  return x == T{0} ? T{1} : scaled / std::abs(scaled);
}

template <class T>
T restored_length(T scaled, int exponent) {
  const T length = shifted(scaled, exponent);
  require_no_overflow<T>({&length, 1, 1, 1}, "the length of the vector");
  return length;
}

}  // namespace

template <class T>
GivensRotation<T> givens_rotation(T a, T b) {
  if (b == T{0}) return {1, 0, a};
  const int exponent = std::max(exponent_of(a), exponent_of(b));
  const T phase = phase_of(a);
  const double first = std::abs(shifted(a, -exponent));
  const T second = shifted(b, -exponent);
  const double length = std::hypot(first, std::abs(second));
  return {first / length, phase * conjugate(second) / length,
          restored_length(phase * length, exponent)};
}

// beta points away from x_0, so that x_0 - beta does not cancel.
template <class T>
HouseholderScalars<T> householder_reflector(In<T> x, Out<T> v) {
  const double tail = max_abs<T>(x.row_range(1, x.rows - 1));
  if (tail == 0) {
    set_identity<T>(v);
    return {0, x(0, 0)};
  }
  const int exponent = std::max(exponent_of(tail), exponent_of(x(0, 0)));
  copy<T>(x, v);
  shift_exponents<T>(v, -exponent);
  const T phase = phase_of(x(0, 0));
  const double length = norm2(v.data, v.rows);
  const double head = std::abs(v(0, 0)) + length;
  for (Index i = 1; i < v.rows; ++i) v(i, 0) = v(i, 0) * conjugate(phase) / head;
  v(0, 0) = 1;
  return {head / length, restored_length(-phase * length, exponent)};
}

// Each column is scaled, since tau v* a can overflow where the result does not.
template <class T>
void reflect(In<T> v, double tau, In<T> a, Out<T> target) {
  copy<T>(a, target);
  for (Index j = 0; j < a.cols; ++j) {
    const View<T> column = target.column_range(j, 1);
    const int exponent = max_abs<T>(column) > 0x1p960 ? 64 : 0;
    shift_exponents<T>(column, -exponent);
    T projection = 0;
    for (Index i = 0; i < a.rows; ++i) projection += conjugate(v(i, 0)) * column(i, 0);
    projection *= tau;
    for (Index i = 0; i < a.rows; ++i) column(i, 0) -= projection * v(i, 0);
    shift_exponents<T>(column, exponent);
  }
  require_no_overflow<T>(target, "the reflected matrix");
}

EF_INSTANTIATE(givens_rotation);
EF_INSTANTIATE(householder_reflector);
EF_INSTANTIATE(reflect);

}  // namespace eigenforge
