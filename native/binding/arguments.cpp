#include "binding/arguments.hpp"

#include <algorithm>

#include "core/entrywise.hpp"
#include "core/error.hpp"

namespace eigenforge::binding {

template <class T>
T* Operands::borrow(T* data, Index count) {
  if (!for_job_) return data;
  const auto bytes = std::as_bytes(std::span(data, count));
  return reinterpret_cast<T*>(copies_.emplace_back(bytes).data());
}

template double* Operands::borrow(double*, Index);
template int* Operands::borrow(int*, Index);

void Operands::retain(const Napi::Value& array) {
  if (for_job_) references_.push_back(Napi::Persistent(array));
}

void Operands::check_inputs() const {
  for (const auto& [matrix, name] : inputs_) require_finite(matrix, name);
}

Argument Argument::operator[](const char* field) const {
  return {value_.As<Napi::Object>().Get(field), field, operands_};
}

std::vector<Argument> Argument::items() const {
  const auto array = value_.As<Napi::Array>();
  std::vector<Argument> items;
  items.reserve(array.Length());
  for (std::uint32_t i = 0; i < array.Length(); ++i) {
    items.emplace_back(array.Get(i), name_ + "[" + std::to_string(i) + "]", operands_);
  }
  return items;
}

bool Argument::flag() const { return value_.As<Napi::Boolean>().Value(); }
double Argument::number() const { return value_.As<Napi::Number>().DoubleValue(); }
std::string Argument::text() const { return value_.As<Napi::String>().Utf8Value(); }

template <class T>
T* Argument::array_data(const Napi::Value& array, Index count) const {
  napi_typedarray_type type{};
  std::size_t length = 0;
  void* data = nullptr;
  const napi_status status =
      napi_get_typedarray_info(array.Env(), array, &type, &length, &data, nullptr, nullptr);
  if (status != napi_ok ||
      type != (std::is_same_v<T, double> ? napi_float64_array : napi_int32_array) ||
      static_cast<Index>(length) != count) {
    throw Error(ErrorCode::kInvalidArgument,
                name_ + " should hold " + std::to_string(count) + " numbers, but holds " +
                    std::to_string(length) + "; its buffer was transferred, resized or replaced");
  }
  return static_cast<T*>(data);
}

template double* Argument::array_data(const Napi::Value&, Index) const;
template int* Argument::array_data(const Napi::Value&, Index) const;

MatrixView Argument::matrix(const Napi::Value& data) const {
  const auto object = value_.As<Napi::Object>();
  // Unsigned 32-bit reads, so that whatever arrives, the product below is meaningful.
  const Index rows = object.Get("rows").As<Napi::Number>().Uint32Value() & 0x7FFFFFFFU;
  const Index cols = object.Get("cols").As<Napi::Number>().Uint32Value() & 0x7FFFFFFFU;
  return {array_data<double>(data, rows * cols), rows, cols, std::max<Index>(rows, 1)};
}

MatrixView Argument::input_matrix() const {
  MatrixView view = matrix(value_.As<Napi::Object>().Get("data"));
  view.data = operands_.borrow(view.data, view.rows * view.cols);
  operands_.expect_finite(view, name_);
  return view;
}

MatrixView Argument::output_matrix() const {
  const Napi::Value data = value_.As<Napi::Object>().Get("data");
  operands_.retain(data);
  return matrix(data);
}

}  // namespace eigenforge::binding
