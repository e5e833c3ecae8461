#include "linalg/dense/refinement.hpp"

#include <algorithm>
#include <limits>

#include "core/entrywise.hpp"

namespace eigenforge {

bool should_refine(Refine mode, double estimate, double terms, Index right_hand_sides) {
  if (mode != Refine::kWhenUseful) return mode == Refine::kAlways;
  return !(estimate < 1e-8) && (right_hand_sides <= 16 || terms <= 1e8);
}

template <class T>
double largest_ratio(In<T> a, In<T> b, const Buffer<double>& floors) {
  double largest = 0;
  for (Index j = 0; j < a.cols; ++j) {
    const double size = norm2(a.column(j), a.rows);
    if (!std::isfinite(size)) return std::numeric_limits<double>::infinity();
    if (size > 0)
      largest = std::max(largest, size / std::max(norm2(b.column(j), b.rows), floors[j]));
  }
  return largest;
}

template <class T>
Buffer<double> solution_floors(In<T> a, In<T> b) {
  const double norm = norm1<T>(a);
  Buffer<double> floors(b.cols);
  for (Index j = 0; j < b.cols && norm > 0; ++j)
    floors[j] = kEpsilon * (norm2(b.column(j), b.rows) / norm);
  return floors;
}

template <class T>
void refine(Out<T> x, const Buffer<double>& floors,
            const std::type_identity_t<std::function<Dense<T>()>>& correction,
            SolveReport& report) {
  constexpr int kMostSteps = 30;
  constexpr double kSettled = 1e-14;
  const Dense<T> original = copy_of<T>(x);
  double first = 0;
  double previous = std::numeric_limits<double>::infinity();
  int setbacks = 0;
  // One setback is allowed: in least squares the residual has to settle before the solution can.
  for (int step = 1; step <= kMostSteps && setbacks < 2; ++step) {
    const Dense<T> change = correction();
    const double size = largest_ratio<T>(change, x, floors);
    if (!std::isfinite(size)) break;
    if (step == 1) first = size;
    for (Index j = 0; j < x.cols; ++j) {
      for (Index i = 0; i < x.rows; ++i) x(i, j) += change(i, j);
    }
    if (std::isnan(max_abs<T>(x))) break;
    const bool contracted = size <= previous / 2;
    if (size <= kEpsilon || (size <= kSettled && !contracted)) {
      report.error_estimate = kEpsilon + 2 * size;
      report.refinement_steps = step;
      return;
    }
    if (!contracted) ++setbacks;
    previous = size;
  }
  copy<T>(original, x);
  report.error_estimate = std::max(report.error_estimate, 2 * first);
}

template <class T>
void shift_solution(Out<T> x, int exponent, SolveReport& report) {
  for (Index j = 0; j < x.cols; ++j) {
    const double size = norm2(x.column(j), x.rows);
    const double spacing = std::ldexp(std::sqrt(static_cast<double>(x.rows)), -1074 - exponent);
    if (size > 0) report.error_estimate += std::min(1.0, spacing / size);
  }
  shift_exponents<T>(x, exponent);
  require_no_overflow<T>(x, "the solution");
}

EF_INSTANTIATE(shift_solution);
EF_INSTANTIATE(largest_ratio);
EF_INSTANTIATE(solution_floors);
EF_INSTANTIATE(refine);

}  // namespace eigenforge
