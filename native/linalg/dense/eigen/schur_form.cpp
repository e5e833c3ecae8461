#include "linalg/dense/eigen/schur_form.hpp"

#include <algorithm>

namespace eigenforge::eigen {
namespace {

/// Balancing takes norms of rows, which must not overflow.
constexpr double kLargestToBalance = 0x1p1000;
constexpr int kHeadroom = 24;

/// Rounding can turn a double real eigenvalue into a pair [a b; c a] whose b and c are both noise.
/// If they are of unlike size, the pair's vectors are nearly parallel, so it is made real again.
void split_pairs_of_noise(SchurForm<double>& form) {
  constexpr double kLopsided = 1e-6;
  const auto [first, count] = form.active;
  const double noise = kEpsilon * frobenius_norm<double>(form.active_block());
  for (Index k = first; k + 1 < first + count; ++k) {
    if (form.values[k].imag() <= 0) continue;
    const double above = std::abs(form.t(k, k + 1));
    const double below = std::abs(form.t(k + 1, k));
    const double larger = std::max(above, below);
    if (larger > noise || std::min(above, below) > kLopsided * larger) continue;
    form.t(k + 1, k) = 0;
    form.values[k] = form.values[k + 1] = form.t(k, k);
  }
}

/// Balancing cannot shrink the entries outside the active block. If they dwarf it, they are left
/// large, so that it does not underflow.
template <class T>
int normalize_around_active_block(SchurForm<T>& form) {
  constexpr int kLargestExponent = 400;
  const double active = max_abs<T>(form.active_block());
  if (form.active.count < 2 || active == 0) return normalize<T>(form.t);
  const int exponent =
      std::max(std::ilogb(active), std::ilogb(max_abs<T>(form.t)) - kLargestExponent);
  shift_exponents<T>(form.t, -exponent);
  return exponent;
}

template <class T>
Dense<Complex> complex_copy(const Dense<T>& a) {
  Dense<Complex> result(a.rows(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) std::copy_n(a.column(j), a.rows(), result.column(j));
  return result;
}

/// (x, y) = (x, y) [c s; s c], which is unitary for a real c and an imaginary s.
void rotate(Complex& x, Complex& y, double c, Complex s) {
  const Complex rotated = c * x + s * y;
  y = s * x + c * y;
  x = rotated;
}

}  // namespace

template <class T>
SchurForm<T> schur_form(In<T> a, Balance balance, bool wants_q, const Grading& grading) {
  const Index n = a.rows;
  SchurForm<T> form;
  form.t = copy_of<T>(a);
  remove_grading<T>(grading, form.t);
  // Balancing comes before normalizing, which would flush the small entries of D A D^-1 to zero.
  const int headroom = max_abs<T>(form.t) > kLargestToBalance ? kHeadroom : 0;
  shift_exponents<T>(form.t, -headroom);
  Reals record(n);
  form.active = lapack::gebal<T>(balance, form.t, record.data());
  const auto [first, count] = form.active;

  Reals scales(n, 1);
  std::copy_n(record.begin() + first, count, scales.begin() + first);
  lapack::undo_permutation<double>(form.active, record.data(), as_column(scales));
  for (Index i = 0; i < std::ssize(grading); ++i)
    scales[i] =
        std::clamp(shifted(scales[i], grading[i]), 1 / kLargestToBalance, kLargestToBalance);
  if (std::ranges::count(scales, 1.0) < n) form.scales = std::move(scales);
  for (Index i = 0; i < n; ++i) form.values_of_a.emplace_back(shifted(form.t(i, i), headroom));
  form.exponent = headroom + normalize_around_active_block(form);

  if (wants_q || !form.scales.empty()) form.q = Dense<T>(n, n);
  form.values.resize(n);
  lapack::gehrd<T>(form.active, form.t, form.q);
  lapack::hseqr<T>(form.active, form.t, form.q, form.values.data());
  lapack::undo_permutation<T>(form.active, record.data(), form.q);
  if constexpr (!kIsComplex<T>) split_pairs_of_noise(form);

  for (Index i = first; count > 1 && i < first + count; ++i)
    form.values_of_a[i] = shifted(form.values[i], form.exponent);
  require_no_overflow<Complex>(as_column(form.values_of_a), "an eigenvalue");
  return form;
}

template <class T>
SchurForm<Complex> to_triangular(const SchurForm<T>& form, bool wants_q) {
  SchurForm<Complex> result{.t = complex_copy(form.t),
                            .q = wants_q ? complex_copy(form.q) : Dense<Complex>(),
                            .values = form.values,
                            .values_of_a = form.values_of_a,
                            .active = form.active,
                            .scales = form.scales,
                            .exponent = form.exponent};
  const Index n = form.t.rows();
  Dense<Complex>& t = result.t;
  for (Index k = 0; !kIsComplex<T> && k + 1 < n; ++k) {
    if (form.values[k].imag() <= 0) continue;
    // The block [a b; c a] has the eigenvector (sign(b) sqrt|b|, i sqrt|c|).
    const double above = std::real(form.t(k, k + 1));
    const double below = std::abs(form.t(k + 1, k));
    const double sum = std::abs(above) + below;
    const double c = std::copysign(std::sqrt(std::abs(above) / sum), above);
    const Complex s(0, std::sqrt(below / sum));
    for (Index j = k; j < n; ++j) rotate(t(k, j), t(k + 1, j), c, -s);
    for (Index i = 0; i < k + 2; ++i) rotate(t(i, k), t(i, k + 1), c, s);
    for (Index i = 0; i < result.q.rows(); ++i) rotate(result.q(i, k), result.q(i, k + 1), c, s);
    t(k, k) = form.values[k];
    t(k + 1, k) = 0;
    t(k + 1, k + 1) = form.values[k + 1];
  }
  return result;
}

template <class T>
void hessenberg(In<T> a, Out<T> h, Out<T> q) {
  copy<T>(a, h);
  const int exponent = normalize<T>(h);
  lapack::gehrd<T>({.first = 0, .count = a.rows}, h, q);
  denormalize<T>(h, exponent, "the Hessenberg form");
}

EF_INSTANTIATE(schur_form);
EF_INSTANTIATE(to_triangular);
EF_INSTANTIATE(hessenberg);

}  // namespace eigenforge::eigen
