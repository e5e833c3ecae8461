// A binding reads its arguments on the JavaScript thread and returns a task that may run on any:
//
//   const Export kTrace("trace", [](const Argument& args) -> Task {
//     const ConstMatrixView a = args["a"].input_matrix();
//     return [=](Progress&) -> Value { return trace(a); };
//   });
//
// The addon then has `trace(args)`, which runs it at once, and `trace.start(args, settle)`, which
// runs it on the pool. lib/core/operation.ts builds the synchronous and promise forms on those.
#pragma once

#include <functional>

#include "binding/arguments.hpp"
#include "binding/value.hpp"
#include "core/progress.hpp"

namespace eigenforge::binding {

using Task = std::function<Value(Progress&)>;
using Binder = Task (*)(const Argument& args);

/// Makes one binder of `[]<class T>(const Argument& args) -> Task`, which the flag `complex` among
/// the arguments instantiates for double or for Complex.
template <class Generic>
constexpr Binder for_both_scalars(Generic /*binder*/) noexcept {
  return [](const Argument& args) -> Task {
    return args["complex"].flag() ? Generic{}.template operator()<Complex>(args)
                                  : Generic{}.template operator()<double>(args);
  };
}

/// Adds a function to the addon. Define one at namespace scope; no central list names it.
class Export {
 public:
  Export(const char* name, Binder binder) noexcept : name_(name), binder_(binder) { first = this; }

  /// Defines every export, for the main thread or a worker.
  static Napi::Object install_all(Napi::Env env, Napi::Object exports);

 private:
  static inline const Export* first = nullptr;

  const char* name_;
  Binder binder_;
  const Export* next_ = first;
};

}  // namespace eigenforge::binding
