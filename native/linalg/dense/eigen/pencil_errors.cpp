#include "linalg/dense/eigen/pencil_errors.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "linalg/dense/eigen/eigensystem.hpp"
#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// First order is trusted while a disc is this many times smaller than the gap to the next.
constexpr double kClearance = 10;

/// A point (alpha, beta) of length 1, or zero.
struct Point {
  Point(Complex numerator, Complex denominator) {
    const double length = std::hypot(std::abs(numerator), std::abs(denominator));
    if (length == 0) return;
    alpha = numerator / length;
    beta = denominator / length;
  }
  double distance_to(const Point& other) const {
    return std::sqrt(std::norm(alpha * other.beta - beta * other.alpha));
  }
  Complex alpha;
  Complex beta;
};

template <class T>
Dense<T> combination(double s_factor, double t_factor, const PencilForm<T>& form) {
  Dense<T> sum(form.s.rows(), form.s.cols());
  for (Index j = 0; j < sum.cols(); ++j) {
    for (Index i = 0; i < sum.rows(); ++i)
      sum(i, j) = s_factor * form.s(i, j) + t_factor * form.t(i, j);
  }
  return sum;
}

/// The pencil (cos S - sin T, sin S + cos T) has the same chordal distances between eigenvalues.
struct Rotation {
  double cos = 1;
  double sin = 0;
  /// The least singular value of its second matrix.
  double least = 0;
};

/// The best of a few angles, chosen to be far from the ratios of small integers.
template <class T>
Rotation best_rotation(const PencilForm<T>& form) {
  Rotation best;
  Reals values(form.s.rows());
  for (const double angle : {0.0, 0.7137, 1.5213, 2.2791}) {
    Dense<T> second = combination(std::sin(angle), std::cos(angle), form);
    lapack::gesdd<T>(second, values.data(), {}, {});
    if (values.back() > best.least) best = {std::cos(angle), std::sin(angle), values.back()};
  }
  return best;
}

/// Bounds that hold in clusters too, from the ordinary eigenproblem of the rotated pencil's
/// quotient.
template <class T>
Reals cluster_bounds(const PencilForm<T>& form, const std::vector<Point>& points, Rotation rotation,
                     double perturbation, const Progress& progress) {
  const Index n = form.s.rows();
  Dense<T> quotient = combination(rotation.cos, -rotation.sin, form);
  Dense<T> second = combination(rotation.sin, rotation.cos, form);
  std::vector<T> tau(n);
  lapack::geqrf<T>(second, tau.data());
  lapack::unmqr<T>(Op::kAdjoint, second, tau.data(), quotient);
  blas::trsm<T>(Side::kLeft, Triangle::kUpper, Op::kPlain, Diagonal::kStored, second, quotient);
  const double uncertainty =
      perturbation * std::hypot(1, frobenius_norm<T>(quotient)) / (rotation.least - perturbation);
  SchurForm<T> ordinary = schur_form<T>(quotient, Balance::kNone, false);
  const Reals errors = eigenvalue_errors(ordinary, schur_vectors(ordinary), uncertainty, progress);

  Reals bounds(n, 1);
  Reals nearest(n, kInfinity);
  for (Index k = 0; k < n; ++k) {
    const Complex value = ordinary.values_of_a[k];
    const Point point(rotation.cos * value + rotation.sin, rotation.cos - rotation.sin * value);
    const double chordal = errors[k] / std::hypot(1, std::abs(value)) /
                           std::hypot(1, std::max(0.0, std::abs(value) - errors[k]));
    for (Index i = 0; i < n; ++i) {
      const double gap = points[i].distance_to(point);
      if (gap >= nearest[i]) continue;
      nearest[i] = gap;
      bounds[i] = std::min(1.0, gap + chordal);
    }
  }
  return bounds;
}

}  // namespace

template <class T>
PencilErrors pencil_errors(const PencilForm<T>& form, const Reals& conditions,
                           const Progress& progress) {
  const Index n = form.s.rows();
  PencilErrors errors;
  errors.perturbation =
      backward_error(n) * std::hypot(frobenius_norm<T>(form.s), frobenius_norm<T>(form.t));
  std::vector<Point> points;
  points.reserve(n);
  for (Index i = 0; i < n; ++i) points.emplace_back(form.alpha[i], form.beta[i]);

  std::vector<Index> crowded;
  for (Index i = 0; i < n; ++i) {
    double gap = 1;
    for (Index j = 0; j < n; ++j)
      gap = j == i ? gap : std::min(gap, points[i].distance_to(points[j]));
    errors.chordal.push_back(errors.perturbation * conditions[i]);
    if (!(kClearance * errors.chordal[i] < gap)) crowded.push_back(i);
  }
  if (crowded.empty()) return errors;

  const Rotation rotation = best_rotation(form);
  errors.singular = rotation.least <= errors.perturbation;
  if (errors.singular) {
    errors.chordal.assign(n, 1);
    return errors;
  }
  const Reals bounds = cluster_bounds(form, points, rotation, errors.perturbation, progress);
  for (const Index i : crowded) errors.chordal[i] = bounds[i];
  // A cluster that is known to first order is semisimple, whatever vectors were chosen for it.
  const double first_order = 1000 * errors.perturbation / rotation.least;
  errors.defective = is_defective(conditions, [&](Index i, Index j) {
    const double reach = errors.chordal[i] + errors.chordal[j];
    return reach > first_order && points[i].distance_to(points[j]) <= reach;
  });
  return errors;
}

// With |alpha / beta| = cot(a) and chordal = sin(d), the farthest point is cot(a - d).
double absolute_error(Complex alpha, double beta, double chordal) {
  const Point point(alpha, beta);
  const double sine = std::abs(point.beta);
  if (!(chordal < sine)) return kInfinity;
  return chordal /
         (sine * (sine * std::sqrt(1 - chordal * chordal) - std::abs(point.alpha) * chordal));
}

EF_INSTANTIATE(pencil_errors);

}  // namespace eigenforge::eigen
