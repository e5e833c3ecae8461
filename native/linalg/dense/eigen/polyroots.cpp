#include "linalg/dense/eigen/polyroots.hpp"

#include <algorithm>

#include "linalg/dense/eigen/schur_form.hpp"

namespace eigenforge::eigen {
namespace {

constexpr double kRoundoff = kEpsilon / 2;

/// The Taylor coefficients of p at z, one after another by Horner's rule. They are those of a
/// multiple of p(2^exponent w), scaled so that w and the largest term are of order 1.
class TaylorSeries {
 public:
  TaylorSeries(const Complexes& c, Complex z)
      : exponent_(z == 0.0 ? 0 : static_cast<int>(std::lround(std::log2(std::abs(z))))),
        w_(shifted(z, -exponent_)) {
    const double log_z = z == 0.0 ? 0 : std::log2(std::abs(z));
    double top = -kInfinity;
    for (Index k = 0; k < std::ssize(c); ++k)
      top = std::max(top, std::log2(largest_part(c[k])) + static_cast<double>(k) * log_z);
    for (Index k = 0; k < std::ssize(c); ++k) {
      terms_.push_back(shifted(c[k], static_cast<int>(k) * exponent_ - static_cast<int>(top)));
      doubts_.push_back(kRoundoff * std::abs(terms_[k]) + (c[k] == 0.0 ? 0 : 0x1p-1074));
    }
  }

  struct Coefficient {
    Complex value;
    /// From the rounding of the coefficients, and a running bound on that of Horner's rule.
    double doubt;
  };

  Coefficient next() {
    const double modulus = std::abs(w_);
    const auto size = [](Complex z) { return std::abs(z.real()) + std::abs(z.imag()); };
    for (Index k = std::ssize(terms_) - 2; k >= order_; --k) {
      const Complex product = w_ * terms_[k + 1];
      terms_[k] += product;
      doubts_[k] += modulus * doubts_[k + 1] + kRoundoff * (2.25 * size(product) + size(terms_[k]));
    }
    ++order_;
    return {.value = terms_[order_ - 1], .doubt = doubts_[order_ - 1]};
  }

  int exponent() const { return exponent_; }

 private:
  int exponent_;
  Complex w_;
  Complexes terms_;
  Reals doubts_;
  Index order_ = 0;
};

/// With Taylor coefficients b, a root lies within (binomial(n, k) |b_0 / b_k|)^(1/k) for every k,
/// since b_k / b_0 is the k-th symmetric function of the reciprocal distances to the roots.
double inclusion_radius(const Complexes& c, Complex z) {
  constexpr Index kPatience = 3;
  const Index degree = std::ssize(c) - 1;
  TaylorSeries series(c, z);
  const auto [value, doubt] = series.next();
  double log_numerator = std::log2(std::abs(value) + doubt);
  double best = kInfinity;
  for (Index k = 1, worse = 0; k <= degree && worse < kPatience; ++k) {
    log_numerator += std::log2(static_cast<double>(degree - k + 1) / static_cast<double>(k));
    const auto coefficient = series.next();
    const double least = std::abs(coefficient.value) - coefficient.doubt;
    if (!(least > 0)) continue;
    const double log_radius = (log_numerator - std::log2(least)) / static_cast<double>(k);
    if (log_radius >= best) ++worse;
    best = std::min(best, log_radius);
  }
  return std::exp2(best + series.exponent()) + 0x1p-1074;
}

/// The companion matrix gives small roots only to the absolute accuracy of large ones. Newton's
/// method mends that, while the value is more than noise and the root stays within `room`.
Complex polish(const Complexes& c, Complex start, double room) {
  constexpr int kMostSteps = 8;
  Complex z = start;
  for (int step = 0; step < kMostSteps; ++step) {
    TaylorSeries series(c, z);
    const auto [value, doubt] = series.next();
    if (std::abs(value) <= doubt) break;
    z -= shifted(value / series.next().value, series.exponent());
    if (!(std::abs(z - start) < room)) return start;
  }
  return z;
}

/// Substitutes x = 2^exponent w first, so that the roots have a geometric mean near 1.
template <class T>
Complexes companion_eigenvalues(In<T> c) {
  const Index n = c.rows - 1;
  const int lead = std::ilogb(largest_part(c(n, 0)));
  const auto exponent = static_cast<int>((std::ilogb(largest_part(c(0, 0))) - lead) / n);
  Dense<T> companion(n, n);
  for (Index k = 1; k <= n; ++k) {
    companion(0, k - 1) =
        -shifted(c(n - k, 0), -lead - static_cast<int>(k) * exponent) / shifted(c(n, 0), -lead);
    if (k < n) companion(k, k - 1) = 1;
  }
  require_no_overflow<T>(companion, "a ratio of the coefficients");
  Complexes values = schur_form<T>(companion, Balance::kPermuteAndScale, false).values_of_a;
  denormalize<Complex>(as_column(values), exponent, "a root");
  return values;
}

Complexes polish_all(const Complexes& c, const Complexes& starts, const Progress& progress) {
  Complexes roots;
  for (const Complex& start : starts) {
    progress.throw_if_cancelled();
    double gap = kInfinity;
    for (const Complex& other : starts)
      gap = &other == &start ? gap : std::min(gap, std::abs(other - start));
    roots.push_back(polish(c, start, gap / 10));
  }
  return roots;
}

/// The largest |p(root)|, in units of its own rounding error.
double worst_residual(const Complexes& c, const Complexes& roots) {
  double worst = 0;
  for (const Complex root : roots) {
    const auto [value, doubt] = TaylorSeries(c, root).next();
    worst = std::max(worst, std::abs(value) / doubt);
  }
  return worst;
}

/// A corner of the upper convex hull of the points (k, log |c_k|). The first `degree` roots are
/// about 2^bits times smaller than the rest, and are nearly those of the terms up to that degree.
struct Corner {
  Index degree = 0;
  double bits = 0;
};

Corner sharpest_corner(const Complexes& c) {
  const auto slope = [&](Index from, Index to) {
    return (std::log2(largest_part(c[to])) - std::log2(largest_part(c[from]))) /
           static_cast<double>(to - from);
  };
  std::vector<Index> hull;
  const auto bend = [&](Index at, Index next) {
    return slope(hull[at - 1], hull[at]) - slope(hull[at], next);
  };
  for (Index k = 0; k < std::ssize(c); ++k) {
    if (c[k] == 0.0) continue;
    while (hull.size() > 1 && bend(std::ssize(hull) - 1, k) <= 0) hull.pop_back();
    hull.push_back(k);
  }
  Corner sharpest;
  for (Index at = 1; at + 1 < std::ssize(hull); ++at) {
    const double bits = bend(at, hull[at + 1]);
    if (bits > sharpest.bits) sharpest = {.degree = hull[at], .bits = bits};
  }
  return sharpest;
}

/// One companion matrix loses roots that are far smaller than others, so the polynomial is cut at
/// a corner where that costs nothing, or where it proves better.
template <class T>
Complexes find_roots(In<T> c, const Progress& progress) {
  constexpr double kExactCutBits = 60;
  constexpr double kUsefulCutBits = 4;
  constexpr double kTolerableResidual = 100;
  const Complexes coefficients(c.data, c.data + c.rows);
  const auto [degree, bits] = sharpest_corner(coefficients);
  Complexes whole;
  double residual = kInfinity;
  if (bits < kExactCutBits) {
    whole = polish_all(coefficients, companion_eigenvalues<T>(c), progress);
    residual = worst_residual(coefficients, whole);
    if (residual <= kTolerableResidual || bits < kUsefulCutBits) return whole;
  }
  Complexes joined = find_roots<T>(c.row_range(0, degree + 1), progress);
  for (const Complex root : find_roots<T>(c.row_range(degree, c.rows - degree), progress))
    joined.push_back(root);
  joined = polish_all(coefficients, joined, progress);
  return whole.empty() || worst_residual(coefficients, joined) < residual ? joined : whole;
}

}  // namespace

template <class T>
Roots polyroots(In<T> c, const Progress& progress) {
  Roots roots;
  while (c.rows > 1 && c(c.rows - 1, 0) == T{}) --c.rows;
  for (; c.rows > 1 && c(0, 0) == T{}; c = c.row_range(1, c.rows - 1)) {
    roots.values.emplace_back(0);
    roots.errors.push_back(0);
  }
  if (c.rows < 2) return roots;
  const Complexes coefficients(c.data, c.data + c.rows);
  for (const Complex root : find_roots<T>(c, progress)) {
    progress.throw_if_cancelled();
    roots.values.push_back(root);
    roots.errors.push_back(inclusion_radius(coefficients, root));
  }
  return roots;
}

EF_INSTANTIATE(polyroots);

}  // namespace eigenforge::eigen
