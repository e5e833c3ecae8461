#include "linalg/dense/least_squares.hpp"

#include <algorithm>
#include <limits>
#include <optional>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/condition.hpp"
#include "linalg/dense/exact_product.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/rank.hpp"

namespace eigenforge {
namespace {

// Past this, a triangle cannot tell a small direction from a dependence.
constexpr double kTrustedCondition = 1e10;

/// A matrix of full rank, through the QR of M: that is A if A is tall, and A* if it is wide.
template <class T>
class FullRankSolver {
 public:
  FullRankSolver(View<const T> a, Pivoting pivoting, const QrFactors<T>* given = nullptr)
      : a_(a),
        wide_(a.rows < a.cols),
        adjoint_(wide_ ? adjoint_of<T>(a) : Dense<T>()),
        m_(wide_ ? std::as_const(adjoint_).view() : a),
        graded_(pivoting == Pivoting::kComplete),
        own_(given == nullptr || wide_ ? std::make_optional<Qr<T>>(m_, pivoting) : std::nullopt),
        qr_(own_ ? **own_ : *given),
        condition_(
            graded_ ? elimination_amplification<T>(m_, qr_.packed, qr_.row_order, qr_.column_order)
                    : triangle_condition<T>(qr_.packed)) {}

  double condition() const { return condition_; }
  double rounding() const {
    return kEpsilon * (2 + std::sqrt(static_cast<double>(m_.rows))) * condition_;
  }

  SolveReport solve(View<const T> b, Refine mode, View<T> x, const Progress& progress) const {
    Dense<T> s(m_.rows, b.cols);
    Dense<T> z(m_.cols, b.cols);
    copy<T>(b, wide_ ? z : s);
    solve_augmented(s, z);
    copy<T>(wide_ ? s : z, x);
    require_no_overflow<T>(x, "the solution");

    const Buffer<double> floors = solution_floors<T>(a_, b);
    SolveReport report = describe();
    // Wedin's bound, with its terms for b and for the residual.
    const double inverse_norm = triangle_inverse_norm<T>(qr_.packed);
    const double through_b =
        inverse_norm * largest_ratio<T>(b, x, floors) / (graded_ ? 1 : condition_);
    const double through_residual = wide_ ? 0 : inverse_norm * largest_ratio<T>(s, x, floors);
    report.error_estimate = rounding() * (1 + through_b + through_residual);
    // For a graded matrix that bound says little, and a step of refinement is the estimate.
    const double terms = 2 * static_cast<double>(a_.rows * a_.cols) * static_cast<double>(b.cols);
    if (should_refine(graded_ && mode == Refine::kWhenUseful ? Refine::kAlways : mode,
                      report.error_estimate, terms, b.cols) &&
        rounding() < 1) {
      refine<T>(x, floors, [&] { return correction(b, x, wide_ ? z : s, progress); }, report);
      // The other unknown is rounded too, and the error in correcting for that never shows.
      report.error_estimate += kEpsilon * rounding() * (wide_ ? condition_ : through_residual);
    }
    return report;
  }

  /// pinv(M) = P R^-1 Q*.
  Dense<T> pseudoinverse() const {
    Dense<T> rows = adjoint_of<T>(qr_.q(m_.cols));
    divide(Op::kPlain, rows);
    Dense<T> inverse(m_.cols, m_.rows);
    scatter_rows<T>(rows, qr_.column_order, inverse);
    return wide_ ? adjoint_of<T>(inverse) : std::move(inverse);
  }

  SolveReport describe() const {
    return {.method = graded_ ? "complete-pivoting-qr" : "qr",
            .rank = m_.cols,
            .condition = condition_,
            .error_estimate = rounding()};
  }

 private:
  void divide(Op op, View<T> x) const {
    blas::trsm<T>(Side::kLeft, Triangle::kUpper, op, Diagonal::kStored,
                  qr_.packed.row_range(0, m_.cols), x);
  }

  /// s + M z = f and M* s = g, in place. With (f, g) = (b, 0), z fits b and s is the residual; with
  /// (0, b), s is the shortest solution of M* s = b.
  void solve_augmented(Dense<T>& f, Dense<T>& g) const {
    Dense<T> h(g.rows(), g.cols());
    gather_rows<T>(g, qr_.column_order, h);
    divide(Op::kAdjoint, h);
    Dense<T> rotated(f.rows(), f.cols());
    qr_.apply_q_adjoint(f, rotated);
    for (Index j = 0; j < h.cols(); ++j) {
      for (Index i = 0; i < h.rows(); ++i)
        h(i, j) = std::exchange(rotated(i, j), h(i, j)) - h(i, j);
    }
    divide(Op::kPlain, h);
    scatter_rows<T>(h, qr_.column_order, g);
    qr_.apply_q(rotated, f);
  }

  /// Corrects `other`, the unknown that is not x, and returns the correction to x.
  Dense<T> correction(View<const T> b, View<const T> x, Dense<T>& other,
                      const Progress& progress) const {
    Dense<T> f(m_.rows, b.cols);
    Dense<T> g(m_.cols, b.cols);
    if (std::isnan(max_abs<T>(other))) {
      fill<T>(wide_ ? f : g, std::numeric_limits<double>::infinity());
      return std::move(wide_ ? f : g);
    }
    const View<const T> none;
    const View<const T> s = wide_ ? x : std::as_const(other).view();
    exact_residual<T>(wide_ ? none : b, s, m_, Op::kPlain, wide_ ? std::as_const(other).view() : x,
                      f, progress);
    exact_residual<T>(wide_ ? b : none, none, m_, Op::kAdjoint, s, g, progress);
    solve_augmented(f, g);
    const Dense<T>& change = wide_ ? g : f;
    for (Index j = 0; j < other.cols(); ++j) {
      for (Index i = 0; i < other.rows(); ++i) other(i, j) += change(i, j);
    }
    return std::move(wide_ ? f : g);
  }

  View<const T> a_;
  bool wide_;
  Dense<T> adjoint_;
  View<const T> m_;
  bool graded_;
  std::optional<Qr<T>> own_;
  QrFactors<T> qr_;
  double condition_;
};

/// Calls `full` with a solver for A itself, or `deficient` with solvers for the X and Y of A = X Y,
/// and for a Y moved by its rounding errors. Then pinv(A) = pinv(Y) pinv(X).
template <class T, class Full, class Deficient>
SolveReport by_rank(View<const T> a, bool ordinary, const QrFactors<T>* factors, const Full& full,
                    const Deficient& deficient) {
  if (ordinary) {
    const FullRankSolver<T> plain(a, Pivoting::kNone, factors);
    if (plain.condition() < kTrustedCondition) return full(plain);
  }
  const FullRankSolver<T> careful(a, Pivoting::kComplete);
  if (careful.condition() < kTrustedCondition) return full(careful);
  const RevealedRank revealed = reveal_rank<T>(a);
  if (revealed.rank == std::min(a.rows, a.cols)) return full(careful);
  if (revealed.rank == 0) return {.method = "rank-revealing-qr"};

  const Skeleton<T> skeleton = skeleton_of<T>(a, revealed);
  SolveReport report =
      deficient(FullRankSolver<T>(skeleton.basis, Pivoting::kComplete),
                FullRankSolver<T>(skeleton.coefficients, Pivoting::kComplete),
                FullRankSolver<T>(skeleton.perturbed_coefficients, Pivoting::kComplete));
  report.method = "rank-revealing-qr";
  return report;
}

template <class T>
double relative_difference(Dense<T> other, View<const T> x) {
  for (Index j = 0; j < x.cols; ++j) {
    for (Index i = 0; i < x.rows; ++i) other(i, j) -= x(i, j);
  }
  return largest_ratio<T>(other, x, Buffer<double>(x.cols));
}

}  // namespace

template <class T>
SolveReport solve_least_squares(In<T> a, const QrFactors<T>* factors, In<T> b, Refine mode,
                                Out<T> x, const Progress& progress) {
  fill<T>(x, 0);
  const Grading grading = examine<T>(a);
  const int a_centre = grading.is_ordinary() ? 0 : grading.centre;
  const int b_centre = examine<T>(b).centre;
  const Dense<T> a_storage = a_centre == 0 ? Dense<T>() : centred<T>(a, a_centre);
  const View<const T> matrix = a_centre == 0 ? a : a_storage.view();
  Dense<T> rhs = centred<T>(b, b_centre);

  const auto full = [&](const FullRankSolver<T>& solver) {
    return solver.solve(rhs, mode, x, progress);
  };
  const auto deficient = [&](const FullRankSolver<T>& left, const FullRankSolver<T>& right,
                             const FullRankSolver<T>& perturbed) {
    Dense<T> coordinates(left.describe().rank, b.cols);
    SolveReport report = left.solve(rhs, mode, coordinates, progress);
    report.error_estimate += right.solve(coordinates, mode, x, progress).error_estimate;
    Dense<T> probe(x.rows, x.cols);
    perturbed.solve(coordinates, Refine::kNever, probe, progress);
    report.error_estimate += right.rounding() + 4 * relative_difference<T>(std::move(probe), x);
    return report;
  };
  SolveReport report = a.empty()
                           ? SolveReport{.method = "qr"}
                           : by_rank<T>(matrix, grading.is_ordinary(), factors, full, deficient);

  blas::gemm<T>(-1, matrix, Op::kPlain, x, Op::kPlain, 1, rhs);
  for (Index j = 0; j < b.cols; ++j) {
    report.residual_norm =
        std::max(report.residual_norm, std::ldexp(norm2(rhs.column(j), b.rows), b_centre));
  }
  shift_solution<T>(x, b_centre - a_centre, report);
  return report;
}

template <class T>
SolveReport pseudoinverse(In<T> a, Out<T> inverse) {
  fill<T>(inverse, 0);
  const Grading grading = examine<T>(a);
  const auto full = [&](const FullRankSolver<T>& solver) {
    copy<T>(solver.pseudoinverse(), inverse);
    return solver.describe();
  };
  const auto deficient = [&](const FullRankSolver<T>& left, const FullRankSolver<T>& right,
                             const FullRankSolver<T>& perturbed) {
    const Dense<T> coordinates = left.pseudoinverse();
    blas::gemm<T>(1, right.pseudoinverse(), Op::kPlain, coordinates, Op::kPlain, 0, inverse);
    Dense<T> change = copy_of<T>(inverse);
    blas::gemm<T>(-1, perturbed.pseudoinverse(), Op::kPlain, coordinates, Op::kPlain, 1, change);
    SolveReport report = left.describe();
    report.error_estimate += right.rounding() + 4 * norm1<T>(change) / norm1<T>(inverse);
    return report;
  };
  SolveReport report =
      by_rank<T>(centred<T>(a, grading.centre), !grading.is_graded(), nullptr, full, deficient);
  shift_exponents<T>(inverse, -grading.centre);
  require_no_overflow<T>(inverse, "the pseudoinverse");
  inherit_symmetry<T>(a, inverse);
  return report;
}

EF_INSTANTIATE(solve_least_squares);
EF_INSTANTIATE(pseudoinverse);

}  // namespace eigenforge
