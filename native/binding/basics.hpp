#pragma once

#include <optional>

#include "binding/function.hpp"

namespace eigenforge::binding {

/// Like input_matrix, for work that is safe on NaN and infinities.
template <class T>
View<const T> unchecked_matrix(const Argument& matrix) {
  const Index rows = std::max<Index>(matrix["rows"].integer(), 0);
  const Index cols = std::max<Index>(matrix["cols"].integer(), 0);
  return {matrix["data"].input_array<T>(rows * cols), rows, cols, std::max<Index>(rows, 1)};
}

inline std::optional<double> optional_number(const Argument& argument) {
  return argument.is_present() ? std::optional(argument.number()) : std::nullopt;
}

/// A number, or { re, im }.
inline Value scalar_value(double x) { return x; }
inline Value scalar_value(Complex z) { return Value::Record{{"re", z.real()}, {"im", z.imag()}}; }

}  // namespace eigenforge::binding
