#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// Orthonormal columns first, ..., first + count - 1 of a basis of the whole space, whose leading
/// ones span the independent columns of `spanning`. The rest span their orthogonal complement.
template <class T>
Dense<T> orthonormal_basis(In<T> spanning, Index first, Index count);

/// The orthonormal columns of Q, followed by more up to `count` in all.
template <class T>
Dense<T> completed(Dense<T> q, Index count);

}  // namespace eigenforge
