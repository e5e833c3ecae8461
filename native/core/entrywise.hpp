// Vectorized passes over the entries of a matrix. For complex entries, the "max" functions measure
// largest_part rather than the modulus.
#pragma once

#include <string>

#include "core/matrix.hpp"

namespace eigenforge {

template <class T = double>
void fill(Out<T> a, std::type_identity_t<T> value);
template <class T = double>
void set_identity(Out<T> a);
template <class T = double>
void copy(In<T> source, Out<T> target);
template <class T = double>
Dense<T> copy_of(In<T> source);

/// target = the transpose of source, and its conjugate transpose. They must not overlap.
template <class T = double>
void transpose(In<T> source, Out<T> target);
template <class T = double>
Dense<T> transpose_of(In<T> source);
template <class T = double>
void adjoint(In<T> source, Out<T> target);
template <class T = double>
Dense<T> adjoint_of(In<T> source);

/// target = diag(row_factors) source diag(column_factors); null stands for ones. May be in place.
template <class T = double>
void scale(const double* row_factors, In<T> source, const double* column_factors, Out<T> target);

/// a = a 2^exponent, exactly unless it leaves the range. The exponent may exceed that of a double.
template <class T = double>
void shift_exponents(Out<T> a, int exponent);

/// The largest |a_ij| or |a_ij - b_ij|, and NaN if any of them is not finite.
template <class T = double>
double max_abs(In<T> a);
double max_abs_difference(ConstMatrixView a, ConstMatrixView b);

/// The largest |a_ij| of each row and of each column.
struct MaxNorms {
  Buffer<double> rows;
  Buffer<double> columns;
};
template <class T = double>
MaxNorms max_norms(In<T> a);

/// The sum of squares of each row. The caller keeps the entries in a range that can be squared.
void row_sums_of_squares(ConstMatrixView a, double* sums);

/// The 2-norm of `count` consecutive entries, free of overflow and underflow.
template <class T>
double norm2(const T* x, Index count);

/// The largest sum of moduli in a column.
template <class T = double>
double norm1(In<T> a);

/// Throws kNonFinite, naming the first NaN or infinity of the user's argument `name`, whose entries
/// each take `parts` rows of `a`.
void require_finite(ConstMatrixView a, const std::string& name, int parts);

/// Throws kInvalidArgument unless the square argument `name` equals its adjoint up to rounding.
template <class T = double>
void require_hermitian(In<T> a, const std::string& name);

/// Makes a function of A, such as its inverse, exactly Hermitian if A is.
template <class T>
void inherit_symmetry(In<T> a, Out<T> result);

/// Throws kOverflow if a result computed from finite input is not finite.
template <class T = double>
void require_no_overflow(In<T> result, const char* description);

}  // namespace eigenforge
