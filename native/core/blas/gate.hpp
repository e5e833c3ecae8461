// Every call into OpenBLAS passes this gate. OpenBLAS has one thread count for the whole process,
// deadlocks if the process forks during a threaded call, and hangs or crashes if it exits during
// any call. So: one-thread calls run side by side, a threaded call runs alone, a fork waits for the
// threaded call, and exit waits for all. The gate is held for one call, and is taken in turn.
#pragma once

namespace eigenforge::blas {

/// Call once, after OpenBLAS has loaded: fork and exit handlers run in reverse order of
/// registration, and ours must run before its own. A library built without threads is not safe
/// to call from two, so with `reentrant` false every call runs alone.
void open_gate(void (*set_threads)(int), bool reentrant);

/// Permission for one call. Its thread count depends only on `flops` and the caller's budget, never
/// on what else is running, so results are reproducible.
class Lease {
 public:
  explicit Lease(double flops);
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease();

  /// Whether the call must move to a thread with a larger stack than the caller has left.
  bool needs_larger_stack() const;

 private:
  int threads_;
};

}  // namespace eigenforge::blas
