// One-call solvers for dense matrices.
#include "binding/function.hpp"
#include "binding/solve_report.hpp"
#include "core/entrywise.hpp"
#include "linalg/dense/bases.hpp"
#include "linalg/dense/least_squares.hpp"
#include "linalg/dense/nonnegative.hpp"
#include "linalg/dense/normwise_spectra.hpp"
#include "linalg/dense/rank.hpp"
#include "linalg/dense/square_solve.hpp"

namespace eigenforge::binding {
namespace {

const Export kSolve("solve", for_both_scalars([]<class T>(const Argument& args) -> Task {
                      return [a = args["a"].input_matrix<T>(), b = args["b"].input_matrix<T>(),
                              mode = read_refine(args["refine"]), x = args["x"].output_matrix<T>(),
                              square = args["square"].flag()](Progress& progress) {
                        return describe(
                            square ? solve_square<T>(a, b, mode, x, progress)
                                   : solve_least_squares<T>(a, nullptr, b, mode, x, progress),
                            has_lines_of_noise<T>(a));
                      };
                    }));

const Export kInvert("invert", for_both_scalars([]<class T>(const Argument& args) -> Task {
                       return [a = args["a"].input_matrix<T>(),
                               inverse = args["inverse"].output_matrix<T>(),
                               square = args["square"].flag()](Progress& progress) {
                         return describe(square ? invert<T>(a, inverse, progress)
                                                : pseudoinverse<T>(a, inverse),
                                         has_lines_of_noise<T>(a));
                       };
                     }));

const Export kDeterminant("determinant",
                          for_both_scalars([]<class T>(const Argument& args) -> Task {
                            return [a = args["a"].input_matrix<T>()](Progress& progress) -> Value {
                              Scaled<T> value;
                              const SolveReport report = determinant<T>(a, value, progress);
                              return Value::Record{{"determinant", describe(value)},
                                                   {"report", describe(report)}};
                            };
                          }));

const Export kNonnegativeSupport("nonnegativeSupport", [](const Argument& args) -> Task {
  return [a = args["a"].input_matrix(), b = args["b"].input_matrix()](Progress& progress) -> Value {
    const std::vector<int> support = nonnegative_support(a, b.data, progress);
    return Value::List(support.begin(), support.end());
  };
});

const Export kRank("rank", for_both_scalars([]<class T>(const Argument& args) -> Task {
                     return [a = args["a"].input_matrix<T>()](Progress&) -> Value {
                       const RevealedRank revealed = reveal_rank<T>(a);
                       return Value::Record{{"rank", revealed.rank},
                                            {"condition", revealed.condition},
                                            {"hasNoise", has_lines_of_noise<T>(a)}};
                     };
                   }));

/// An orthonormal basis of the span of A's independent columns, or of what its rows are orthogonal
/// to.
const Export kBasis("basis", for_both_scalars([]<class T>(const Argument& args) -> Task {
                      return [a = args["a"].input_matrix<T>(),
                              null_space = args["nullSpace"].flag()](Progress&) -> Value {
                        return null_space
                                   ? orthonormal_basis<T>(adjoint_of<T>(a), a.rows, a.cols - a.rows)
                                   : orthonormal_basis<T>(a, 0, a.cols);
                      };
                    }));

/// factor A A*.
const Export kOuterProduct("outerProduct",
                           for_both_scalars([]<class T>(const Argument& args) -> Task {
                             return [a = args["a"].input_matrix<T>(),
                                     root = args["rootOfFactor"].number()](Progress&) -> Value {
                               Buffer<double> roots(a.cols);
                               roots.fill(root);
                               Dense<T> scaled(a.rows, a.cols);
                               scale<T>(nullptr, a, roots.data(), scaled);
                               const Dense<T> product =
                                   blas::product<T>(scaled, Op::kPlain, scaled, Op::kAdjoint);
                               require_no_overflow<T>(product, "the covariance");
                               return product;
                             };
                           }));

// These two return false, and do nothing, for a graded matrix unless they are told to go on.

const Export kNormwiseSvd(
    "normwiseSvd", for_both_scalars([]<class T>(const Argument& args) -> Task {
      const In<T> a = args["a"].input_matrix<T>();
      return [a, values = args["values"].output_array<double>(std::min(a.rows, a.cols)),
              u = args["u"].output_matrix<T>(), v = args["v"].output_matrix<T>(),
              always = args["evenIfGraded"].flag()](Progress&) -> Value {
        if (!always && examine<T>(a).is_graded()) return false;
        svd_by_divide_and_conquer<T>(a, values, u, v);
        return true;
      };
    }));

const Export kNormwiseEigh("normwiseEigh",
                           for_both_scalars([]<class T>(const Argument& args) -> Task {
                             const In<T> a = args["a"].input_matrix<T>();
                             return [a, values = args["values"].output_array<double>(a.rows),
                                     vectors = args["vectors"].output_matrix<T>(),
                                     always = args["evenIfGraded"].flag()](Progress&) -> Value {
                               require_hermitian<T>(a, "a");
                               if (!always && examine<T>(a).is_graded()) return false;
                               eigh_by_divide_and_conquer<T>(a, values, vectors);
                               return true;
                             };
                           }));

const Export kReducePencil("reducePencil",
                           for_both_scalars([]<class T>(const Argument& args) -> Task {
                             return
                                 [a = args["a"].input_matrix<T>(), b = args["b"].input_matrix<T>(),
                                  c = args["c"].output_matrix<T>(),
                                  l = args["l"].output_matrix<T>()](Progress&) -> Value {
                                   return reduce_definite_pencil<T>(a, b, c, l);
                                 };
                           }));

const Export kRestorePencilVectors(
    "restorePencilVectors", for_both_scalars([]<class T>(const Argument& args) -> Task {
      return [l = args["l"].output_matrix<T>(),
              vectors = args["vectors"].output_matrix<T>()](Progress&) -> Value {
        blas::trsm<T>(Side::kLeft, Triangle::kLower, Op::kAdjoint, Diagonal::kStored, l, vectors);
        require_no_overflow<T>(vectors, "an eigenvector");
        return {};
      };
    }));

}  // namespace
}  // namespace eigenforge::binding
