// A = Q T Q*, with the eigenvalues of a chosen region first.
#pragma once

#include <cstdint>

#include "core/progress.hpp"
#include "linalg/dense/eigen/scaling.hpp"

namespace eigenforge::eigen {

/// All are open: an eigenvalue on the border is outside.
enum class Region : std::uint8_t { kLeftHalf, kRightHalf, kInsideCircle, kOutsideCircle, kNowhere };

struct SchurSpectrum {
  /// Along the diagonal of T.
  Complexes values;
  Reals errors;
  /// How many lie in the region, and how many are within their error of its border.
  Index selected = 0;
  Index borderline = 0;
};

/// Factor is T, or Complex for a triangular form of a real matrix.
template <class T, class Factor>
SchurSpectrum schur(In<T> a, Region region, Out<Factor> t, Out<Factor> q, const Progress& progress);

}  // namespace eigenforge::eigen
