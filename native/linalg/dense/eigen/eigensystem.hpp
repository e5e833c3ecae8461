// A x = lambda x and y* A = lambda y*, from one Schur form or, for a Hermitian A, its own solver.
#pragma once

#include "core/progress.hpp"
#include "linalg/dense/eigen/schur_form.hpp"

namespace eigenforge::eigen {

/// In no particular order.
struct Eigensystem {
  const char* method = "";
  Complexes values;
  /// Unit columns. They may be empty if no vectors were asked for.
  Dense<Complex> right;
  Dense<Complex> left;
  /// Absolute.
  Reals errors;
  /// 1 / |y* x|
  Reals conditions;
  bool defective = false;
  /// Whether balancing scaled the matrix.
  bool scaled = false;
};

template <class T>
Eigensystem eigensystem(In<T> a, Balance balance, bool wants_vectors, const Progress& progress,
                        const Grading& grading = {});

/// Whether eigenvalues that their errors do not tell apart have nearly parallel vectors.
/// `overlap(i, j)` says whether two are such.
template <class Overlap>
bool is_defective(const Reals& conditions, const Overlap& overlap) {
  // Rounding leaves a Jordan block of size 2 with conditions near u^(-1/2), and larger ones above.
  constexpr double kDefectiveCondition = 1e5;
  const Index n = std::ssize(conditions);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i && conditions[i] > kDefectiveCondition; ++j) {
      if (conditions[j] > kDefectiveCondition && overlap(i, j)) return true;
    }
  }
  return false;
}

}  // namespace eigenforge::eigen
