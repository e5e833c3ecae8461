// Arithmetic, plain and exact, and norms.
#include "binding/basics.hpp"
#include "linalg/dense/basics/arithmetic.hpp"
#include "linalg/dense/basics/exact_arithmetic.hpp"
#include "linalg/dense/basics/norms.hpp"

namespace eigenforge::binding {
namespace {

constexpr auto kBindCombine = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const In<T> b = args["b"].input_matrix<T>();
  const Out<T> result = args["result"].output_matrix<T>();
  const auto op = args["op"].choice<Arithmetic>({"add", "subtract", "multiply", "divide"});
  return [=](Progress&) -> Value {
    combine<T>(op, a, b, result);
    return {};
  };
};
const Export kCombine("combine", for_both_scalars(kBindCombine));

constexpr auto kBindKroneckerProduct = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const In<T> b = args["b"].input_matrix<T>();
  const Out<T> result = args["result"].output_matrix<T>();
  return [=](Progress&) -> Value {
    kronecker_product<T>(a, b, result);
    return {};
  };
};
const Export kKroneckerProduct("kroneckerProduct", for_both_scalars(kBindKroneckerProduct));

constexpr auto kBindAllClose = []<class T>(const Argument& args) -> Task {
  const In<T> a = unchecked_matrix<T>(args["a"]);
  const In<T> b = unchecked_matrix<T>(args["b"]);
  const double relative = args["rtol"].number();
  const std::optional<double> absolute = optional_number(args["atol"]);
  return [=](Progress&) -> Value { return all_close<T>(a, b, relative, absolute); };
};
const Export kAllClose("allClose", for_both_scalars(kBindAllClose));

constexpr auto kBindMatrixNorm = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const auto kind =
      args["kind"].choice<NormKind>({"1", "2", "Infinity", "frobenius", "max", "nuclear"});
  return [=](Progress&) -> Value { return matrix_norm<T>(a, kind); };
};
const Export kMatrixNorm("matrixNorm", for_both_scalars(kBindMatrixNorm));

constexpr auto kBindPNorm = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const double p = args["p"].number();
  return [=](Progress&) -> Value { return p_norm<T>(a, p); };
};
const Export kPNorm("pNorm", for_both_scalars(kBindPNorm));

constexpr auto kBindExactTotal = []<class T>(const Argument& args) -> Task {
  const In<T> terms = args[args["name"].text().c_str()].input_matrix<T>();
  return [=](Progress&) -> Value { return scalar_value(exact_total<T>(terms)); };
};
const Export kExactTotal("exactTotal", for_both_scalars(kBindExactTotal));

constexpr auto kBindExactDot = []<class T>(const Argument& args) -> Task {
  const In<T> x = args["x"].input_matrix<T>();
  const In<T> y = args["y"].input_matrix<T>();
  return [=](Progress&) -> Value { return scalar_value(exact_dot<T>(x, y)); };
};
const Export kExactDot("exactDot", for_both_scalars(kBindExactDot));

constexpr auto kBindExactMatmul = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const In<T> b = args["b"].input_matrix<T>();
  const Out<T> result = args["result"].output_matrix<T>();
  return [=](Progress& progress) -> Value {
    exact_matmul<T>(a, b, result, progress);
    return {};
  };
};
const Export kExactMatmul("exactMatmul", for_both_scalars(kBindExactMatmul));

constexpr auto kBindExactKroneckerSum = []<class T>(const Argument& args) -> Task {
  std::vector<In<T>> left;
  std::vector<In<T>> right;
  for (const Argument& term : args["terms"].items()) {
    const std::vector<Argument> pair = term.items();
    left.push_back(pair.at(0).input_matrix<T>());
    right.push_back(pair.at(1).input_matrix<T>());
  }
  const Out<T> result = args["result"].output_matrix<T>();
  return [=](Progress& progress) -> Value {
    exact_kronecker_sum<T>(left, right, result, progress);
    return {};
  };
};
const Export kExactKroneckerSum("exactKroneckerSum", for_both_scalars(kBindExactKroneckerSum));

}  // namespace
}  // namespace eigenforge::binding
