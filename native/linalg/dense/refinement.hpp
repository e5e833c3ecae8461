// Iterative refinement with exact residuals. If the solver has any correct digit, each step gains
// that many, and the size of a correction is the error of what it corrects.
#pragma once

#include <cstdint>
#include <functional>

#include "core/matrix.hpp"

namespace eigenforge {

enum class Refine : std::uint8_t { kWhenUseful, kAlways, kNever };

/// What a solver says about its solution. Errors are relative, in the norm of each column.
struct SolveReport {
  const char* method = "";
  Index rank = 0;
  double condition = 1;
  double error_estimate = 0;
  double residual_norm = 0;  ///< The largest over the right-hand sides.
  int refinement_steps = 0;
};

/// Whether to refine a solution whose error may be `estimate`, at `terms` exact products a step.
bool should_refine(Refine mode, double estimate, double terms, Index right_hand_sides);

/// `correction()` returns the correction to the present X. A column of X counts as no smaller than
/// its entry in `floors`, so that a solution of zero has an error. If the steps converge, their
/// estimate replaces the report's; if not, X is left as it was.
template <class T>
void refine(Out<T> x, const Buffer<double>& floors,
            const std::type_identity_t<std::function<Dense<T>()>>& correction, SolveReport& report);

/// max over j of |a_j| / max(|b_j|, floors[j]), in the 2-norm, where 0 / 0 is 0.
template <class T>
double largest_ratio(In<T> a, In<T> b, const Buffer<double>& floors);

/// For `floors`: eps |b_j| / |A|. Below that, b_j is orthogonal to the columns of A but for
/// rounding.
template <class T>
Buffer<double> solution_floors(In<T> a, In<T> b);

/// X = X 2^exponent, to undo a scaling of the problem. Overflow throws, and underflow goes into the
/// report.
template <class T>
void shift_solution(Out<T> x, int exponent, SolveReport& report);

}  // namespace eigenforge
