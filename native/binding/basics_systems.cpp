// Elimination, and the errors of a candidate solution.
#include "binding/basics.hpp"
#include "linalg/dense/basics/backward_error.hpp"
#include "linalg/dense/basics/echelon.hpp"
#include "linalg/dense/basics/elementary.hpp"
#include "linalg/dense/basics/forward_error.hpp"

namespace eigenforge::binding {
namespace {

constexpr auto kBindGivensRotation = []<class T>(const Argument& args) -> Task {
  const In<T> pair = args["pair"].input_matrix<T>();
  return [=](Progress&) -> Value {
    const auto [c, s, r] = givens_rotation<T>(pair(0, 0), pair(1, 0));
    return Value::Record{{"c", c}, {"s", scalar_value(s)}, {"r", scalar_value(r)}};
  };
};
const Export kGivensRotation("givensRotation", for_both_scalars(kBindGivensRotation));

constexpr auto kBindHouseholderReflector = []<class T>(const Argument& args) -> Task {
  const In<T> x = args["x"].input_matrix<T>();
  const Out<T> v = args["v"].output_matrix<T>();
  return [=](Progress&) -> Value {
    const auto [tau, beta] = householder_reflector<T>(x, v);
    return Value::Record{{"tau", tau}, {"beta", scalar_value(beta)}};
  };
};
const Export kHouseholderReflector("householderReflector",
                                   for_both_scalars(kBindHouseholderReflector));

constexpr auto kBindReflect = []<class T>(const Argument& args) -> Task {
  const In<T> v = args["v"].input_matrix<T>();
  const In<T> a = args["a"].input_matrix<T>();
  const Out<T> result = args["result"].output_matrix<T>();
  const double tau = args["tau"].number();
  return [=](Progress&) -> Value {
    reflect<T>(v, tau, a, result);
    return {};
  };
};
const Export kReflect("reflect", for_both_scalars(kBindReflect));

constexpr auto kBindReduceToEchelon = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const Out<T> result = args["result"].output_matrix<T>();
  const std::optional<double> tolerance = optional_number(args["tolerance"]);
  return [=](Progress& progress) -> Value {
    const std::vector<Index> pivots = reduce_to_echelon<T>(a, tolerance, result, progress);
    return Value::List(pivots.begin(), pivots.end());
  };
};
const Export kReduceToEchelon("reduceToEchelon", for_both_scalars(kBindReduceToEchelon));

constexpr auto kBindBackwardErrors = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const In<T> b = args["b"].input_matrix<T>();
  const In<T> x = args["x"].input_matrix<T>();
  const Out<T> residual = args["residual"].output_matrix<T>();
  return [=](Progress& progress) -> Value {
    const BackwardErrors errors = backward_errors<T>(a, b, x, residual, progress);
    return Value::Record{{"normwise", errors.normwise},
                         {"componentwise", errors.componentwise},
                         {"absolute", errors.absolute}};
  };
};
const Export kBackwardErrors("backwardErrors", for_both_scalars(kBindBackwardErrors));

constexpr auto kBindForwardErrors = []<class T>(const Argument& args) -> Task {
  const In<T> a = args["a"].input_matrix<T>();
  const In<T> b = args["b"].input_matrix<T>();
  const In<T> x = args["x"].input_matrix<T>();
  const DataErrors data{args["errorInA"].number(), args["errorInB"].number()};
  const MatrixView componentwise = args["componentwise"].output_matrix();
  return [=](Progress& progress) -> Value {
    const ForwardErrors errors = forward_errors<T>(a, b, x, data, componentwise, progress);
    return Value::Record{{"relativeError", errors.relative},
                         {"normwise", errors.normwise},
                         {"condition", errors.condition}};
  };
};
const Export kForwardErrors("forwardErrors", for_both_scalars(kBindForwardErrors));

}  // namespace
}  // namespace eigenforge::binding
