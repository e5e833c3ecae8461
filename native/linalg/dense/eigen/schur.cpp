#include "linalg/dense/eigen/schur.hpp"

#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// The distance from the border, negative outside.
double depth_in(Region region, Complex z) {
  switch (region) {
    case Region::kLeftHalf: return -z.real();
    case Region::kRightHalf: return z.real();
    case Region::kInsideCircle: return 1 - std::abs(z);
    case Region::kOutsideCircle: return std::abs(z) - 1;
    default: return -kInfinity;
  }
}

template <class T>
SchurSpectrum reorder(SchurForm<T> form, const Reals& errors, Region region, Out<T> t, Out<T> q) {
  const Index n = t.rows;
  SchurSpectrum spectrum;
  std::vector<int> selected(n);
  bool moves = false;
  for (Index i = 0; i < n; ++i) {
    const double depth = depth_in(region, form.values_of_a[i]);
    selected[i] = depth > 0 ? 1 : 0;
    moves = moves || (depth > 0 && spectrum.selected < i);
    spectrum.selected += selected[i];
    if (std::abs(depth) < errors[i]) ++spectrum.borderline;
  }
  for (const int group : {1, 0}) {
    for (Index i = 0; i < n; ++i) {
      if (selected[i] != group) continue;
      spectrum.values.push_back(form.values_of_a[i]);
      spectrum.errors.push_back(errors[i]);
    }
  }
  if (moves) {
    lapack::trsen<T>(selected.data(), form.t, form.q, form.values.data());
    // Exchanging real blocks moves their eigenvalues a little.
    for (Index i = 0; i < n; ++i) {
      const Complex moved = shifted(form.values[i], form.exponent);
      spectrum.errors[i] += std::abs(moved - spectrum.values[i]);
      spectrum.values[i] = moved;
    }
  }
  copy<T>(form.t, t);
  copy<T>(form.q, q);
  denormalize<T>(t, form.exponent, "the Schur form");
  return spectrum;
}

}  // namespace

template <class T, class Factor>
SchurSpectrum schur(In<T> a, Region region, Out<Factor> t, Out<Factor> q,
                    const Progress& progress) {
  SchurForm<T> form = schur_form<T>(a, Balance::kPermute, true);
  const Reals errors = eigenvalue_errors(form, schur_vectors(form), 0, progress);
  if constexpr (std::is_same_v<T, Factor>) {
    return reorder<T>(std::move(form), errors, region, t, q);
  } else {
    return reorder<Factor>(to_triangular(form, true), errors, region, t, q);
  }
}

template decltype(schur<double, double>) schur<double, double>;
template decltype(schur<double, Complex>) schur<double, Complex>;
template decltype(schur<Complex, Complex>) schur<Complex, Complex>;

}  // namespace eigenforge::eigen
