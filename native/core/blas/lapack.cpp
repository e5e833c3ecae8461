#include "core/blas/lapack.hpp"

#include <algorithm>

#include "core/blas/fortran.hpp"

namespace eigenforge::lapack {
namespace {

using blas::Routine;
using blas::volume;

Index short_side(ConstMatrixView a) { return std::min(a.rows, a.cols); }
double factorization_flops(ConstMatrixView a) { return volume(a.rows, a.cols, short_side(a)); }

void count_from_zero(int* indices, Index count) {
  for (Index i = 0; i < count; ++i) --indices[i];
}

}  // namespace

bool getrf(MatrixView a, int* pivots) {
  static const Routine dgetrf("dgetrf");
  if (a.empty()) return true;
  const int status =
      dgetrf.with_status(factorization_flops(a), a.rows, a.cols, a.data, a.stride, pivots);
  count_from_zero(pivots, short_side(a));
  return status == 0;
}

void geqrf(MatrixView a, double* tau) {
  static const Routine dgeqrf("dgeqrf");
  if (a.empty()) return;
  dgeqrf.with_workspace(factorization_flops(a), a.rows, a.cols, a.data, a.stride, tau);
}

void geqp3(MatrixView a, int* order, double* tau) {
  static const Routine dgeqp3("dgeqp3");
  if (a.empty()) {
    for (Index j = 0; j < a.cols; ++j) order[j] = static_cast<int>(j);
    return;
  }
  std::fill_n(order, a.cols, 0);  // Zero marks a column that is free to move.
  dgeqp3.with_workspace(factorization_flops(a), a.rows, a.cols, a.data, a.stride, order, tau);
  count_from_zero(order, a.cols);
}

void orgqr(MatrixView a, Index reflectors, const double* tau) {
  static const Routine dorgqr("dorgqr");
  if (a.empty()) return;
  dorgqr.with_workspace(factorization_flops(a), a.rows, a.cols, reflectors, a.data, a.stride, tau);
}

void ormqr(Op op, ConstMatrixView reflectors, const double* tau, MatrixView c) {
  static const Routine dormqr("dormqr");
  if (c.empty() || reflectors.empty()) return;
  dormqr.with_workspace(2 * volume(c.rows, c.cols, reflectors.cols), Side::kLeft, op, c.rows,
                        c.cols, reflectors.cols, reflectors.data, reflectors.stride, tau, c.data,
                        c.stride);
}

double trcon(Triangle triangle, ConstMatrixView t) {
  static const Routine dtrcon("dtrcon");
  if (t.empty()) return 1;
  Buffer<double> work(3 * t.rows);
  Buffer<int> integer_work(t.rows);
  double reciprocal = 0;
  dtrcon.with_status(volume(t.rows, t.rows, 4), '1', triangle, Diagonal::kStored, t.rows, t.data,
                     t.stride, &reciprocal, work.data(), integer_work.data());
  return reciprocal;
}

void syevd(MatrixView a, double* values) {
  static const Routine dsyevd("dsyevd");
  if (a.empty()) return;
  const auto run = [&](double flops, double* work, Index size, int* integers, Index integer_size) {
    return dsyevd.with_status(flops, 'V', Triangle::kLower, a.rows, a.data, a.stride, values, work,
                              size, integers, integer_size);
  };
  double wanted = 0;
  int integers_wanted = 0;
  run(0, &wanted, -1, &integers_wanted, -1);
  Buffer<double> work(static_cast<Index>(wanted));
  Buffer<int> integers(integers_wanted);
  if (run(4 * factorization_flops(a), work.data(), work.size(), integers.data(), integers.size()) !=
      0) {
    throw Error(ErrorCode::kNoConvergence, "LAPACK's symmetric eigensolver did not converge");
  }
}

}  // namespace eigenforge::lapack
