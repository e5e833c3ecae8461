#include "core/blas/lapack_eigen.hpp"

#include "core/blas/fortran.hpp"
#include "core/entrywise.hpp"

namespace eigenforge::lapack {
namespace {

using blas::Routine;
using blas::volume;
using blas::Work;

constexpr int* kNoSelection = nullptr;

double cube(Index n) { return volume(n, n, n); }

void require_success(int status, const char* method) {
  if (status != 0)
    throw Error(ErrorCode::kNoConvergence,
                std::string(method) + " did not converge; rescale the rows and columns");
}

/// Calls run(values) for a complex routine, and run(real parts, imaginary parts) for a real one.
template <class T, class Run>
int with_values(Index n, Complex* values, const Run& run) {
  if constexpr (kIsComplex<T>) {
    return run(values);
  } else {
    Buffer<double> parts(2 * n);
    const int status = run(parts.data(), parts.data() + n);
    for (Index i = 0; i < n; ++i) values[i] = {parts[i], parts[n + i]};
    return status;
  }
}

}  // namespace

template <class T>
ActiveBlock gebal(Balance job, Out<T> a, double* record) {
  static const Routine routine = Routine::of<T>("dgebal", "zgebal");
  if (a.empty()) return {};
  int low = 0;
  int high = 0;
  routine.with_status(0, job, a.rows, a.data, a.stride, &low, &high, record);
  return {.first = low - 1, .count = high - low + 1};
}

template <class T>
void undo_permutation(ActiveBlock active, const double* record, Out<T> x) {
  static const Routine routine = Routine::of<T>("dgebak", "zgebak");
  if (x.empty()) return;
  routine.with_status(0, Balance::kPermute, Side::kRight, x.rows, active.first + 1,
                      active.first + active.count, record, x.cols, x.data, x.stride);
}

template <class T>
void gehrd(ActiveBlock active, Out<T> a, Out<T> q) {
  static const Routine reduce = Routine::of<T>("dgehrd", "zgehrd");
  static const Routine form_q = Routine::of<T>("dorghr", "zunghr");
  if (a.empty()) return;
  const Index n = a.rows;
  const Index low = active.first + 1;
  const Index high = active.first + active.count;
  Buffer<T> tau(n);
  // With nothing to reduce, the routine asks for less workspace than it then accepts.
  if (active.count > 1)
    reduce.with_workspace(3 * cube(n), n, low, high, a.data, a.stride, tau.data(), Work<T>{});
  if (!q.empty()) {
    copy<T>(a, q);
    form_q.with_workspace(cube(n), n, low, high, q.data, q.stride, tau.data(), Work<T>{});
  }
  for (Index j = 0; j + 2 < n; ++j) fill<T>(a.block(j + 2, j, n - j - 2, 1), 0);
}

template <class T>
void hseqr(ActiveBlock active, Out<T> h, Out<T> q, Complex* values) {
  if (h.empty()) return;
  const auto run = [&](auto... parts) {
    static const Routine routine = Routine::of<T>("dhseqr", "zhseqr");
    return routine.with_workspace(10 * cube(h.rows), 'S', q.empty() ? 'N' : 'V', h.rows,
                                  active.first + 1, active.first + active.count, h.data, h.stride,
                                  parts..., q.data, q.stride, Work<T>{});
  };
  require_success(with_values<T>(h.rows, values, run), "the QR iteration");
}

template <class T>
void trevc(Out<T> t, Out<T> left, Out<T> right) {
  static const Routine routine = Routine::of<T>("dtrevc", "ztrevc");
  if (t.empty()) return;
  const Index n = t.rows;
  Buffer<T> work(3 * n);
  int columns = 0;
  const auto run = [&](auto... real_work) {
    routine.with_status(0, 'B', 'A', kNoSelection, n, t.data, t.stride, left.data, left.stride,
                        right.data, right.stride, n, &columns, work.data(), real_work...);
  };
  if constexpr (kIsComplex<T>) {
    run(Buffer<double>(n).data());
  } else {
    run();
  }
}

template <class T>
double trsen(const int* selected, Out<T> t, Out<T> q, Complex* values) {
  if (t.empty()) return 1;
  int count = 0;
  double reciprocal = 0;
  double separation = 0;
  const auto run = [&](auto... parts) {
    static const Routine routine = Routine::of<T>("dtrsen", "ztrsen");
    // Exchanges take n numbers of workspace, which the routine's own answer may fall short of.
    Buffer<T> work(t.rows + t.rows * t.rows / 2);
    int integer_work = 0;
    const auto call = [&](auto... more_work) {
      return routine.with_status(0, 'E', q.empty() ? 'N' : 'V', selected, t.rows, t.data, t.stride,
                                 q.data, q.stride, parts..., &count, &reciprocal, &separation,
                                 work.data(), work.size(), more_work...);
    };
    return kIsComplex<T> ? call() : call(&integer_work, 1);
  };
  if (with_values<T>(t.rows, values, run) != 0) {
    throw Error(ErrorCode::kUnstable,
                "eigenvalues on either side of the region's border are too close to reorder; use "
                "output: 'complex'");
  }
  return 1 / reciprocal;
}

void trsna(In<Complex> t, double* separations) {
  static const Routine routine("ztrsna");
  if (t.empty()) return;
  const Index n = t.rows;
  Buffer<Complex> work(n * (n + 6));
  Buffer<double> real_work(n);
  Complex no_vectors;
  double no_conditions = 0;
  int count = 0;
  routine.with_status(0, 'V', 'A', kNoSelection, n, t.data, t.stride, &no_vectors, 1, &no_vectors,
                      1, &no_conditions, separations, n, &count, work.data(), n, real_work.data());
}

void solve_shifted(In<Complex> t, Complex shift, Op op, Out<Complex> x) {
  static const Routine routine("ztrsyl");
  double factor = 1;
  routine.with_status(0, op, op, -1, t.rows, 1, t.data, t.stride, &shift, 1, x.data, x.stride,
                      &factor);
}

template <class T>
bool gges(Out<T> a, Out<T> b, Out<T> q, Out<T> z, Complex* alpha, double* beta) {
  if (a.empty()) return true;
  const Index n = a.rows;
  Buffer<T> denominators(n);
  int sorted = 0;
  const auto run = [&](auto... parts) {
    static const Routine routine = Routine::of<T>("dgges", "zgges");
    const auto call = [&](auto... real_work) {
      return routine.with_workspace(30 * cube(n), 'V', 'V', 'N', kNoSelection, n, a.data, a.stride,
                                    b.data, b.stride, &sorted, parts..., denominators.data(),
                                    q.data, q.stride, z.data, z.stride, Work<T>{}, real_work...,
                                    kNoSelection);
    };
    if constexpr (kIsComplex<T>) {
      return call(Buffer<double>(8 * n).data());
    } else {
      return call();
    }
  };
  const int status = with_values<T>(n, alpha, run);
  for (Index i = 0; i < n; ++i) beta[i] = std::real(denominators[i]);
  return status == 0;
}

template <class T>
void tgevc(In<T> s, In<T> t, Out<T> left, Out<T> right) {
  static const Routine routine = Routine::of<T>("dtgevc", "ztgevc");
  if (s.empty()) return;
  const Index n = s.rows;
  Buffer<T> work(6 * n);
  int columns = 0;
  const auto run = [&](auto... real_work) {
    return routine.with_status(0, 'B', 'A', kNoSelection, n, s.data, s.stride, t.data, t.stride,
                               left.data, left.stride, right.data, right.stride, n, &columns,
                               work.data(), real_work...);
  };
  require_success(kIsComplex<T> ? run(Buffer<double>(2 * n).data()) : run(),
                  "the search for the pencil's eigenvectors");
}

template <class T>
PairRanks ggsvd(Out<T> a, Out<T> b, double* cosines, double* sines, Out<T> u, Out<T> v, Out<T> q) {
  static const Routine routine = Routine::of<T>("dggsvd3", "zggsvd3");
  const Index n = a.cols;
  if (n == 0) {
    set_identity<T>(u);
    set_identity<T>(v);
    return {};
  }
  Buffer<int> integers(n);
  int only_in_a = 0;
  int rank_of_b = 0;
  const auto run = [&](auto... real_work) {
    return routine.with_workspace(volume(a.rows + b.rows, n, n), 'U', 'V', 'Q', a.rows, n, b.rows,
                                  &only_in_a, &rank_of_b, a.data, a.stride, b.data, b.stride,
                                  cosines, sines, u.data, u.stride, v.data, v.stride, q.data,
                                  q.stride, Work<T>{}, real_work..., integers.data());
  };
  require_success(kIsComplex<T> ? run(Buffer<double>(2 * n).data()) : run(),
                  "the generalized singular value decomposition");
  return {.stacked = only_in_a + rank_of_b, .of_b = rank_of_b};
}

EF_INSTANTIATE(gebal);
EF_INSTANTIATE(undo_permutation);
EF_INSTANTIATE(gehrd);
EF_INSTANTIATE(hseqr);
EF_INSTANTIATE(trevc);
EF_INSTANTIATE(trsen);
EF_INSTANTIATE(gges);
EF_INSTANTIATE(tgevc);
EF_INSTANTIATE(ggsvd);

}  // namespace eigenforge::lapack
