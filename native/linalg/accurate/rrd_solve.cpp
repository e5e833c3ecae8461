#include "linalg/accurate/rrd_solve.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/condition.hpp"
#include "linalg/dense/scaling.hpp"

namespace eigenforge {
namespace {

template <class T>
void divide(const Qr<T>& qr, Op op, View<T> x) {
  blas::trsm<T>(Side::kLeft, Triangle::kUpper, op, Diagonal::kStored,
                qr->packed.row_range(0, x.rows), x);
}

double error_of(double amplification, double x_condition, double y_condition) {
  return 2 * kEpsilon * (amplification + x_condition + y_condition);
}

int as_shift(double exponent) { return static_cast<int>(std::clamp(exponent, -5000.0, 5000.0)); }

}  // namespace

template <class T>
RrdSolver<T>::RrdSolver(const Rrd<T>& rrd)
    : rrd_(rrd),
      x_(rrd.x, Pivoting::kNone),
      y_adjoint_(adjoint_of<T>(rrd.y), Pivoting::kNone),
      x_condition_(triangle_condition<T>(x_->packed)),
      y_condition_(triangle_condition<T>(y_adjoint_->packed)) {
  if (rrd.d.empty()) return;
  const auto [least, most] = std::ranges::minmax(rrd.d, {}, &Scale::exponent);
  smallest_ = least.exponent();
  largest_ = most.exponent();
}

template <class T>
FactorQuality assess_factors(const Rrd<T>& rrd) {
  const auto condition = [](View<const T> factor) {
    return triangle_condition<T>(Qr<T>(factor, Pivoting::kNone)->packed);
  };
  const double of_x = rrd.from_qr ? 1 : condition(rrd.x);
  const double of_y = condition(adjoint_of<T>(rrd.y));
  return {.x_condition = of_x,
          .y_condition = of_y,
          .relative_error = error_of(rrd.amplification, of_x, of_y)};
}

template <class T>
void RrdSolver<T>::divide_by_pivots(View<T> s) const {
  Buffer<double> reciprocals(rrd_.rank());
  for (Index k = 0; k < rrd_.rank(); ++k) reciprocals[k] = (Scale(1) / rrd_.d[k]).value(-smallest_);
  scale<T>(reciprocals.data(), s, nullptr, s);
}

template <class T>
void RrdSolver<T>::finish_solution(View<T> s, View<T> x) const {
  divide(x_, Op::kPlain, s);
  divide_by_pivots(s);
  divide(y_adjoint_, Op::kAdjoint, s);
  Dense<T> padded(x.rows, x.cols);
  copy<T>(s, padded.view().row_range(0, s.rows));
  y_adjoint_->apply_q(padded, x);
}

/// |pinv(A)| 2^smallest.
template <class T>
double RrdSolver<T>::scaled_inverse_norm() const {
  return lapack::estimate_norm1<T>(rrd_.rank(), [&](Op op, View<T> v) {
    divide(op == Op::kPlain ? x_ : y_adjoint_, Op::kPlain, v);
    divide_by_pivots(v);
    divide(op == Op::kPlain ? y_adjoint_ : x_, Op::kAdjoint, v);
  });
}

template <class T>
SolveReport RrdSolver<T>::describe() const {
  return {.method = "",
          .rank = rrd_.rank(),
          .condition = std::max(x_condition_, y_condition_),
          .error_estimate = error_of(rrd_.amplification, x_condition_, y_condition_)};
}

template <class T>
SolveReport RrdSolver<T>::solve(View<const T> b, View<T> x) const {
  const int centre = examine<T>(b).centre;
  const Dense<T> rhs = centred<T>(b, centre);
  Dense<T> rotated(b.rows, b.cols);
  x_->apply_q_adjoint(rhs, rotated);
  finish_solution(rotated.view().row_range(0, rrd_.rank()), x);
  require_no_overflow<T>(x, "the solution");

  SolveReport report = describe();
  for (Index j = 0; j < b.cols; ++j) {
    report.residual_norm =
        std::max(report.residual_norm,
                 std::ldexp(norm2(rotated.column(j) + rrd_.rank(), b.rows - rrd_.rank()), centre));
  }
  if (rrd_.rank() > 0) {
    Buffer<double> floors = solution_floors<T>(rrd_.x, rhs);
    for (double& floor : floors) floor = std::ldexp(floor, as_shift(smallest_ - largest_));
    const double ratio = scaled_inverse_norm() * largest_ratio<T>(rhs, x, floors);
    report.condition = y_condition_ + x_condition_ * ratio;
    report.error_estimate = kEpsilon * (report.condition + rrd_.amplification * (1 + ratio));
  }
  shift_solution<T>(x, as_shift(centre - smallest_), report);
  return report;
}

template <class T>
SolveReport RrdSolver<T>::pseudoinverse(View<T> inverse) const {
  Dense<T> s = adjoint_of<T>(x_->q(rrd_.rank()));
  finish_solution(s, inverse);
  shift_exponents<T>(inverse, as_shift(-smallest_));
  require_no_overflow<T>(inverse, "the inverse");
  return describe();
}

template <class T>
Scaled<T> RrdSolver<T>::determinant() const {
  if (rrd_.rank() < rrd_.x.rows()) return {};
  Scaled<T> product(x_->q_determinant() * conjugate(y_adjoint_->q_determinant()));
  for (Index k = 0; k < rrd_.rank(); ++k) {
    product = product * Scaled<T>(x_->packed(k, k)) *
              Scaled<T>(conjugate(y_adjoint_->packed(k, k))) *
              Scaled<T>(rrd_.d[k].mantissa(), rrd_.d[k].exponent());
  }
  return product;
}

EF_INSTANTIATE(assess_factors);
template class RrdSolver<double>;
template class RrdSolver<Complex>;

}  // namespace eigenforge
