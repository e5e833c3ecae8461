// Rotates pairs of columns of W until W* J W is diagonal, without ever forming it. With J = I that
// is the one-sided Jacobi method for singular values; with signs in J, the implicit Jacobi method
// for the eigenvalues of an indefinite matrix. Every product is computed afresh from the columns,
// each of which keeps its own exponent, so tiny columns are as accurate as large ones.
#pragma once

#include <vector>

#include "core/matrix.hpp"
#include "core/progress.hpp"
#include "core/scaled.hpp"

namespace eigenforge {

template <class T>
struct JacobiResult {
  std::vector<Scale> diagonal;  ///< w_j* J w_j of the final columns, by falling magnitude.
  Dense<T> directions;          ///< Those columns, normalized.
  Dense<T> rotation;            ///< The unitary V of W V, if it was asked for.
  int sweeps = 0;
};

/// J is 1 on the first `positives` rows of W and -1 on the rest. The result does not depend on the
/// number of threads. Throws kNoConvergence.
template <class T>
JacobiResult<T> jacobi(In<T> w, Index positives, bool accumulate, const Progress& progress);

}  // namespace eigenforge
