#include "binding/small.hpp"

#include <cstdint>

#include "linalg/dense/small.hpp"

namespace eigenforge::binding {
namespace {

// The port: a header of (request, rows, cols, other), then three slots for matrices.
constexpr Index kHeader = 8;
constexpr Index kSlot = small::kLongestSide * small::kLongestSide;

enum class Request : std::uint8_t { kMultiply, kSolve, kQr, kSvd, kEigh };

bool serve(double* port) {
  const auto rows = static_cast<Index>(port[1]);
  const auto cols = static_cast<Index>(port[2]);
  const auto other = static_cast<Index>(port[3]);
  const auto slot = [&](Index index, Index m, Index n) {
    return MatrixView{port + kHeader + index * kSlot, m, n, m};
  };
  const MatrixView a = slot(0, rows, cols);
  switch (static_cast<Request>(port[0])) {
    case Request::kMultiply: return small::multiply(a, slot(1, cols, other), slot(2, rows, other));
    case Request::kSolve: return small::solve(a, slot(1, rows, other), port + 1);
    case Request::kQr: return small::qr(a, slot(1, rows, cols), slot(2, cols, cols));
    case Request::kSvd: return small::svd(a, slot(1, cols, 1).data, slot(2, cols, cols));
    case Request::kEigh: return small::eigh(a, slot(1, cols, 1).data);
  }
  return false;
}

napi_value call(napi_env env, napi_callback_info info) {
  void* data = nullptr;
  napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &data);
  auto* port = static_cast<double*>(data);
  port[0] = serve(port) ? 1 : 0;
  return nullptr;
}

}  // namespace

Napi::Value open_small_matrix_port(const Napi::CallbackInfo& info) {
  auto port = info[0].As<Napi::Float64Array>();
  if (static_cast<Index>(port.ElementLength()) != kHeader + 3 * kSlot)
    throw Napi::Error::New(info.Env(), "the port has the wrong length");
  napi_value function = nullptr;
  napi_create_function(info.Env(), nullptr, 0, call, port.Data(), &function);
  return {info.Env(), function};
}

}  // namespace eigenforge::binding
