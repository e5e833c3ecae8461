#include "linalg/dense/eigen/vectors.hpp"

#include <algorithm>
#include <span>

#include "linalg/dense/eigen/clusters.hpp"

namespace eigenforge::eigen {
namespace {

/// The QR iteration takes entries of a normalized matrix below this for zero.
constexpr double kUnderflowLevel = 0x1p-940;

double condition_from(double right_norm, double left_norm, double overlap) {
  return overlap > 0 ? std::max(1.0, right_norm * left_norm / overlap) : kInfinity;
}

}  // namespace

template <class T>
Dense<Complex> unpack_vectors(In<T> packed, const Complexes& values) {
  Dense<Complex> vectors(packed.rows, packed.cols);
  for (Index j = 0; j < packed.cols; ++j) {
    if (kIsComplex<T> || values[j].imag() == 0) {
      std::copy_n(packed.column(j), packed.rows, vectors.column(j));
      continue;
    }
    for (Index i = 0; i < packed.rows; ++i) {
      vectors(i, j) = {std::real(packed(i, j)), std::real(packed(i, j + 1))};
      vectors(i, j + 1) = conjugate(vectors(i, j));
    }
    ++j;
  }
  return vectors;
}

Reals normalize_columns(Out<Complex> vectors) {
  Reals norms(vectors.cols);
  for (Index j = 0; j < vectors.cols; ++j) {
    const std::span<Complex> x(vectors.column(j), vectors.rows);
    norms[j] = norm2(x.data(), vectors.rows);
    if (norms[j] == 0) continue;
    for (Complex& entry : x) entry /= norms[j];
    Complex& largest = *std::ranges::max_element(x, {}, [](Complex z) { return std::norm(z); });
    const Complex phase = conjugate(largest) / std::abs(largest);
    for (Complex& entry : x) entry = entry * phase + Complex(0, 0);  // The sum turns -0 into 0.
    largest.imag(0);
  }
  return norms;
}

Complex inner_product(const Complex* y, const Complex* x, Index count) {
  Complex sum = 0;
  for (Index i = 0; i < count; ++i) sum += conjugate(y[i]) * x[i];
  return sum;
}

template <class T>
SchurVectors<T> schur_vectors(SchurForm<T>& form) {
  const Index n = form.t.rows();
  const auto [first, count] = form.active;
  SchurVectors<T> vectors;
  vectors.left = Dense<T>(n, n);
  vectors.right = Dense<T>(n, n);
  lapack::trevc<T>(form.t, vectors.left, vectors.right);
  const Dense<Complex> left = unpack_vectors<T>(vectors.left, form.values);
  const Dense<Complex> right = unpack_vectors<T>(vectors.right, form.values);
  for (Index j = 0; j < n; ++j) {
    const Complex* x = right.column(j);
    const Complex* y = left.column(j);
    const double overlap = std::abs(inner_product(y, x, n));
    vectors.overlaps.push_back(overlap);
    vectors.conditions.push_back(condition_from(norm2(x, n), norm2(y, n), overlap));
    if (j < first || j >= first + count) continue;
    vectors.active_conditions.push_back(
        condition_from(norm2(x + first, count), norm2(y + first, count), overlap));
  }
  return vectors;
}

template <class T>
Reals eigenvalue_errors(const SchurForm<T>& form, const SchurVectors<T>& vectors,
                        double uncertainty, const Progress& progress) {
  const auto [first, count] = form.active;
  Reals errors(form.t.rows());
  if (count == 0 || (count == 1 && uncertainty == 0)) return errors;
  const SchurForm<Complex> triangular = to_triangular(form, false);
  const In<Complex> block = triangular.active_block();
  const double perturbation = backward_error(count) * frobenius_norm<Complex>(block) +
                              shifted(uncertainty, -form.exponent) + kUnderflowLevel;
  const Reals bounds =
      perturbation_bounds(block, vectors.active_conditions, perturbation, progress);
  for (Index i = 0; i < count; ++i)
    errors[first + i] =
        shifted(bounds[i], form.exponent) + std::numeric_limits<double>::denorm_min();
  return errors;
}

bool semisimple_vector(const SchurForm<Complex>& form, Index j, Op op, double noise,
                       Complex* vector) {
  const Index n = form.t.rows();
  const auto entry = [&](Index row, Index col) {
    return op == Op::kPlain ? form.t(row, col) : conjugate(form.t(col, row));
  };
  const Index step = op == Op::kPlain ? -1 : 1;
  Complexes x(n);
  x[j] = 1;
  double largest = 1;
  bool met_repeat = false;
  for (Index i = j + step; i >= 0 && i < n; i += step) {
    Complex numerator = 0;
    for (Index k = j; k != i; k += step) numerator += entry(i, k) * x[k];
    const Complex gap = entry(j, j) - entry(i, i);
    if (std::abs(gap) > noise) {
      x[i] = numerator / gap;
      largest = std::max(largest, std::abs(x[i]));
    } else if (std::abs(numerator) <= noise * largest) {
      met_repeat = true;
    } else {
      return false;
    }
  }
  if (!met_repeat || !(max_abs<Complex>(as_column(x)) < 1 / kEpsilon)) return false;
  blas::gemm<Complex>(1, form.q, Op::kPlain, as_column(x), Op::kPlain, 0, {vector, n, 1, n});
  return true;
}

EF_INSTANTIATE(unpack_vectors);
EF_INSTANTIATE(schur_vectors);
EF_INSTANTIATE(eigenvalue_errors);

}  // namespace eigenforge::eigen
