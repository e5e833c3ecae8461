#include "binding/value.hpp"

#include <algorithm>

#include "core/entrywise.hpp"

namespace eigenforge::binding {
namespace {

// Node-API aborts the process when it cannot allocate an array; the JavaScript constructor throws.
Napi::Value copy_to_js(Napi::Env env, const Buffer<double>& numbers) {
  Napi::Float64Array array;
  try {
    const auto constructor = env.Global().Get("Float64Array").As<Napi::Function>();
    array = constructor.New({Napi::Number::New(env, static_cast<double>(numbers.size()))})
                .As<Napi::Float64Array>();
  } catch (const Napi::Error&) {
    throw Error(ErrorCode::kTooLarge,
                "a result of " + std::to_string(numbers.size()) +
                    " numbers does not fit in a Float64Array; use a smaller problem");
  }
  std::ranges::copy(numbers, array.Data());
  return array;
}

}  // namespace

Value Value::of_matrix(ConstMatrixView parts, int parts_per_entry) {
  Buffer<double> data(parts.rows * parts.cols);
  copy(parts, {data.data(), parts.rows, parts.cols, parts.rows});
  return Record{{"rows", parts.rows / parts_per_entry},
                {"cols", parts.cols},
                {"data", std::move(data)},
                {"isComplex", parts_per_entry == 2}};
}

Napi::Value Value::to_js(Napi::Env env) const {
  if (const auto* flag = std::get_if<bool>(&content_)) return Napi::Boolean::New(env, *flag);
  if (const auto* number = std::get_if<double>(&content_)) return Napi::Number::New(env, *number);
  if (const auto* text = std::get_if<std::string>(&content_)) return Napi::String::New(env, *text);
  if (const auto* numbers = std::get_if<std::shared_ptr<Buffer<double>>>(&content_))
    return copy_to_js(env, **numbers);
  if (const auto* items = std::get_if<List>(&content_)) {
    Napi::Array array = Napi::Array::New(env);
    for (std::uint32_t i = 0; i < items->size(); ++i) array.Set(i, (*items)[i].to_js(env));
    return array;
  }
  if (const auto* fields = std::get_if<Record>(&content_)) {
    Napi::Object object = Napi::Object::New(env);
    for (const auto& [name, value] : *fields) object.Set(name, value.to_js(env));
    return object;
  }
  return env.Undefined();
}

Napi::Error to_js_error(Napi::Env env, const Error& error) {
  Napi::Error result = Napi::Error::New(env, error.what());
  result.Set("code", error.code_name());
  return result;
}

}  // namespace eigenforge::binding
