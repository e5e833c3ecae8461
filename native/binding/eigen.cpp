#include <algorithm>

#include "binding/function.hpp"
#include "linalg/dense/eigen/eig.hpp"
#include "linalg/dense/eigen/gsvd.hpp"
#include "linalg/dense/eigen/jordan.hpp"
#include "linalg/dense/eigen/pencil.hpp"
#include "linalg/dense/eigen/polyroots.hpp"
#include "linalg/dense/eigen/schur.hpp"

namespace eigenforge::binding {
namespace {

/// A Float64Array, with two places for each complex number.
template <class T>
Value numbers(const std::vector<T>& entries) {
  Buffer<double> parts(kParts<T> * std::ssize(entries));
  std::copy_n(reinterpret_cast<const double*>(entries.data()), parts.size(), parts.data());
  return parts;
}

Value matrix_if(bool wanted, const Dense<Complex>& matrix) {
  return wanted ? Value(matrix) : Value();
}

eigen::EigRequest read_request(const Argument& args) {
  return {.right = args["right"].flag(),
          .left = args["left"].flag(),
          .balance = args["balance"].flag()};
}

Value pencil_value(const eigen::PencilSpectrum& spectrum, bool right, bool left) {
  return Value::Record{{"alpha", numbers(spectrum.alpha)},
                       {"beta", numbers(spectrum.beta)},
                       {"values", numbers(spectrum.values)},
                       {"errors", numbers(spectrum.errors)},
                       {"conditions", numbers(spectrum.conditions)},
                       {"right", matrix_if(right, spectrum.right)},
                       {"left", matrix_if(left, spectrum.left)},
                       {"singular", spectrum.singular},
                       {"defective", spectrum.defective}};
}

template <class T, class Factor>
Task bind_schur(const Argument& args) {
  const In<T> a = args["a"].input_matrix<T>();
  const Out<Factor> t = args["t"].output_matrix<Factor>();
  const Out<Factor> q = args["q"].output_matrix<Factor>();
  const auto region = args["select"].choice<eigen::Region>(
      {"left-half-plane", "right-half-plane", "inside-unit-circle", "outside-unit-circle", "none"});
  return [=](Progress& progress) -> Value {
    const eigen::SchurSpectrum spectrum = eigen::schur<T, Factor>(a, region, t, q, progress);
    return Value::Record{{"values", numbers(spectrum.values)},
                         {"errors", numbers(spectrum.errors)},
                         {"selected", spectrum.selected},
                         {"borderline", spectrum.borderline}};
  };
}

Value jordan_value(const eigen::JordanCluster& cluster) {
  return Value::Record{
      {"value", Value::Record{{"re", cluster.value.real()}, {"im", cluster.value.imag()}}},
      {"blocks", Value::List(cluster.blocks.begin(), cluster.blocks.end())},
      {"largestDropped", cluster.largest_dropped},
      {"smallestKept", cluster.smallest_kept},
      {"distance", cluster.distance},
      {"wasSplit", cluster.was_split}};
}

const Export kEig("eig", for_both_scalars([]<class T>(const Argument& args) -> Task {
                    const In<T> a = args["a"].input_matrix<T>();
                    const eigen::EigRequest request = read_request(args);
                    const bool wants_separations = args["separations"].flag();
                    return [=](Progress& progress) -> Value {
                      const eigen::Eigensystem system = eigen::eig<T>(a, request, progress);
                      return Value::Record{
                          {"method", system.method},
                          {"values", numbers(system.values)},
                          {"errors", numbers(system.errors)},
                          {"conditions", numbers(system.conditions)},
                          {"separations", wants_separations
                                              ? numbers(eigen::separations<T>(a, system.values))
                                              : Value()},
                          {"right", matrix_if(request.right, system.right)},
                          {"left", matrix_if(request.left, system.left)},
                          {"defective", system.defective}};
                    };
                  }));

const Export kPencilEig("pencilEig", for_both_scalars([]<class T>(const Argument& args) -> Task {
                          const In<T> a = args["a"].input_matrix<T>();
                          const In<T> b = args["b"].input_matrix<T>();
                          const eigen::EigRequest request = read_request(args);
                          return [=](Progress& progress) -> Value {
                            return pencil_value(
                                eigen::pencil_eig<T>(a, b, request.balance, progress),
                                request.right, request.left);
                          };
                        }));

const Export kHessenberg("hessenberg", for_both_scalars([]<class T>(const Argument& args) -> Task {
                           const In<T> a = args["a"].input_matrix<T>();
                           const Out<T> h = args["h"].output_matrix<T>();
                           const Out<T> q = args["q"].output_matrix<T>();
                           return [=](Progress&) -> Value {
                             eigen::hessenberg<T>(a, h, q);
                             return {};
                           };
                         }));

const Export kSchur("schur", for_both_scalars([]<class T>(const Argument& args) -> Task {
                      return args["triangular"].flag() ? bind_schur<T, Complex>(args)
                                                       : bind_schur<T, T>(args);
                    }));

const Export kQz("qz", for_both_scalars([]<class T>(const Argument& args) -> Task {
                   const In<T> a = args["a"].input_matrix<T>();
                   const In<T> b = args["b"].input_matrix<T>();
                   const Out<T> s = args["s"].output_matrix<T>();
                   const Out<T> t = args["t"].output_matrix<T>();
                   const Out<T> q = args["q"].output_matrix<T>();
                   const Out<T> z = args["z"].output_matrix<T>();
                   return [=](Progress& progress) -> Value {
                     return pencil_value(eigen::qz<T>(a, b, s, t, q, z, progress), false, false);
                   };
                 }));

const Export kGsvd("gsvd", for_both_scalars([]<class T>(const Argument& args) -> Task {
                     const In<T> a = args["a"].input_matrix<T>();
                     const In<T> b = args["b"].input_matrix<T>();
                     return [=](Progress&) -> Value {
                       const eigen::Gsvd<T> result = eigen::gsvd<T>(a, b);
                       return Value::Record{{"u", result.u},
                                            {"v", result.v},
                                            {"x", result.x},
                                            {"c", result.c},
                                            {"s", result.s},
                                            {"values", numbers(result.values)},
                                            {"errors", numbers(result.errors)}};
                     };
                   }));

const Export kJordanStructure("jordanStructure",
                              for_both_scalars([]<class T>(const Argument& args) -> Task {
                                const In<T> a = args["a"].input_matrix<T>();
                                const double tolerance = args["tolerance"].number();
                                return [=](Progress& progress) -> Value {
                                  Value::List clusters;
                                  for (const eigen::JordanCluster& cluster :
                                       eigen::jordan_structure<T>(a, tolerance, progress))
                                    clusters.push_back(jordan_value(cluster));
                                  return clusters;
                                };
                              }));

const Export kPolyroots("polyroots", for_both_scalars([]<class T>(const Argument& args) -> Task {
                          const In<T> coefficients = args["coefficients"].input_matrix<T>();
                          return [=](Progress& progress) -> Value {
                            const eigen::Roots roots = eigen::polyroots<T>(coefficients, progress);
                            return Value::Record{{"values", numbers(roots.values)},
                                                 {"errors", numbers(roots.errors)}};
                          };
                        }));

}  // namespace
}  // namespace eigenforge::binding
