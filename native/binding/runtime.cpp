// Loading OpenBLAS, and the process-wide settings.
#include <mutex>

#include "binding/function.hpp"
#include "core/blas/library.hpp"
#include "core/simd/dispatch.hpp"
#include "core/threads.hpp"

namespace eigenforge::binding {
namespace {

/// Every worker calls this; only the first call in a process sets anything.
const Export kInitialize("initialize", [](const Argument& args) -> Task {
  std::vector<std::string> candidates;
  for (const Argument& path : args["blasCandidates"].items()) candidates.push_back(path.text());
  const auto threads = static_cast<int>(args["threads"].integer());
  const std::string kernels = args["kernels"].is_present() ? args["kernels"].text() : "";
  return [=](Progress&) -> Value {
    const blas::LibraryInfo& library = blas::load_library(candidates);
    static std::mutex mutex;
    static bool configured = false;
    const std::scoped_lock lock(mutex);
    if (!configured) {
      if (!kernels.empty()) simd::force_target(kernels);
      set_configured_threads(threads);
      configured = true;
    }
    return Value::Record{
        {"path", library.path}, {"configuration", library.configuration}, {"core", library.core}};
  };
});

/// Applies the settings that are present, and returns all.
const Export kSettings("settings", [](const Argument& args) -> Task {
  if (args["kernels"].is_present()) simd::force_target(args["kernels"].text());
  if (args["threads"].is_present())
    set_configured_threads(static_cast<int>(args["threads"].integer()));
  return [](Progress&) -> Value {
    Value::List available;
    for (const simd::Target target : simd::available_targets())
      available.emplace_back(simd::target_name(target));
    return Value::Record{{"threads", configured_threads()},
                         {"kernels", simd::target_name(simd::active_target())},
                         {"availableKernels", available}};
  };
});

}  // namespace
}  // namespace eigenforge::binding
