// Making and moving entries.
#include "binding/basics.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/basics/random_matrix.hpp"
#include "linalg/dense/basics/rearrange.hpp"

namespace eigenforge::binding {
namespace {

constexpr auto kBindTranspose = []<class T>(const Argument& args) -> Task {
  const In<T> a = unchecked_matrix<T>(args["a"]);
  const Out<T> result = args["result"].output_matrix<T>();
  const auto move = args["conjugate"].flag() ? adjoint<T> : transpose<T>;
  return [=](Progress&) -> Value {
    if (!a.empty()) move(a, result);
    return {};
  };
};
const Export kTranspose("transpose", for_both_scalars(kBindTranspose));

constexpr auto kBindGather = []<class T>(const Argument& args) -> Task {
  const In<T> a = unchecked_matrix<T>(args["a"]);
  const Out<T> result = args["result"].output_matrix<T>();
  const int* rows = args["rows"].input_array<int>(result.rows);
  const int* cols = args["cols"].input_array<int>(result.cols);
  return [=](Progress&) -> Value {
    gather<T>(a, rows, cols, result);
    return {};
  };
};
const Export kGather("gather", for_both_scalars(kBindGather));

constexpr auto kBindCopyTriangle = []<class T>(const Argument& args) -> Task {
  const In<T> a = unchecked_matrix<T>(args["a"]);
  const Out<T> result = args["result"].output_matrix<T>();
  const Triangle triangle = args["upper"].flag() ? Triangle::kUpper : Triangle::kLower;
  const Index offset = args["offset"].integer();
  return [=](Progress&) -> Value {
    copy_triangle<T>(a, triangle, offset, result);
    return {};
  };
};
const Export kCopyTriangle("copyTriangle", for_both_scalars(kBindCopyTriangle));

constexpr auto kBindCopyBlock = []<class T>(const Argument& args) -> Task {
  const In<T> a = unchecked_matrix<T>(args["a"]);
  const Out<T> result = args["result"].output_matrix<T>();
  const Index top = args["top"].integer();
  const Index left = args["left"].integer();
  if (top < 0 || left < 0 || top + a.rows > result.rows || left + a.cols > result.cols)
    throw Error(ErrorCode::kInvalidArgument, "a block is outside the matrix");
  return [=](Progress&) -> Value {
    copy<T>(a, result.block(top, left, a.rows, a.cols));
    return {};
  };
};
const Export kCopyBlock("copyBlock", for_both_scalars(kBindCopyBlock));

const Export kCopyRow("copyRow", [](const Argument& args) -> Task {
  const ConstMatrixView source = unchecked_matrix<double>(args["source"]);
  const MatrixView target = args["target"].output_matrix();
  const Index from = args["from"].integer();
  const Index to = args["to"].integer();
  const double sign = args["sign"].number();
  if (from < 0 || from >= source.rows || to < 0 || to >= target.rows)
    throw Error(ErrorCode::kInvalidArgument, "a row is outside the matrix");
  return [=](Progress&) -> Value {
    for (Index j = 0; j < std::min(source.cols, target.cols); ++j)
      target(to, j) = sign * source(from, j);
    return {};
  };
});

const Export kFillRandom("fillRandom", [](const Argument& args) -> Task {
  const Index count = args["count"].integer();
  const std::span<double> values(args["values"].output_array<double>(count), count);
  const auto seed = static_cast<std::uint64_t>(args["seed"].integer());
  const std::optional<double> variance = optional_number(args["normalVariance"]);
  return [=](Progress&) -> Value {
    if (variance) {
      fill_random_normal(values, seed, *variance);
    } else {
      fill_random_uniform(values, seed);
    }
    return {};
  };
});

}  // namespace
}  // namespace eigenforge::binding
