// Results that are rounded once, to nearest. Each throws if its result overflows.
#pragma once

#include <span>

#include "core/matrix.hpp"
#include "core/progress.hpp"

namespace eigenforge {

/// The sum of all entries.
template <class T>
T exact_total(In<T> a);

/// x* y, for two columns.
template <class T>
T exact_dot(In<T> x, In<T> y);

/// C = A B.
template <class T>
void exact_matmul(In<T> a, In<T> b, Out<T> c, const Progress& progress);

/// C = the sum over k of kron(transpose(right[k]), left[k]): the map from X to the sum of
/// left[k] X right[k], on stacked columns.
template <class T>
void exact_kronecker_sum(std::span<const View<const T>> left, std::span<const View<const T>> right,
                         Out<T> c, const Progress& progress);

}  // namespace eigenforge
