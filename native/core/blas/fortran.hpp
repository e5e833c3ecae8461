// The only code that knows Fortran's calling convention: everything by address, 32-bit integers,
// and a hidden length for each character argument. Include it from core/blas alone.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <tuple>
#include <type_traits>

#include "core/blas/gate.hpp"
#include "core/blas/library.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/scalar.hpp"
#include "core/threads.hpp"

namespace eigenforge::blas {

/// Among the arguments of with_workspace, stands for an array and its length, such as WORK, LWORK.
template <class T>
struct Work {};

/// A BLAS or LAPACK routine, looked up on first use: `static const Routine dgemm("dgemm");`.
/// Calls take an estimate of their flops, then Fortran's arguments with the scalars by value.
class Routine {
 public:
  explicit Routine(const char* name)
      : name_(name), address_(require_symbol(std::string(name) + "_")) {}

  /// The real or the complex one: `Routine::of<T>("dorgqr", "zungqr")`.
  template <class T>
  static Routine of(const char* real_name, const char* complex_name) {
    return Routine(kIsComplex<T> ? complex_name : real_name);
  }

  template <class... Args>
  void operator()(double flops, Args... args) const {
    auto stored = std::make_tuple(narrow(args)...);
    const auto invoke = [&] {
      std::apply(
          [&](auto&... value) {
            call(std::tuple_cat(std::tuple(address_of(value))..., hidden_length(value)...));
          },
          stored);
    };
    const Lease lease(flops);
    if (lease.needs_larger_stack()) {
      run_on_large_stack(invoke);
    } else {
      invoke();
    }
  }

  /// Appends INFO and returns it. A positive value is a numerical outcome; a negative one, a bug.
  template <class... Args>
  int with_status(double flops, Args... args) const {
    int status = 0;
    (*this)(flops, args..., &status);
    if (status >= 0) return status;
    throw Error(ErrorCode::kInternal, std::string(name_) + " rejected its argument " +
                                          std::to_string(-status) +
                                          "; please report this as a bug");
  }

  /// The same, after asking the routine how long each Work<T> among the arguments should be.
  template <class... Args>
  int with_workspace(double flops, Args... args) const {
    std::tuple<Slot<Args>...> slots{Slot<Args>(args)...};
    const auto run = [&](double work, const auto& expanded) {
      return std::apply([&](auto... value) { return with_status(work, value...); }, expanded);
    };
    run(0, std::apply([](auto&... slot) { return std::tuple_cat(slot.query()...); }, slots));
    return run(flops,
               std::apply([](auto&... slot) { return std::tuple_cat(slot.supply()...); }, slots));
  }

 private:
  template <class T>
  struct Slot {
    explicit Slot(T argument) : value(argument) {}
    std::tuple<T> query() const { return value; }
    std::tuple<T> supply() const { return value; }
    T value;
  };

  template <class T>
  struct Slot<Work<T>> {
    explicit Slot(Work<T> /*marker*/) {}
    std::tuple<T*, Index> query() { return {&wanted, -1}; }
    std::tuple<T*, Index> supply() {
      array = Buffer<T>(std::max<Index>(1, static_cast<Index>(std::real(wanted))));
      return {array.data(), array.size()};
    }
    T wanted{};
    Buffer<T> array;
  };

  template <class T>
  auto narrow(T value) const {
    if constexpr (std::is_enum_v<T>) {
      return static_cast<char>(value);
    } else if constexpr (std::is_same_v<T, Index>) {
      if (value > std::numeric_limits<int>::max()) {
        throw Error(ErrorCode::kTooLarge, std::string(name_) + " takes sizes below 2^31, but got " +
                                              std::to_string(value) + "; use a smaller problem");
      }
      return static_cast<int>(value);
    } else {
      return value;
    }
  }

  template <class T>
  static auto address_of(T& value) {
    if constexpr (std::is_pointer_v<T>) {
      return value;
    } else {
      return &value;
    }
  }

  template <class T>
  static auto hidden_length(const T& /*value*/) {
    if constexpr (std::is_same_v<T, char>) {
      return std::tuple<std::size_t>(1);
    } else {
      return std::tuple<>();
    }
  }

  template <class... Args>
  void call(const std::tuple<Args...>& args) const {
    std::apply(reinterpret_cast<void (*)(Args...)>(address_), args);
  }

  const char* name_;
  void* address_;
};

/// The product of three sizes, for estimates of work.
inline double volume(Index a, Index b, Index c) {
  return static_cast<double>(a) * static_cast<double>(b) * static_cast<double>(c);
}

/// Of the order of the flops that factoring an m x n matrix takes.
inline double factorization_flops(Index m, Index n) { return volume(m, n, std::min(m, n)); }

}  // namespace eigenforge::blas
