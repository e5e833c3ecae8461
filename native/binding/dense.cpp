#include "binding/function.hpp"
#include "linalg/dense/least_squares.hpp"
#include "linalg/dense/matmul.hpp"
#include "linalg/dense/rank.hpp"

namespace eigenforge::binding {
namespace {

Pivoting read_pivoting(const Argument& argument) {
  const std::string name = argument.text();
  if (name == "none") return Pivoting::kNone;
  return name == "column" ? Pivoting::kColumn : Pivoting::kComplete;
}

QrFactors<double> read_qr_factors(const Argument& factors) {
  const MatrixView packed = factors["packed"].output_matrix();
  return {.packed = packed,
          .tau = factors["tau"].output_array<double>(std::min(packed.rows, packed.cols)),
          .row_order = factors["rowOrder"].output_array<int>(packed.rows),
          .column_order = factors["columnOrder"].output_array<int>(packed.cols)};
}

const Export kMatmul("matmul", for_both_scalars([]<class T>(const Argument& args) -> Task {
                       const In<T> a = args["a"].input_matrix<T>();
                       const In<T> b = args["b"].input_matrix<T>();
                       const Out<T> product = args["product"].output_matrix<T>();
                       return [=](Progress& progress) -> Value {
                         matmul<T>(a, b, product, progress);
                         return {};
                       };
                     }));

const Export kQrFactor("qrFactor", [](const Argument& args) -> Task {
  const ConstMatrixView a = args["a"].input_matrix();
  const Pivoting pivoting = read_pivoting(args["pivoting"]);
  const QrFactors<double> factors = read_qr_factors(args["factors"]);
  return [=](Progress&) -> Value {
    factors.factor(a, pivoting);
    return {};
  };
});

const Export kQrForm("qrForm", [](const Argument& args) -> Task {
  const QrFactors<double> factors = read_qr_factors(args["factors"]);
  const auto form =
      args["which"].text() == "q" ? &QrFactors<double>::form_q : &QrFactors<double>::form_r;
  const MatrixView factor = args["factor"].output_matrix();
  return [=](Progress&) -> Value {
    (factors.*form)(factor);
    return {};
  };
});

const Export kQrSolve("qrSolve", [](const Argument& args) -> Task {
  const ConstMatrixView a = args["a"].input_matrix();
  const QrFactors<double> factors = read_qr_factors(args["factors"]);
  const ConstMatrixView b = args["b"].input_matrix();
  const MatrixView x = args["x"].output_matrix();
  return [=](Progress&) -> Value {
    const LeastSquaresReport report = solve_least_squares(a, factors, b, x);
    return Value::Record{{"rank", report.rank},
                         {"refactored", report.refactored},
                         {"residualNorm", report.residual_norm},
                         {"errorEstimate", report.error_estimate}};
  };
});

const Export kRank("rank", [](const Argument& args) -> Task {
  const ConstMatrixView a = args["a"].input_matrix();
  return [=](Progress&) -> Value { return reveal_rank(a).rank; };
});

}  // namespace
}  // namespace eigenforge::binding
