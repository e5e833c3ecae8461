// With any R near the inverse of A, the error e of x against (A + dA) y = b + db satisfies
//   e = R (r + db - dA x) + (I - R A - R dA) e,   r = b - A x,
// so |e| <= z + M |e| for a vector z and a matrix M that can be computed. If the spectral radius of
// M is below 1, any v with z + M v <= v bounds |e|.
#include "linalg/dense/basics/forward_error.hpp"

#include <algorithm>
#include <limits>
#include <valarray>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/basics/exponents.hpp"
#include "linalg/dense/exact_product.hpp"

namespace eigenforge {
namespace {

using Bounds = std::valarray<double>;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class T>
Matrix moduli_of(In<T> a) {
  Matrix moduli(a.rows, a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) moduli(i, j) = std::abs(a(i, j));
  }
  return moduli;
}

template <class T>
Bounds column_moduli(In<T> x) {
  return Bounds(moduli_of<T>(x).column(0), x.rows);
}

Bounds times(const Matrix& a, const Bounds& x) {
  Bounds product(a.rows());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) product[i] += a(i, j) * x[j];
  }
  return product;
}

/// NaN if A has no LU factorization.
template <class T>
Dense<T> approximate_inverse(In<T> a) {
  Dense<T> factors = copy_of<T>(a);
  Buffer<int> pivots(a.rows);
  Dense<T> inverse(a.rows, a.rows);
  if (!lapack::getrf<T>(factors, pivots.data())) {
    fill<T>(inverse, std::numeric_limits<double>::quiet_NaN());
    return inverse;
  }
  set_identity<T>(inverse);
  for (Index j = 0; j < a.rows; ++j) {
    for (Index i = 0; i < a.rows; ++i) std::swap(inverse(i, j), inverse(pivots[i], j));
  }
  blas::trsm<T>(Side::kLeft, Triangle::kLower, Op::kPlain, Diagonal::kUnit, factors, inverse);
  blas::trsm<T>(Side::kLeft, Triangle::kUpper, Op::kPlain, Diagonal::kStored, factors, inverse);
  return inverse;
}

/// M = |I - R A| + (rounding + dA) |R| |A|.
struct Contraction {
  Matrix defect;
  Matrix inverse;
  Matrix a;
  /// The relative error of a sum of n products, real or complex.
  double rounding;

  /// A v >= z + M v, by iteration from a little above; infinite if none is found.
  Bounds enclose(const Bounds& z, double error_in_a) const {
    constexpr int kMostSteps = 200;
    constexpr double kInflation = 1.001;
    Bounds v = z;
    for (int step = 0; step < kMostSteps; ++step) {
      v *= kInflation;
      Bounds image = z + times(defect, v) + (rounding + error_in_a) * times(inverse, times(a, v));
      image *= 1 + 4 * rounding;
      if (!std::isfinite(image.sum())) break;
      if ((v - image).min() >= 0) return image;
      v = image;
    }
    return Bounds(kInfinity, z.size());
  }
};

template <class T>
Contraction contraction_of(In<T> a, In<T> inverse) {
  Dense<T> defect(a.rows, a.rows);
  set_identity<T>(defect);
  blas::gemm<T>(-1, inverse, Op::kPlain, a, Op::kPlain, 1, defect);
  return {moduli_of<T>(defect), moduli_of<T>(inverse), moduli_of<T>(a),
          kParts<T> * static_cast<double>(a.rows + 4) * kEpsilon};
}

/// The system with rows of size 1, and x and b of at most that size.
template <class T>
struct ScaledSystem {
  Dense<T> a;
  Dense<T> b;
  Dense<T> x;
  /// The original x is x 2^x_exponent.
  int x_exponent;
  /// The original sizes of the rows, over the largest.
  Bounds row_sizes;

  ScaledSystem(In<T> given_a, In<T> given_b, In<T> given_x)
      : a(copy_of<T>(given_a)),
        b(copy_of<T>(given_b)),
        x(copy_of<T>(given_x)),
        x_exponent(exponent_of(max_abs<T>(given_x))),
        row_sizes(given_a.rows) {
    const Buffer<double> norms = max_norms<T>(a).rows;
    const int largest = exponent_of(std::ranges::max(norms));
    for (Index i = 0; i < a.rows(); ++i) {
      if (b(i, 0) != T{0})
        x_exponent = std::max(x_exponent, exponent_of(b(i, 0)) - exponent_of(norms[i]));
    }
    for (Index i = 0; i < a.rows(); ++i) {
      const int exponent = exponent_of(norms[i]);
      for (Index j = 0; j < a.cols(); ++j) a(i, j) = shifted(a(i, j), -exponent);
      b(i, 0) = shifted(b(i, 0), -exponent - x_exponent);
      x(i, 0) = shifted(x(i, 0), -x_exponent);
      row_sizes[i] = shifted(1.0, exponent - largest);
    }
  }
};

}  // namespace

template <class T>
ForwardErrors forward_errors(In<T> a, In<T> b, In<T> x, DataErrors data, MatrixView componentwise,
                             const Progress& progress) {
  if (a.empty()) return {1, 0, 0};
  const ScaledSystem<T> system(a, b, x);
  const Dense<T> inverse = approximate_inverse<T>(system.a);
  const Contraction m = contraction_of<T>(system.a, inverse);
  const double safety = 1 + 8 * m.rounding;

  const Bounds ones(1.0, a.rows);
  const Bounds row_sums = times(m.a, ones);
  const double a_norm = (system.row_sizes * row_sums).max();
  const double inverse_norm = m.enclose(times(m.inverse, ones / system.row_sizes), 0).max();
  ForwardErrors errors{safety * a_norm * inverse_norm, kInfinity, kInfinity};
  if (std::isnan(errors.condition)) errors.condition = kInfinity;
  // An enclosure of a positive z proves that the spectral radius is below 1.
  if (std::isinf(m.enclose(times(m.inverse, ones), data.a).max())) {
    fill(componentwise, kInfinity);
    return errors;
  }

  Dense<T> residual(a.rows, 1);
  exact_residual<T>(system.b, {}, system.a, Op::kPlain, system.x, residual, progress);
  const Bounds r_sizes = column_moduli<T>(residual);
  const Bounds b_sizes = column_moduli<T>(system.b);
  const Bounds x_sizes = column_moduli<T>(system.x);
  const Bounds z =
      column_moduli<T>(blas::product<T>(inverse, Op::kPlain, residual, Op::kPlain)) +
      times(m.inverse, m.rounding * r_sizes + data.b * b_sizes + data.a * times(m.a, x_sizes));
  const Bounds entries = m.enclose(safety * z, data.a);
  for (Index i = 0; i < a.rows; ++i) componentwise(i, 0) = shifted(entries[i], system.x_exponent);

  // The true solution is no shorter than x minus its error, nor than any row requires.
  const double x_norm = x_sizes.max();
  const double shortest = std::max(x_norm / safety - entries.max(),
                                   (b_sizes / row_sums).max() * (1 - data.b) / (1 + data.a));
  const auto relative = [&](double error) {
    return error == 0 ? 0 : shortest > 0 ? safety * error / shortest : kInfinity;
  };
  const double b_change =
      (system.row_sizes * r_sizes).max() + data.b * (system.row_sizes * b_sizes).max();
  const double margin = 1 - errors.condition * data.a;
  if (margin > 0)
    errors.normwise = relative(errors.condition * (data.a * x_norm + b_change / a_norm) / margin);
  errors.relative = std::min(errors.normwise, relative(entries.max()));
  return errors;
}

EF_INSTANTIATE(forward_errors);

}  // namespace eigenforge
