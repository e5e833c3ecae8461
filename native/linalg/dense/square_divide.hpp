// W = W M^-1 with the determinant of M, for callers that repeat it many times at one size.
#pragma once

#include <optional>

#include "core/matrix.hpp"

namespace eigenforge {

/// A determinant is never formed, since it leaves the range of a double at once.
struct LogDeterminant {
  double log_abs = 0;
  int sign = 1;
};

class SquareDivider {
 public:
  explicit SquareDivider(Index order);

  /// Destroys M. Empty if M is singular. On one thread it allocates nothing.
  std::optional<LogDeterminant> divide(Matrix& w, Matrix& m);

 private:
  bool factor_rows(Matrix& m, Index top, Index bottom);
  bool factor_panel(Matrix& m, Index top, Index rows);
  bool divide_with_lapack(Matrix& w, Matrix& m);

  Buffer<double> panel_;
  Buffer<Index> pivots_;
  Buffer<double> reciprocals_;
};

}  // namespace eigenforge
