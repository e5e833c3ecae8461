// Vectorized passes over the entries of a matrix.
#pragma once

#include <string>

#include "core/matrix.hpp"

namespace eigenforge {

void fill(MatrixView a, double value);
void set_identity(MatrixView a);
void copy(ConstMatrixView source, MatrixView target);
Matrix copy_of(ConstMatrixView source);

/// target = source'. They must not overlap.
void transpose(ConstMatrixView source, MatrixView target);
Matrix transpose_of(ConstMatrixView source);

/// target = diag(row_factors) source diag(column_factors); null stands for ones. May be in place.
void scale(const double* row_factors, ConstMatrixView source, const double* column_factors,
           MatrixView target);

/// The largest |a_ij| or |a_ij - b_ij|, and NaN if any of them is not finite.
double max_abs(ConstMatrixView a);
double max_abs_difference(ConstMatrixView a, ConstMatrixView b);

/// The largest |a_ij| of each row.
Buffer<double> row_max_norms(ConstMatrixView a);

/// The sum of squares of each row. The caller keeps the entries in a range that can be squared.
void row_sums_of_squares(ConstMatrixView a, double* sums);

/// The 2-norm of `count` consecutive entries, free of overflow and underflow.
double norm2(const double* x, Index count);

/// Throws kNonFinite, naming the first NaN or infinity of the user's argument `name`.
void require_finite(ConstMatrixView a, const std::string& name);

/// Throws kInvalidArgument unless the square argument `name` is symmetric up to rounding.
void require_symmetric(ConstMatrixView a, const std::string& name);

/// Throws kOverflow if a result computed from finite input is not finite.
void require_no_overflow(ConstMatrixView result, const char* description);

}  // namespace eigenforge
