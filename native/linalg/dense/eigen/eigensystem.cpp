#include "linalg/dense/eigen/eigensystem.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// Vectors of a repeated eigenvalue are chosen afresh above this condition.
constexpr double kSuspectCondition = 100;

/// A diagonal matrix is left to the general path, which finds it exact.
template <class T>
bool is_hermitian_and_not_diagonal(In<T> a) {
  bool is_diagonal = true;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = j; i < a.rows; ++i) {
      if (a(i, j) != conjugate(a(j, i))) return false;
      is_diagonal = is_diagonal && (i == j || a(i, j) == T{});
    }
  }
  return !is_diagonal;
}

template <class T>
Eigensystem hermitian_eigensystem(In<T> a, bool wants_vectors) {
  const Index n = a.rows;
  Dense<T> work = copy_of<T>(a);
  const int exponent = normalize<T>(work);
  const double error = backward_error(n) * frobenius_norm<T>(work);
  Reals values(n);
  lapack::heevd<T>(work, values.data(), wants_vectors);
  denormalize<double>(as_column(values), exponent, "an eigenvalue");

  Eigensystem system;
  system.method = "hermitian";
  system.values.assign(values.begin(), values.end());
  system.errors.assign(n, shifted(error, exponent) + std::numeric_limits<double>::denorm_min());
  system.conditions.assign(n, 1);
  if (wants_vectors) {
    system.right = unpack_vectors<T>(work, system.values);
    normalize_columns(system.right);
    system.left = copy_of<Complex>(system.right);
  }
  return system;
}

/// The eigenvalues that are ill-conditioned and within `noise` of another.
std::vector<Index> suspect_repeats(const Complexes& values, const Reals& conditions, double noise) {
  std::vector<Index> suspects;
  for (Index j = 0; j < std::ssize(values); ++j) {
    const auto is_near = [&](Complex value) { return std::abs(value - values[j]) <= noise; };
    if (conditions[j] > kSuspectCondition && std::ranges::count_if(values, is_near) > 1)
      suspects.push_back(j);
  }
  return suspects;
}

/// Replaces what vectors it can by independent ones, and updates their overlaps and conditions.
template <class T>
void separate_repeats(const SchurForm<T>& form, const std::vector<Index>& suspects, double noise,
                      SchurVectors<T>& vectors, Eigensystem& system, const Progress& progress) {
  const Index n = form.t.rows();
  const SchurForm<Complex> triangular = to_triangular(form, true);
  for (const Index j : suspects) {
    progress.throw_if_cancelled();
    const double imaginary = form.values[j].imag();
    bool changed = false;
    for (const Op op : {Op::kPlain, Op::kAdjoint}) {
      Dense<Complex>& side = op == Op::kPlain ? system.right : system.left;
      if (!kIsComplex<T> && imaginary < 0) {
        for (Index i = 0; i < n; ++i) side(i, j) = conjugate(side(i, j - 1));
        changed = true;
      } else if (semisimple_vector(triangular, j, op, noise, side.column(j))) {
        for (Index i = 0; !kIsComplex<T> && imaginary == 0 && i < n; ++i) side(i, j).imag(0);
        changed = true;
      }
    }
    if (!changed) continue;
    const Complex* x = system.right.column(j);
    const Complex* y = system.left.column(j);
    vectors.overlaps[j] = std::abs(inner_product(y, x, n));
    vectors.conditions[j] = norm2(x, n) * norm2(y, n) / vectors.overlaps[j];
  }
}

}  // namespace

template <class T>
Eigensystem eigensystem(In<T> a, Balance balance, bool wants_vectors, const Progress& progress,
                        const Grading& grading) {
  if (is_hermitian_and_not_diagonal<T>(a)) return hermitian_eigensystem<T>(a, wants_vectors);
  SchurForm<T> form = schur_form<T>(a, balance, wants_vectors, grading);
  progress.throw_if_cancelled();
  SchurVectors<T> vectors = schur_vectors(form);
  Eigensystem system;
  system.scaled = !form.scales.empty();
  system.method = system.scaled ? "balanced-qr" : "qr";
  system.values = form.values_of_a;
  system.errors = eigenvalue_errors(form, vectors, 0, progress);

  const double noise = backward_error(a.rows) * frobenius_norm<T>(form.active_block());
  const std::vector<Index> suspects = suspect_repeats(form.values, vectors.conditions, noise);
  if (form.q.rows() == 0 && suspects.empty()) {
    system.conditions = vectors.conditions;
  } else {
    if (form.q.rows() == 0) {  // The conditions are the same in the basis of T.
      form.q = Dense<T>(a.rows, a.rows);
      set_identity<T>(form.q);
    }
    const auto transformed = [&](const Dense<T>& packed) {
      return unpack_vectors<T>(blas::product<T>(form.q, Op::kPlain, packed, Op::kPlain),
                               form.values);
    };
    system.right = transformed(vectors.right);
    system.left = transformed(vectors.left);
    if (!suspects.empty()) separate_repeats(form, suspects, noise, vectors, system, progress);
    if (system.scaled) {
      scale<Complex>(form.scales.data(), system.right, nullptr, system.right);
      for (double& factor : form.scales) factor = 1 / factor;
      scale<Complex>(form.scales.data(), system.left, nullptr, system.left);
    }
    const Reals right_norms = normalize_columns(system.right);
    const Reals left_norms = normalize_columns(system.left);
    for (Index j = 0; j < a.rows; ++j)
      system.conditions.push_back(
          std::max(1.0, right_norms[j] / vectors.overlaps[j] * left_norms[j]));
  }
  system.defective = is_defective(vectors.conditions, [&](Index i, Index j) {
    return std::abs(system.values[i] - system.values[j]) <= system.errors[i] + system.errors[j];
  });
  return system;
}

EF_INSTANTIATE(eigensystem);

}  // namespace eigenforge::eigen
