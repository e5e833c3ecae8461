#include "linalg/accurate/spectra.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "linalg/accurate/jacobi.hpp"
#include "linalg/dense/bases.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/qr.hpp"
#include "linalg/dense/scaling.hpp"

namespace eigenforge {
namespace {

Scale square_root(Scale value) {
  const double half = std::floor(value.exponent() / 2);
  return value.is_zero() ? value : Scale(std::sqrt(std::abs(value.value(2 * half))), half);
}

/// The terms of a decomposition that a double can see, as columns x_k weight_k 2^-centre.
template <class T>
struct WeightedColumns {
  WeightedColumns(const Rrd<T>& rrd, bool roots) {
    constexpr double kInvisible = -1100;
    std::vector<Scale> weights;
    for (int k = 0; k < rrd.rank(); ++k) {
      if (rrd.d[k].exponent() > 1100)
        throw Error(ErrorCode::kOverflow,
                    "a value exceeds the largest double, 1.8e308; rescale the input");
      if (rrd.d[k].exponent() < kInvisible) continue;
      kept.push_back(k);
      weights.push_back(roots ? square_root(rrd.d[k]) : rrd.d[k]);
    }
    if (!kept.empty()) {
      const auto [least, most] = std::ranges::minmax(weights, {}, &Scale::exponent);
      centre =
          std::max(std::floor((least.exponent() + most.exponent()) / 2), most.exponent() - 990);
    }
    columns = Dense<T>(rrd.x.rows(), std::ssize(kept));
    gather_columns<T>(rrd.x, kept.data(), columns);
    factors = Buffer<double>(std::ssize(kept));
    for (Index k = 0; k < factors.size(); ++k) factors[k] = weights[k].value(centre);
    scale<T>(nullptr, columns, factors.data(), columns);
  }

  std::vector<int> kept;
  Buffer<double> factors;
  Dense<T> columns;
  double centre = 0;
};

/// Q times the square `small`, followed by Q's further columns up to `count`.
template <class T>
Dense<T> expand(const QrFactors<T>& qr, View<const T> small, Index count) {
  Dense<T> padded(qr.packed.rows, count);
  set_identity<T>(padded);
  copy<T>(small, padded.view().block(0, 0, small.rows, small.cols));
  Dense<T> result(padded.rows(), count);
  qr.apply_q(padded, result);
  return result;
}

template <class T>
Matrix moduli(View<const T> a) {
  Matrix result(a.rows, a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) result(i, j) = std::abs(a(i, j));
  }
  return result;
}

/// The right singular vectors of a real matrix for a cluster of values span a space with a real
/// basis B. Returns the unitary Z that turns them into real singular vectors.
Dense<Complex> realigning_rotation(View<const Complex> v, const double* values) {
  const Index count = v.cols;
  Matrix parts(v.rows, 2 * count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < v.rows; ++i)
      std::tie(parts(i, 2 * j), parts(i, 2 * j + 1)) = std::pair(v(i, j).real(), v(i, j).imag());
  }
  const auto as_complex = [](const Matrix& a) {
    Dense<Complex> result(a.rows(), a.cols());
    for (Index j = 0; j < a.cols(); ++j) std::copy_n(a.column(j), a.rows(), result.column(j));
    return result;
  };
  // With M = V* B, the matrix M* diag(values) M is real, and its eigenvectors finish the job.
  const Dense<Complex> m = blas::product<Complex>(
      v, Op::kAdjoint, as_complex(Qr<>(parts, Pivoting::kColumn)->q(count)), Op::kPlain);
  Matrix small(count, count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = j; i < count; ++i) {
      for (Index k = 0; k < count; ++k)
        small(i, j) -= values[k] / values[0] * std::real(conjugate(m(k, i)) * m(k, j));
    }
  }
  Buffer<double> unused(count);
  lapack::heevd(small, unused.data(), true);
  return blas::product<Complex>(m, Op::kPlain, as_complex(small), Op::kPlain);
}

}  // namespace

// X D P = Q R, so A = Q W for the row-graded W = R P' Y. Then W* = Z L*, and Jacobi on L gives L V
// = U S. Each QR moves weight onto the diagonal, which saves most of the sweeps.
template <class T>
Spectrum<T> svd_of_rrd(const Rrd<T>& rrd, Vectors vectors, const Progress& progress) {
  const Index m = rrd.x.rows();
  const Index n = rrd.y.cols();
  const WeightedColumns<T> weighted(rrd, false);
  const Index rank = weighted.columns.cols();
  std::optional<Qr<T>> left;
  if (!rrd.from_qr) left.emplace(weighted.columns, Pivoting::kColumn);
  std::vector<int> order(rank);
  for (Index k = 0; k < rank; ++k) order[k] = weighted.kept[left ? (*left)->column_order[k] : k];
  Dense<T> w(rank, n);
  gather_rows<T>(rrd.y, order.data(), w);
  if (left) {
    w = blas::product<T>((*left)->r(rank), Op::kPlain, w, Op::kPlain);
  } else {
    scale<T>(weighted.factors.data(), w, nullptr, w);
  }
  const Qr<T> right(adjoint_of<T>(w), Pivoting::kNone);
  const JacobiResult<T> core =
      jacobi<T>(adjoint_of<T>(right->r(rank)), rank, vectors != Vectors::kNone, progress);

  Spectrum<T> result{Buffer<double>(std::min(m, n)), {}, {}, core.sweeps};
  for (Index k = 0; k < rank; ++k)
    result.values[k] = square_root(core.diagonal[k]).value(-weighted.centre);
  require_no_overflow({result.values.data(), rank, 1, 1}, "a singular value");
  if (vectors == Vectors::kNone) return result;
  const Index nonzero =
      std::ranges::count_if(core.diagonal, [](Scale value) { return !value.is_zero(); });
  const Dense<T> small =
      completed<T>(copy_of<T>(core.directions.view().column_range(0, nonzero)), rank);
  const Index count = vectors == Vectors::kFull ? m : std::min(m, n);
  result.u = left ? expand<T>(**left, small, count)
                  : completed<T>(blas::product<T>(rrd.x.view().column_range(0, rank), Op::kPlain,
                                                  small, Op::kPlain),
                                 count);
  result.v = expand<T>(*right, core.rotation, vectors == Vectors::kFull ? n : std::min(m, n));
  return result;
}

Spectrum<double> real_svd_of_rrd(const Rrd<Complex>& rrd, Vectors vectors,
                                 const Progress& progress) {
  // Vectors mix by eps over the relative gap, so values closer than this are treated together.
  constexpr double kClusterGap = 0.02;
  Spectrum<Complex> complex =
      svd_of_rrd(rrd, vectors == Vectors::kNone ? vectors : Vectors::kThin, progress);
  Spectrum<double> result{std::move(complex.values), {}, {}, complex.sweeps};
  if (vectors == Vectors::kNone) return result;

  const Buffer<double>& values = result.values;
  const Index rank = std::ranges::count_if(values, [](double value) { return value > 1e-290; });
  result.u = Matrix(complex.u.rows(), rank);
  result.v = Matrix(complex.v.rows(), rank);
  for (Index first = 0, end = 1; first < rank; first = end++) {
    while (end < rank && values[end] > (1 - kClusterGap) * values[end - 1]) ++end;
    const Dense<Complex> rotation =
        realigning_rotation(complex.v.view().column_range(first, end - first), &values[first]);
    for (const auto& [from, to] :
         {std::pair(&complex.u, &result.u), std::pair(&complex.v, &result.v)}) {
      const Dense<Complex> turned = blas::product<Complex>(
          from->view().column_range(first, end - first), Op::kPlain, rotation, Op::kPlain);
      for (Index j = first; j < end; ++j) {
        for (Index i = 0; i < turned.rows(); ++i) (*to)(i, j) = turned(i, j - first).real();
      }
    }
  }
  result.u = completed<double>(std::move(result.u),
                               vectors == Vectors::kFull ? complex.u.rows() : values.size());
  result.v = completed<double>(std::move(result.v),
                               vectors == Vectors::kFull ? complex.v.rows() : values.size());
  return result;
}

// A = G J G* with G = X diag(sqrt |d|). For the implicit method, G P = Q R first, and the rotations
// act on the rows of R.
template <class T>
Spectrum<T> eigh_of_rrd(const Rrd<T>& rrd, bool one_sided, bool vectors, const Progress& progress) {
  const Index n = rrd.x.rows();
  const WeightedColumns<T> g(rrd, true);
  const Index rank = g.columns.cols();
  JacobiResult<T> core;
  Dense<T> unsorted;
  if (one_sided) {
    core = jacobi<T>(g.columns, n, false, progress);
    if (vectors) unsorted = completed<T>(std::move(core.directions), n);
  } else {
    const Qr<T> qr(g.columns, Pivoting::kComplete);
    std::vector<int> by_sign(rank);
    std::iota(by_sign.begin(), by_sign.end(), 0);
    const auto negatives = std::ranges::stable_partition(
        by_sign, [&](int k) { return rrd.d[g.kept[qr->column_order[k]]].mantissa() > 0; });
    Dense<T> w(rank, rank);
    gather_rows<T>(adjoint_of<T>(qr->r(rank)), by_sign.data(), w);
    core = jacobi<T>(w, rank - std::ssize(negatives), vectors, progress);
    if (vectors) unsorted = expand<T>(*qr, core.rotation, n);
  }

  Buffer<double> values(n);
  for (Index k = 0; k < rank; ++k) values[k] = core.diagonal[k].value(-2 * g.centre);
  require_no_overflow({values.data(), n, 1, 1}, "an eigenvalue");
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int k) { return values[k]; });
  Spectrum<T> result{Buffer<double>(n), vectors ? Dense<T>(n, n) : Dense<T>(), {}, core.sweeps};
  for (Index k = 0; k < n; ++k) result.values[k] = values[order[k]];
  gather_columns<T>(unsorted, order.data(), result.u);
  return result;
}

template <class T>
Buffer<double> eigenvalue_errors(In<T> a, const Rrd<T>& rrd, In<T> vectors) {
  const Index n = a.rows;
  const int centre = examine<T>(a).centre;
  const WeightedColumns<T> g(rrd, true);
  const Matrix q = moduli<T>(vectors);
  const Matrix aq = blas::product(centred<double>(moduli<T>(a), centre), Op::kPlain, q, Op::kPlain);
  const Matrix gq = blas::product(moduli<T>(g.columns), Op::kAdjoint, q, Op::kPlain);
  const Scale rounding(5 * kEpsilon * std::max(1.0, std::sqrt(static_cast<double>(n)) / 4));
  Buffer<double> errors(n);
  for (Index j = 0; j < n; ++j) {
    const Scale through_factors(norm2(gq.column(j), gq.rows()), g.centre);
    errors[j] = (rounding *
                 Scale(std::inner_product(q.column(j), q.column(j) + n, aq.column(j), 0.0), centre))
                    .value() +
                (rounding * through_factors * through_factors).value();
  }
  return errors;
}

EF_INSTANTIATE(svd_of_rrd);
EF_INSTANTIATE(eigh_of_rrd);
EF_INSTANTIATE(eigenvalue_errors);

}  // namespace eigenforge
