// Products and factorization objects. Their packed factors are out of the user's reach, so they are
// read as outputs: neither copied nor checked again.
#include "binding/function.hpp"
#include "binding/solve_report.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/least_squares.hpp"
#include "linalg/dense/matmul.hpp"
#include "linalg/dense/square_solve.hpp"

namespace eigenforge::binding {
namespace {

template <class T>
QrFactors<T> read_qr_factors(const Argument& factors) {
  const View<T> packed = factors["packed"].output_matrix<T>();
  return {packed, factors["extra"].output_array<T>(std::min(packed.rows, packed.cols)),
          factors["rowOrder"].output_array<int>(packed.rows),
          factors["columnOrder"].output_array<int>(packed.cols)};
}

template <class T>
TriangularFactors<T> read_triangular_factors(const Argument& factors) {
  const QrFactors<T> same_arrays = read_qr_factors<T>(factors);
  return {factors["method"].choice<FactorMethod>({"triangular", "partial", "complete", "none",
                                                  "diagonal", "bunch-parlett", "rook",
                                                  "bunch-kaufman"}),
          same_arrays.packed, same_arrays.tau, same_arrays.row_order, same_arrays.column_order};
}

const Export kMatmul("matmul", for_both_scalars([]<class T>(const Argument& args) -> Task {
                       return [a = args["a"].input_matrix<T>(Finiteness::kCheckedByTask),
                               b = args["b"].input_matrix<T>(Finiteness::kCheckedByTask),
                               product = args["product"].output_matrix<T>()](
                                  Progress& progress) -> Value {
                         matmul<T>(a, b, product, progress);
                         return {};
                       };
                     }));

const Export kScaleRows("scaleRows", for_both_scalars([]<class T>(const Argument& args) -> Task {
                          const In<T> a = args["a"].input_matrix<T>();
                          return [a, factors = args["factors"].input_array<double>(a.rows),
                                  scaled = args["scaled"].output_matrix<T>()](Progress&) -> Value {
                            scale<T>(factors, a, nullptr, scaled);
                            require_no_overflow<T>(scaled, "a weighted entry");
                            return {};
                          };
                        }));

const Export kQrFactor("qrFactor", for_both_scalars([]<class T>(const Argument& args) -> Task {
                         const auto pivoting = args["factors"]["method"].choice<Pivoting>(
                             {"none", "column", "complete"});
                         return
                             [a = args["a"].input_matrix<T>(), pivoting,
                              factors = read_qr_factors<T>(args["factors"])](Progress&) -> Value {
                               factors.factor(a, pivoting);
                               return {};
                             };
                       }));

const Export kQrForm("qrForm", for_both_scalars([]<class T>(const Argument& args) -> Task {
                       const auto form =
                           args["first"].flag() ? &QrFactors<T>::form_q : &QrFactors<T>::form_r;
                       return [form, factors = read_qr_factors<T>(args["factors"]),
                               factor = args["factor"].output_matrix<T>()](Progress&) -> Value {
                         if (!factor.empty()) (factors.*form)(factor);
                         return {};
                       };
                     }));

const Export kQrSolve("qrSolve", for_both_scalars([]<class T>(const Argument& args) -> Task {
                        return [a = args["a"].output_matrix<T>(),
                                factors = read_qr_factors<T>(args["factors"]),
                                b = args["b"].input_matrix<T>(), mode = read_refine(args["refine"]),
                                x = args["x"].output_matrix<T>()](Progress& progress) {
                          return describe(
                              solve_least_squares<T>(a, &factors, b, mode, x, progress));
                        };
                      }));

const Export kTriangularFactor(
    "triangularFactor", for_both_scalars([]<class T>(const Argument& args) -> Task {
      return [a = args["a"].input_matrix<T>(),
              factors = read_triangular_factors<T>(args["factors"])](Progress& progress) -> Value {
        const Index columns = factors.factor(a, progress);
        const Inertia inertia = factors.is_ldl() ? factors.inertia() : Inertia{};
        return Value::Record{{"columns", columns},
                             {"inertia", Value::Record{{"positive", inertia.positive},
                                                       {"negative", inertia.negative},
                                                       {"zero", inertia.zero}}}};
      };
    }));

const Export kTriangularForm("triangularForm",
                             for_both_scalars([]<class T>(const Argument& args) -> Task {
                               const auto form = args["first"].flag()
                                                     ? &TriangularFactors<T>::form_l
                                                     : &TriangularFactors<T>::form_second;
                               return [form, factors = read_triangular_factors<T>(args["factors"]),
                                       factor =
                                           args["factor"].output_matrix<T>()](Progress&) -> Value {
                                 if (!factor.empty()) (factors.*form)(factor);
                                 return {};
                               };
                             }));

const Export kTriangularSummary(
    "triangularSummary", for_both_scalars([]<class T>(const Argument& args) -> Task {
      return [a = args["a"].output_matrix<T>(),
              factors = read_triangular_factors<T>(args["factors"])](Progress&) -> Value {
        return Value::Record{{"condition", estimate_condition<T>(a, factors)},
                             {"determinant", describe(factors.determinant())}};
      };
    }));

const Export kTriangularSolve(
    "triangularSolve", for_both_scalars([]<class T>(const Argument& args) -> Task {
      return
          [a = args["a"].output_matrix<T>(), factors = read_triangular_factors<T>(args["factors"]),
           condition = args["condition"].number(), b = args["b"].input_matrix<T>(),
           mode = read_refine(args["refine"]),
           x = args["x"].output_matrix<T>()](Progress& progress) {
            return describe(solve_with_factors<T>(a, factors, condition, b, mode, x, progress));
          };
    }));

}  // namespace
}  // namespace eigenforge::binding
