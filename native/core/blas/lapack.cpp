#include "core/blas/lapack.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/blas/fortran.hpp"
#include "core/entrywise.hpp"

namespace eigenforge::lapack {
namespace {

using blas::factorization_flops;
using blas::Routine;
using blas::volume;
using blas::Work;

void count_from_zero(int* indices, Index count) {
  for (Index i = 0; i < count; ++i) --indices[i];
}

void require_convergence(int status, const char* method) {
  if (status != 0)
    throw Error(ErrorCode::kNoConvergence,
                std::string(method) + " did not converge; try method: 'jacobi'");
}

}  // namespace

template <class T>
bool getrf(Out<T> a, int* pivots) {
  static const Routine routine = Routine::of<T>("dgetrf", "zgetrf");
  if (a.empty()) return true;
  const int status = routine.with_status(factorization_flops(a.rows, a.cols), a.rows, a.cols,
                                         a.data, a.stride, pivots);
  count_from_zero(pivots, std::min(a.rows, a.cols));
  return status == 0;
}

template <class T>
Index potrf(Out<T> a) {
  static const Routine routine = Routine::of<T>("dpotrf", "zpotrf");
  if (a.empty()) return 0;
  const int status = routine.with_status(factorization_flops(a.rows, a.rows) / 3, Triangle::kLower,
                                         a.rows, a.data, a.stride);
  return status == 0 ? a.rows : status - 1;
}

template <class T>
Index pstrf(Out<T> a, int* order) {
  static const Routine routine = Routine::of<T>("dpstrf", "zpstrf");
  if (a.empty()) return 0;
  Buffer<double> work(2 * a.rows);
  int rank = 0;
  routine.with_status(factorization_flops(a.rows, a.rows) / 3, Triangle::kLower, a.rows, a.data,
                      a.stride, order, &rank, 0.0, work.data());
  count_from_zero(order, a.rows);
  return rank;
}

template <class T>
void hetrf(Out<T> a, bool rook, T* subdiagonal, int* order) {
  static const Routine by_rook = Routine::of<T>("dsytrf_rk", "zhetrf_rk");
  static const Routine by_bunch_kaufman = Routine::of<T>("dsytrf", "zhetrf");
  static const Routine convert = Routine::of<T>("dsyconvf", "zsyconvf");
  if (a.empty()) return;
  const Index n = a.rows;
  const double flops = factorization_flops(n, n) / 3;
  Buffer<int> pivots(n);
  if (rook) {
    by_rook.with_workspace(flops, Triangle::kLower, n, a.data, a.stride, subdiagonal, pivots.data(),
                           Work<T>{});
  } else {
    by_bunch_kaufman.with_workspace(flops, Triangle::kLower, n, a.data, a.stride, pivots.data(),
                                    Work<T>{});
    convert.with_status(volume(n, n, 1), Triangle::kLower, 'C', n, a.data, a.stride, subdiagonal,
                        pivots.data());
  }
  std::iota(order, order + n, 0);
  for (Index k = 0; k < n; ++k) std::swap(order[k], order[std::abs(pivots[k]) - 1]);
}

template <class T>
void geqrf(Out<T> a, T* tau) {
  static const Routine classic = Routine::of<T>("dgeqrf", "zgeqrf");
  static const Routine recursive = Routine::of<T>("dgeqrt", "zgeqrt");
  if (a.empty()) return;
  const Index steps = std::min(a.rows, a.cols);
  const double flops = factorization_flops(a.rows, a.cols);
  if (steps < 96) {
    classic.with_workspace(flops, a.rows, a.cols, a.data, a.stride, tau, Work<T>{});
    return;
  }
  // geqrt factors its panels by matrix products too. The diagonals of its triangles are the taus.
  const Index block = steps < 600 ? 32 : 96;
  Buffer<T> triangles(block * steps);
  Buffer<T> work(block * a.cols);
  recursive.with_status(flops, a.rows, a.cols, block, a.data, a.stride, triangles.data(), block,
                        work.data());
  for (Index k = 0; k < steps; ++k) tau[k] = triangles[k * block + k % block];
}

template <class T>
void geqp3(Out<T> a, int* order, T* tau) {
  static const Routine routine = Routine::of<T>("dgeqp3", "zgeqp3");
  if (a.empty()) {
    std::iota(order, order + a.cols, 0);
    return;
  }
  std::fill_n(order, a.cols, 0);  // Zero marks a column that is free to move.
  const auto run = [&](auto... real_work) {
    routine.with_workspace(factorization_flops(a.rows, a.cols), a.rows, a.cols, a.data, a.stride,
                           order, tau, Work<T>{}, real_work...);
  };
  if constexpr (kIsComplex<T>) {
    run(Buffer<double>(2 * a.cols).data());
  } else {
    run();
  }
  count_from_zero(order, a.cols);
}

template <class T>
void ungqr(Out<T> a, Index reflectors, const T* tau) {
  static const Routine routine = Routine::of<T>("dorgqr", "zungqr");
  if (a.empty()) return;
  routine.with_workspace(factorization_flops(a.rows, a.cols), a.rows, a.cols, reflectors, a.data,
                         a.stride, tau, Work<T>{});
}

template <class T>
void unmqr(Op op, In<T> reflectors, const T* tau, Out<T> c) {
  static const Routine blocked = Routine::of<T>("dormqr", "zunmqr");
  static const Routine one_by_one = Routine::of<T>("dorm2r", "zunm2r");
  if (c.empty() || reflectors.empty()) return;
  const char flag = op == Op::kPlain ? 'N' : kIsComplex<T> ? 'C' : 'T';
  const double flops = 2 * volume(c.rows, c.cols, reflectors.cols);
  if (c.cols < 8) {  // Forming the blocks would cost more than they save.
    T work[8];
    one_by_one.with_status(flops, Side::kLeft, flag, c.rows, c.cols, reflectors.cols,
                           reflectors.data, reflectors.stride, tau, c.data, c.stride, &work[0]);
  } else {
    blocked.with_workspace(flops, Side::kLeft, flag, c.rows, c.cols, reflectors.cols,
                           reflectors.data, reflectors.stride, tau, c.data, c.stride, Work<T>{});
  }
}

template <class T>
void heevd(Out<T> a, double* values, bool vectors) {
  static const Routine routine = Routine::of<T>("dsyevd", "zheevd");
  if (a.empty()) return;
  const auto run = [&](auto... work) {
    return routine.with_workspace(4 * factorization_flops(a.rows, a.rows), vectors ? 'V' : 'N',
                                  Triangle::kLower, a.rows, a.data, a.stride, values, work...);
  };
  require_convergence(
      kIsComplex<T> ? run(Work<T>{}, Work<double>{}, Work<int>{}) : run(Work<T>{}, Work<int>{}),
      "the symmetric eigensolver");
}

template <class T>
void gesdd(Out<T> a, double* values, Out<T> u, Out<T> v_adjoint) {
  static const Routine routine = Routine::of<T>("dgesdd", "zgesdd");
  if (a.empty()) return;
  const Index shorter = std::min(a.rows, a.cols);
  const Index longer = std::max(a.rows, a.cols);
  const char job = u.empty() ? 'N' : u.cols > shorter || v_adjoint.rows > shorter ? 'A' : 'S';
  Buffer<int> integers(8 * shorter);
  const auto run = [&](auto... real_work) {
    return routine.with_workspace(4 * factorization_flops(a.rows, a.cols), job, a.rows, a.cols,
                                  a.data, a.stride, values, u.data, u.stride, v_adjoint.data,
                                  v_adjoint.stride, Work<T>{}, real_work..., integers.data());
  };
  const Index real_size =
      job == 'N' ? 7 * shorter : shorter * std::max(5 * shorter + 7, 2 * (longer + shorter) + 1);
  require_convergence(kIsComplex<T> ? run(Buffer<double>(real_size).data()) : run(),
                      "the singular value decomposition");
}

template <class T>
double estimate_norm1(Index n,
                      const std::type_identity_t<std::function<void(Op, View<T>)>>& apply) {
  static const Routine routine = Routine::of<T>("dlacn2", "zlacn2");
  if (n == 0) return 0;
  Buffer<T> vectors(2 * n);
  Buffer<int> signs(n);
  const View<T> x{vectors.data(), n, 1, n};
  double estimate = 0;
  int request = 0;
  int state[3] = {};
  for (;;) {
    if constexpr (kIsComplex<T>) {
      routine(0, n, x.data + n, x.data, &estimate, &request, &state[0]);
    } else {
      routine(0, n, x.data + n, x.data, signs.data(), &estimate, &request, &state[0]);
    }
    if (request == 0) return estimate;
    apply(request == 1 ? Op::kPlain : Op::kAdjoint, x);
    if (std::isnan(max_abs<T>(x))) return std::numeric_limits<double>::infinity();
  }
}

EF_INSTANTIATE(getrf);
EF_INSTANTIATE(potrf);
EF_INSTANTIATE(pstrf);
EF_INSTANTIATE(hetrf);
EF_INSTANTIATE(geqrf);
EF_INSTANTIATE(geqp3);
EF_INSTANTIATE(ungqr);
EF_INSTANTIATE(unmqr);
EF_INSTANTIATE(heevd);
EF_INSTANTIATE(gesdd);
EF_INSTANTIATE(estimate_norm1);

}  // namespace eigenforge::lapack
