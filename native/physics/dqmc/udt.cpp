#include "physics/dqmc/udt.hpp"

#include <numeric>

#include "core/entrywise.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/qr.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge::dqmc {
namespace {

Scale scale_of(const Udt* udt, Index i) { return udt != nullptr ? udt->d[i] : Scale(1); }

/// T'^t = (T^t P) lower, for a unit lower triangle stored with its zeros.
void extend_t(const Udt* from, const Matrix& lower, Udt& to, Workspace& work) {
  if (from == nullptr) {
    scatter_rows(lower, work.order.data(), to.tt);
    return;
  }
  Matrix& permuted = work.matrices[1];
  gather_columns(from->tt, work.order.data(), permuted);
  const Index n = lower.rows();
  const Index band = round_up(std::max<Index>(n / 16, 1), 12);
  for (Index first = 0; first < n; first += band) {
    const Index width = std::min(band, n - first);
    multiply(permuted.padded().column_range(first, n - first),
             lower.view().block(first, first, n - first, width), Into::kAssign,
             to.tt.padded().column_range(first, width));
  }
}

/// Splits L diag-scaled by the sorted `weights` into D and a unit triangle, in place.
void split_off_scales(Matrix& lower, const Workspace& work, double* relative, Udt& to) {
  // Weights fall monotonically, so they are read as doubles relative to a reference that moves down
  // now and then. What underflows is then below 2^-600 of the diagonal.
  constexpr double kWindow = 400;
  const Index n = lower.rows();
  double reference = 0;
  for (Index i = 0; i < n; ++i) {
    const Scale weight = work.weights[work.order[i]];
    if (i == 0 || weight.exponent() < reference - kWindow) {
      reference = weight.exponent();
      for (Index j = i; j < n; ++j) relative[j] = work.weights[work.order[j]].value(reference);
    }
    double* column = lower.column(i);
    to.d[i] = weight * Scale(column[i]);
    const double normalizer = 1 / (column[i] * relative[i]);
    std::fill_n(column, i, 0.0);
    column[i] = 1;
    for (Index j = i + 1; j < n; ++j) column[j] *= relative[j] * normalizer;
  }
}

/// A pivoted QR of C diag(weights) in progress: C P = Q R, with rows of R above `done` final.
class WeightedQr {
 public:
  WeightedQr(Matrix columns, Workspace& work)
      : r(std::move(columns)), q(r.rows(), r.rows()), work_(work) {
    set_identity(q);
    std::iota(work.order.begin(), work.order.end(), 0);
    for (Index done = 0; done < r.rows();) done += factor_remainder(done);
  }

  Scale weight(Index j) const { return work_.weights[work_.order[j]]; }

  Matrix r;
  Matrix q;
  int q_determinant = 1;

 private:
  /// The weights may span more than a double can. Columns below a floor are raised to it, which
  /// leaves every pivot well above the floor a true one. Returns how many those are; the rest of
  /// the triangle is factored again.
  Index factor_remainder(Index done) {
    constexpr double kFloor = 0x1p-800;
    const Index count = r.rows() - done;
    const MatrixView block = r.view().block(done, done, count, count);
    Buffer<double> norms(count);
    Scale largest;
    for (Index j = 0; j < count; ++j) {
      norms[j] = weight(done + j).is_zero() ? 0 : norm2(block.column(j), count);
      const Scale size = weight(done + j) * Scale(norms[j]);
      if (size.exceeds_in_magnitude(largest)) largest = size;
    }
    if (largest.is_zero()) {
      fill(block, 0);
      return count;
    }
    Buffer<double> sizes(count);
    for (Index j = 0; j < count; ++j) {
      sizes[j] = std::max(kFloor, std::abs((weight(done + j) * Scale(norms[j]) / largest).value()));
      for (Index i = 0; i < count; ++i)
        block(i, j) = norms[j] == 0 ? 0 : block(i, j) / norms[j] * sizes[j];
    }

    const Qr<> qr(block, Pivoting::kComplete);
    adopt(*qr, done);
    Index settled = 1;
    while (settled < count && std::abs(block(settled, settled)) > 2 * kFloor) ++settled;
    for (Index j = 0; j < count; ++j) {
      const Index source = qr->column_order[j];
      for (Index i = 0; i <= j; ++i) block(i, j) = block(i, j) / sizes[source] * norms[source];
    }
    return settled;
  }

  void adopt(const QrFactors<double>& qr, Index done) {
    const Index count = qr.steps();
    const MatrixView right = r.view().column_range(done, count);
    qr.form_r(right.row_range(done, count));
    gather_columns(copy_of(right.row_range(0, done)), qr.column_order, right.row_range(0, done));
    const Buffer<int> previous(std::span<const int>(work_.order.data() + done, count));
    for (Index j = 0; j < count; ++j) work_.order[done + j] = previous[qr.column_order[j]];

    Matrix rotation(count, count);
    qr.form_q(done == 0 ? q : rotation);
    const MatrixView trailing = q.view().column_range(done, count);
    if (done > 0) multiply(copy_of(trailing), rotation, Into::kAssign, trailing);
    q_determinant *= static_cast<int>(qr.q_determinant());
  }

  Workspace& work_;
};

}  // namespace

void load_basis(const Udt* from, Matrix& product) {
  if (from == nullptr) {
    set_identity(product);
  } else {
    copy(from->qt, product);
  }
}

double extend_prepivoted(const Udt* from, const Matrix& product, Scale factor, Udt& to,
                         Workspace& work) {
  const Index n = product.rows();
  double* squares = work.vectors.column(0);
  row_sums_of_squares(product, squares);
  for (Index i = 0; i < n; ++i) {
    work.weights[i] = scale_of(from, i) * factor * Scale(std::sqrt(squares[i]));
    if (!(squares[i] > 1e-280 && squares[i] < 1e280) || work.weights[i].is_zero()) return 0;
  }
  std::iota(work.order.begin(), work.order.end(), 0);
  std::ranges::sort(work.order, [&](int i, int j) {
    return work.weights[i].exceeds_in_magnitude(work.weights[j]);
  });

  Matrix& lower = work.matrices[0];
  double* normalizers = work.vectors.column(1);
  for (Index i = 0; i < n; ++i) normalizers[i] = 1 / std::sqrt(squares[work.order[i]]);
  gather_rows(product, work.order.data(), lower);
  scale(normalizers, lower, nullptr, lower);
  to.q_determinant = work.lq.factor(lower, to.qt);

  double independence = 1;
  for (Index i = 0; i < n; ++i) independence = std::min(independence, std::abs(lower(i, i)));
  if (independence < 1e-100) return 0;
  split_off_scales(lower, work, work.vectors.column(2), to);
  extend_t(from, lower, to, work);
  return independence;
}

void extend_pivoted(const Udt* from, const Matrix& product, Scale factor, Udt& to,
                    Workspace& work) {
  const Index n = product.rows();
  for (Index i = 0; i < n; ++i) work.weights[i] = scale_of(from, i) * factor;
  const WeightedQr qr(transpose_of(product), work);
  transpose(qr.q, to.qt);
  to.q_determinant = qr.q_determinant;

  Matrix& lower = work.matrices[0];
  set_identity(lower);
  for (Index i = 0; i < n; ++i) {
    to.d[i] = qr.weight(i) * Scale(qr.r(i, i));
    if (to.d[i].is_zero()) continue;  // With pivoting, the whole row of R is zero.
    for (Index j = i + 1; j < n; ++j)
      lower(j, i) = (qr.weight(j) * Scale(qr.r(i, j)) / to.d[i]).value();
  }
  extend_t(from, lower, to, work);
}

}  // namespace eigenforge::dqmc
