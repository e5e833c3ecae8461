// What dense.cpp, solvers.cpp and accurate.cpp share.
#pragma once

#include "binding/arguments.hpp"
#include "binding/value.hpp"
#include "core/scaled.hpp"
#include "linalg/dense/refinement.hpp"

namespace eigenforge::binding {

inline Refine read_refine(const Argument& refine) {
  if (!refine.is_present()) return Refine::kWhenUseful;
  return refine.flag() ? Refine::kAlways : Refine::kNever;
}

inline Value describe(const SolveReport& report, bool has_noise = false) {
  return Value::Record{{"method", report.method},
                       {"rank", report.rank},
                       {"condition", report.condition},
                       {"errorEstimate", report.error_estimate},
                       {"residualNorm", report.residual_norm},
                       {"refinementSteps", report.refinement_steps},
                       {"hasNoise", has_noise}};
}

/// (re + i im) 2^exponent.
template <class T>
Value describe(Scaled<T> value) {
  return Value::Record{{"re", std::real(value.mantissa())},
                       {"im", std::imag(value.mantissa())},
                       {"exponent", value.is_zero() ? 0 : value.exponent()}};
}

}  // namespace eigenforge::binding
