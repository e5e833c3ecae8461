#include "core/entrywise.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

#define EF_KERNELS "core/entrywise.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {
namespace {

/// Calls visit(i, j) for every entry, in squares that keep both it and its mirror image in cache.
template <class Visit>
void visit_in_squares(Index rows, Index cols, bool below_diagonal, const Visit& visit) {
  constexpr Index kSide = 32;
  for (Index left = 0; left < cols; left += kSide) {
    for (Index top = below_diagonal ? left : 0; top < rows; top += kSide) {
      for (Index j = left; j < std::min(left + kSide, cols); ++j) {
        for (Index i = below_diagonal ? std::max(top, j) : top; i < std::min(top + kSide, rows);
             ++i)
          visit(i, j);
      }
    }
  }
}

}  // namespace

template <class T>
void fill(Out<T> a, std::type_identity_t<T> value) {
  if (a.empty()) return;
  for (Index j = 0; j < a.cols; ++j) std::fill_n(a.column(j), a.rows, value);
}

template <class T>
void set_identity(Out<T> a) {
  fill<T>(a, 0);
  for (Index i = 0; i < std::min(a.rows, a.cols); ++i) a(i, i) = 1;
}

template <class T>
void copy(In<T> source, Out<T> target) {
  if (source.empty()) return;
  for (Index j = 0; j < source.cols; ++j)
    std::copy_n(source.column(j), source.rows, target.column(j));
}

template <class T>
Dense<T> copy_of(In<T> source) {
  Dense<T> result(source.rows, source.cols);
  copy<T>(source, result);
  return result;
}

template <class T>
void transpose(In<T> source, Out<T> target) {
  if (source.empty()) return;
  if constexpr (kIsComplex<T>) {
    visit_in_squares(source.rows, source.cols, false,
                     [&](Index i, Index j) { target(j, i) = source(i, j); });
  } else {
    EF_DISPATCH(transpose)(source, target);
  }
}

template <class T>
Dense<T> transpose_of(In<T> source) {
  Dense<T> result(source.cols, source.rows);
  transpose<T>(source, result);
  return result;
}

template <class T>
void adjoint(In<T> source, Out<T> target) {
  if constexpr (kIsComplex<T>) {
    visit_in_squares(source.rows, source.cols, false,
                     [&](Index i, Index j) { target(j, i) = conjugate(source(i, j)); });
  } else {
    transpose(source, target);
  }
}

template <class T>
Dense<T> adjoint_of(In<T> source) {
  Dense<T> result(source.cols, source.rows);
  adjoint<T>(source, result);
  return result;
}

template <class T>
void scale(const double* row_factors, In<T> source, const double* column_factors, Out<T> target) {
  if (source.empty()) return;
  Buffer<double> doubled;
  if (kIsComplex<T> && row_factors != nullptr) {
    doubled = Buffer<double>(2 * source.rows);
    for (Index i = 0; i < doubled.size(); ++i) doubled[i] = row_factors[i / 2];
    row_factors = doubled.data();
  }
  EF_DISPATCH(scale)(row_factors, as_real(source), column_factors, as_real(target));
}

template <class T>
void shift_exponents(Out<T> a, int exponent) {
  while (exponent != 0) {
    const int step = std::clamp(exponent, -1000, 1000);
    const double factor = std::ldexp(1.0, step);
    for (Index j = 0; j < a.cols; ++j)
      scale<T>(nullptr, a.column_range(j, 1), &factor, a.column_range(j, 1));
    exponent -= step;
  }
}

template <class T>
double max_abs(In<T> a) {
  return a.empty() ? 0 : EF_DISPATCH(max_abs<false>)(as_real(a), as_real(a));
}

double max_abs_difference(ConstMatrixView a, ConstMatrixView b) {
  return a.empty() ? 0 : EF_DISPATCH(max_abs<true>)(a, b);
}

template <class T>
MaxNorms max_norms(In<T> a) {
  MaxNorms norms{.rows = Buffer<double>(a.rows), .columns = Buffer<double>(a.cols)};
  if (a.empty()) return norms;
  Buffer<double> parts(round_up(kParts<T> * a.rows, kPadding));
  EF_DISPATCH(max_norms)(as_real(a), parts.data(), norms.columns.data());
  for (Index i = 0; i < a.rows; ++i)
    norms.rows[i] = std::max(parts[kParts<T> * i], parts[kParts<T> * (i + 1) - 1]);
  return norms;
}

void row_sums_of_squares(ConstMatrixView a, double* sums) {
  EF_DISPATCH(row_sums_of_squares)(a, sums);
}

template <class T>
double norm2(const T* x, Index count) {
  const auto sum_of_squares = [&](double factor) {
    return EF_DISPATCH(scaled_sum_of_squares)(reinterpret_cast<const double*>(x), kParts<T> * count,
                                              factor);
  };
  const double sum = sum_of_squares(1);
  if (sum > 0x1p-900 && sum < 0x1p900) return std::sqrt(sum);
  const double factor = sum < 1 ? 0x1p600 : 0x1p-600;
  return std::sqrt(sum_of_squares(factor)) / factor;
}

template <class T>
double norm1(In<T> a) {
  double largest = 0;
  for (Index j = 0; j < a.cols && a.rows > 0; ++j) {
    double sum = 0;
    if constexpr (kIsComplex<T>) {
      for (Index i = 0; i < a.rows; ++i) {
        const double square = a(i, j).real() * a(i, j).real() + a(i, j).imag() * a(i, j).imag();
        sum += square > 0x1p-900 && square < 0x1p900 ? std::sqrt(square) : std::abs(a(i, j));
      }
    } else {
      sum = EF_DISPATCH(sum_of_magnitudes)(a.column(j), a.rows);
    }
    largest = std::max(largest, sum);
  }
  return largest;
}

void require_finite(ConstMatrixView a, const std::string& name, int parts) {
  if (!std::isnan(max_abs(a))) return;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (std::isfinite(a(i, j))) continue;
      throw Error(ErrorCode::kNonFinite, name + " holds " + to_text(a(i, j)) + " at row " +
                                             std::to_string(i / parts) + ", column " +
                                             std::to_string(j) + "; every entry must be finite");
    }
  }
}

// A computed matrix, such as an inverse, is symmetric only to its own accuracy. So an entry passes
// if it agrees to half its digits on the scale of its row and column, or to rounding on that of A.
template <class T>
void require_hermitian(In<T> a, const std::string& name) {
  Buffer<double> roots = max_norms<T>(a).columns;
  const double rounding =
      a.empty() ? 0 : 4 * static_cast<double>(a.rows) * kEpsilon * *std::ranges::max_element(roots);
  for (double& value : roots) value = std::sqrt(1e-8 * value);
  const auto entry = [&](Index i, Index j) {
    return name + "[" + std::to_string(i) + "][" + std::to_string(j) + "]";
  };
  visit_in_squares(a.rows, a.cols, true, [&](Index i, Index j) {
    const double difference = largest_part(a(i, j) - conjugate(a(j, i)));
    if (difference <= rounding || difference <= roots[i] * roots[j]) return;
    throw Error(ErrorCode::kInvalidArgument,
                name + (kIsComplex<T> ? " must be Hermitian, but " : " must be symmetric, but ") +
                    entry(i, j) + (kIsComplex<T> ? " and the conjugate of " : " and ") +
                    entry(j, i) + " differ by " + to_text(difference) +
                    "; if that is rounding, average it with its adjoint");
  });
}

template <class T>
void inherit_symmetry(In<T> a, Out<T> result) {
  bool hermitian = a.rows == a.cols;
  if (hermitian)
    visit_in_squares(a.rows, a.cols, true, [&](Index i, Index j) {
      hermitian = hermitian && a(i, j) == conjugate(a(j, i));
    });
  if (!hermitian) return;
  visit_in_squares(a.rows, a.cols, true, [&](Index i, Index j) {
    result(i, j) = result(i, j) / 2.0 + conjugate(result(j, i)) / 2.0;
    result(j, i) = conjugate(result(i, j));
  });
}

template <class T>
void require_no_overflow(In<T> result, const char* description) {
  if (!std::isnan(max_abs<T>(result))) return;
  throw Error(ErrorCode::kOverflow,
              std::string(description) + " exceeds the largest double, 1.8e308; rescale the input");
}

EF_INSTANTIATE(fill);
EF_INSTANTIATE(set_identity);
EF_INSTANTIATE(copy);
EF_INSTANTIATE(copy_of);
EF_INSTANTIATE(transpose);
EF_INSTANTIATE(transpose_of);
EF_INSTANTIATE(adjoint);
EF_INSTANTIATE(adjoint_of);
EF_INSTANTIATE(scale);
EF_INSTANTIATE(shift_exponents);
EF_INSTANTIATE(max_abs);
EF_INSTANTIATE(max_norms);
EF_INSTANTIATE(norm2);
EF_INSTANTIATE(norm1);
EF_INSTANTIATE(require_hermitian);
EF_INSTANTIATE(inherit_symmetry);
EF_INSTANTIATE(require_no_overflow);

}  // namespace eigenforge
