#include "linalg/dense/eigen/pencil.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "linalg/dense/eigen/pencil_balance.hpp"
#include "linalg/dense/eigen/pencil_errors.hpp"
#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// An eigenvalue whose chordal disc holds infinity is called infinite if the disc is this small.
constexpr double kInfiniteWithin = 0.01;

/// A fixed orthogonal matrix without pattern, another for each `variant`.
template <class T>
Dense<T> mixing_matrix(Index n, Index variant) {
  Dense<T> mixer(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i)
      mixer(i, j) = std::sin(static_cast<double>((i + variant) * (i + 3 * j + 1)));
  }
  std::vector<T> tau(n);
  lapack::geqrf<T>(mixer, tau.data());
  lapack::ungqr<T>(mixer, n, tau.data());
  return mixer;
}

/// The shifts of QZ can cycle on symmetric patterns, such as some circulants. Mixing the columns
/// breaks the pattern.
template <class T>
void triangularize(PencilForm<T>& form, Out<T> q, Out<T> z) {
  constexpr Index kMostRetries = 4;
  const Dense<T> a = copy_of<T>(form.s);
  const Dense<T> b = copy_of<T>(form.t);
  const auto converges = [&] {
    return lapack::gges<T>(form.s, form.t, q, z, form.alpha.data(), form.beta.data());
  };
  if (converges()) return;
  for (Index retry = 1; retry <= kMostRetries; ++retry) {
    const Dense<T> mixer = mixing_matrix<T>(a.rows(), retry);
    form.s = blas::product<T>(a, Op::kPlain, mixer, Op::kPlain);
    form.t = blas::product<T>(b, Op::kPlain, mixer, Op::kPlain);
    if (converges()) return copy<T>(blas::product<T>(mixer, Op::kPlain, z, Op::kPlain), z);
  }
  throw Error(ErrorCode::kNoConvergence,
              "the QZ iteration did not converge; pass a and b as complex matrices");
}

/// |(A, B)|_F, kept positive and finite so that no quotient with it is NaN.
template <class T>
double pencil_norm(In<T> a, In<T> b) {
  return std::clamp(std::hypot(frobenius_norm<T>(a), frobenius_norm<T>(b)),
                    std::numeric_limits<double>::denorm_min(), std::numeric_limits<double>::max());
}

/// QZ on copies of A and B that are normalized one by one, so that each keeps its own digits.
template <class T>
class Pencil {
 public:
  Pencil(In<T> a, In<T> b, bool balance)
      : n_(a.rows),
        norm_(pencil_norm<T>(a, b)),
        balanced_(balance),
        form_{.s = copy_of<T>(a), .t = copy_of<T>(b), .alpha = Complexes(n_), .beta = Reals(n_)},
        scaling_(scale_pencil<T>(form_.s, form_.t, balance)) {}

  PencilSpectrum decompose(Out<T> q, Out<T> z, const Progress& progress) {
    triangularize<T>(form_, q, z);
    progress.throw_if_cancelled();
    // LAPACK gives the two members of a real pencil's pair different betas.
    for (Index j = 0; !kIsComplex<T> && j + 1 < n_; ++j) {
      if (form_.alpha[j].imag() <= 0) continue;
      form_.alpha[j + 1] = conjugate(form_.alpha[j]);
      form_.beta[j + 1] = form_.beta[j];
    }
    Dense<T> left(n_, n_);
    Dense<T> right(n_, n_);
    lapack::tgevc<T>(form_.s, form_.t, left, right);
    const auto times = [&](In<T> factor, In<T> packed) {
      return unpack_vectors<T>(blas::product<T>(factor, Op::kPlain, packed, Op::kPlain),
                               form_.alpha);
    };
    const Dense<Complex> y = unpack_vectors<T>(left, form_.alpha);
    const Dense<Complex> s_x = times(form_.s, right);
    const Dense<Complex> t_x = times(form_.t, right);
    PencilSpectrum spectrum;
    spectrum.right = times(z, right);
    spectrum.left = times(q, left);

    Reals conditions;
    Reals overlaps;
    for (Index j = 0; j < n_; ++j) {
      const double with_s = std::abs(inner_product(y.column(j), s_x.column(j), n_));
      const double with_t = std::abs(inner_product(y.column(j), t_x.column(j), n_));
      conditions.push_back(norm2(spectrum.right.column(j), n_) * norm2(y.column(j), n_) /
                           std::hypot(with_s, with_t));
      overlaps.push_back(
          std::hypot(shifted(with_s, scaling_.a_exponent), shifted(with_t, scaling_.b_exponent)));
    }
    scale<Complex>(scaling_.columns.data(), spectrum.right, nullptr, spectrum.right);
    scale<Complex>(scaling_.rows.data(), spectrum.left, nullptr, spectrum.left);
    const Reals right_norms = normalize_columns(spectrum.right);
    const Reals left_norms = normalize_columns(spectrum.left);
    for (Index j = 0; j < n_; ++j)
      spectrum.conditions.push_back(norm_ / overlaps[j] * right_norms[j] * left_norms[j]);
    set_values(pencil_errors(form_, conditions, progress), spectrum);
    return spectrum;
  }

  void copy_form(Out<T> s, Out<T> t) const {
    copy<T>(form_.s, s);
    copy<T>(form_.t, t);
    denormalize<T>(s, scaling_.a_exponent, "the Schur form of a");
    denormalize<T>(t, scaling_.b_exponent, "the Schur form of b");
  }

 private:
  void set_values(const PencilErrors& errors, PencilSpectrum& spectrum) const {
    spectrum.singular = errors.singular;
    spectrum.defective = errors.defective;
    const int exponent = scaling_.a_exponent - scaling_.b_exponent;
    // Balancing leaves (alpha, beta) no scale of its own, so it gets one that is in range.
    const int common = balanced_ ? (scaling_.a_exponent + scaling_.b_exponent) / 2 : 0;
    for (Index j = 0; j < n_; ++j) {
      const Complex alpha = form_.alpha[j];
      const double beta = form_.beta[j];
      const double error = absolute_error(alpha, beta, errors.chordal[j]);
      Complex value = kInfinity;
      if (errors.singular && std::hypot(std::abs(alpha), beta) <= errors.perturbation) {
        value = std::numeric_limits<double>::quiet_NaN();
      } else if (beta != 0 && (error < kInfinity || errors.chordal[j] > kInfiniteWithin)) {
        value = shifted(alpha / beta, exponent);
        require_no_overflow<Complex>({&value, 1, 1, 1}, "an eigenvalue");
      }
      spectrum.values.push_back(value);
      // The error of an infinite eigenvalue has no finite measure: 0 says that it is established.
      const bool is_infinite = std::isinf(value.real()) && errors.chordal[j] <= kInfiniteWithin;
      spectrum.errors.push_back(
          is_infinite ? 0 : shifted(error, exponent) + std::numeric_limits<double>::denorm_min());
      spectrum.alpha.push_back(shifted(alpha, scaling_.a_exponent - common));
      spectrum.beta.push_back(shifted(beta, scaling_.b_exponent - common));
    }
    require_no_overflow<Complex>(as_column(spectrum.alpha), "alpha");
    require_no_overflow<double>(as_column(spectrum.beta), "beta");
  }

  Index n_;
  double norm_;
  bool balanced_;
  PencilForm<T> form_;
  PencilScaling scaling_;
};

/// Whether balancing rescued eigenvalues from infinity, or made the errors much smaller. Otherwise
/// the plain result is better, for its residuals are small in the user's own scaling.
bool balancing_helped(const PencilSpectrum& balanced, const PencilSpectrum& plain) {
  if (balanced.singular || plain.singular) return !balanced.singular;
  const auto infinite = [](const PencilSpectrum& spectrum) {
    return std::ranges::count(spectrum.values, Complex(kInfinity));
  };
  const double worst = std::ranges::max(balanced.errors);
  if (infinite(balanced) < infinite(plain) && worst < kInfinity) return true;
  return kWorthwhileGain * worst < std::ranges::max(plain.errors);
}

}  // namespace

template <class T>
PencilSpectrum qz(In<T> a, In<T> b, Out<T> s, Out<T> t, Out<T> q, Out<T> z,
                  const Progress& progress) {
  Pencil<T> pencil(a, b, false);
  PencilSpectrum spectrum = pencil.decompose(q, z, progress);
  pencil.copy_form(s, t);
  return spectrum;
}

template <class T>
PencilSpectrum pencil_eig(In<T> a, In<T> b, bool balance, const Progress& progress) {
  Dense<T> q(a.rows, a.rows);
  Dense<T> z(a.rows, a.rows);
  PencilSpectrum plain = Pencil<T>(a, b, false).decompose(q, z, progress);
  if (!balance || !is_unbalanced<T>(a, b)) return plain;
  PencilSpectrum balanced = Pencil<T>(a, b, true).decompose(q, z, progress);
  return std::move(balancing_helped(balanced, plain) ? balanced : plain);
}

EF_INSTANTIATE(qz);
EF_INSTANTIATE(pencil_eig);

}  // namespace eigenforge::eigen
