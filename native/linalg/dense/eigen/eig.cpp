#include "linalg/dense/eigen/eig.hpp"

#include <algorithm>

#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// op(A) X, by real products if A is real.
template <class T>
Dense<Complex> times_vectors(In<T> a, Op op, In<Complex> x) {
  if constexpr (kIsComplex<T>) {
    return blas::product<T>(a, op, x, Op::kPlain);
  } else {
    const Dense<Complex> rows = transpose_of<Complex>(x);
    Dense<Complex> product(x.cols, x.rows);
    blas::gemm(1, as_real(rows.view()), Op::kPlain, a, op == Op::kPlain ? Op::kAdjoint : Op::kPlain,
               0, as_real(product.view()));
    return transpose_of<Complex>(product);
  }
}

/// Whether the errors are well above those of a random matrix of this order.
bool has_lost_digits(const Eigensystem& system) {
  const Index n = std::ssize(system.values);
  double radius = 0;
  for (const Complex value : system.values) radius = std::max(radius, largest_part(value));
  const double usual = 100 * static_cast<double>(n) * backward_error(n) * radius;
  return std::ranges::any_of(system.errors, [&](double error) { return error > usual; });
}

struct Spoilt {
  Op side;
  Index column;
};

/// The vectors whose residual is more than a backward stable method leaves.
template <class T>
std::vector<Spoilt> spoilt_vectors(In<T> a, const Eigensystem& system, EigRequest request) {
  std::vector<Spoilt> spoilt;
  Dense<T> unit = copy_of<T>(a);
  const int exponent = normalize<T>(unit);
  const double allowed = backward_error(a.rows) * frobenius_norm<T>(unit);
  for (const Op side : {Op::kPlain, Op::kAdjoint}) {
    if (!(side == Op::kPlain ? request.right : request.left)) continue;
    const Dense<Complex>& x = side == Op::kPlain ? system.right : system.left;
    Dense<Complex> residual = times_vectors<T>(unit, side, x);
    for (Index j = 0; j < a.rows; ++j) {
      const Complex value = shifted(system.values[j], -exponent);
      const Complex factor = side == Op::kPlain ? value : conjugate(value);
      for (Index i = 0; i < a.rows; ++i) residual(i, j) -= factor * x(i, j);
      if (norm2(residual.column(j), a.rows) > allowed) spoilt.push_back({side, j});
    }
  }
  return spoilt;
}

/// A step of inverse iteration with (A - lambda)* (A - lambda), on the Schur form of A itself,
/// tends to the vector of least residual for the eigenvalue that balancing gave.
template <class T>
void mend_vectors(In<T> a, const std::vector<Spoilt>& spoilt, Eigensystem& system,
                  const Progress& progress) {
  const Index n = a.rows;
  const SchurForm<Complex> form = to_triangular(schur_form<T>(a, Balance::kPermute, true), true);
  for (const auto [side, j] : spoilt) {
    progress.throw_if_cancelled();
    const View<Complex> vectors = (side == Op::kPlain ? system.right : system.left).view();
    const View<Complex> vector = vectors.column_range(j, 1);
    const Complex value = shifted(system.values[j], -form.exponent);
    if (!kIsComplex<T> && value.imag() < 0) {
      for (Index i = 0; i < n; ++i) vector(i, 0) = conjugate(vectors(i, j - 1));
      continue;
    }
    Dense<Complex> x = blas::product<Complex>(form.q, Op::kAdjoint, vector, Op::kPlain);
    for (const Op op : {side == Op::kPlain ? Op::kAdjoint : Op::kPlain, side}) {
      lapack::solve_shifted(form.t, value, op, x);
      normalize_columns(x);
    }
    if (!(max_abs<Complex>(x) > 0)) continue;
    blas::gemm<Complex>(1, form.q, Op::kPlain, x, Op::kPlain, 0, vector);
    normalize_columns(vector);
    if (kIsComplex<T> || value.imag() != 0) continue;
    for (Index i = 0; i < n; ++i) vector(i, 0).imag(0);
    normalize_columns(vector);
  }
}

}  // namespace

template <class T>
Eigensystem eig(In<T> a, EigRequest request, const Progress& progress) {
  const bool wants_vectors = request.right || request.left;
  const Balance balance = request.balance ? Balance::kPermuteAndScale : Balance::kPermute;
  Eigensystem system = eigensystem<T>(a, balance, wants_vectors, progress);
  if (request.balance && has_lost_digits(system)) {
    if (const Grading grading = fit_grading<T>(a); !grading.empty()) {
      Eigensystem regraded = eigensystem<T>(a, balance, wants_vectors, progress, grading);
      if (kWorthwhileGain * std::ranges::max(regraded.errors) < std::ranges::max(system.errors))
        system = std::move(regraded);
    }
  }
  if (!system.scaled) return system;

  const double worst = std::ranges::max(system.errors);
  const double promised =
      backward_error(a.rows) * frobenius_norm<T>(a) * std::ranges::max(system.conditions);
  // First order promises nothing for a cluster, so there the other way is simply tried.
  if (kWorthwhileGain * promised < worst || system.defective) {
    Eigensystem unscaled = eigensystem<T>(a, Balance::kPermute, wants_vectors, progress);
    if (std::ranges::max(unscaled.errors) < worst) return unscaled;
  }
  if (!wants_vectors) return system;
  const std::vector<Spoilt> spoilt = spoilt_vectors<T>(a, system, request);
  if (spoilt.empty()) return system;
  Eigensystem unscaled = eigensystem<T>(a, Balance::kPermute, true, progress);
  if (std::ranges::max(unscaled.errors) < kWorthwhileGain * worst) return unscaled;
  mend_vectors<T>(a, spoilt, system, progress);
  return system;
}

template <class T>
Reals separations(In<T> a, const Complexes& values) {
  if (a.rows == 1) return {kInfinity};
  const SchurForm<Complex> form = to_triangular(schur_form<T>(a, Balance::kPermute, false), false);
  Reals on_diagonal(a.rows);
  lapack::trsna(form.t, on_diagonal.data());
  Reals result;
  for (const Complex value : values) {
    const auto nearest = std::ranges::min_element(
        form.values_of_a, {}, [&](Complex other) { return std::abs(other - value); });
    result.push_back(shifted(on_diagonal[nearest - form.values_of_a.begin()], form.exponent));
  }
  return result;
}

EF_INSTANTIATE(eig);
EF_INSTANTIATE(separations);

}  // namespace eigenforge::eigen
