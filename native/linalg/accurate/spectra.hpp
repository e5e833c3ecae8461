// Singular values and eigenvalues from a rank-revealing decomposition, each to its own precision.
#pragma once

#include <cstdint>

#include "linalg/accurate/rrd.hpp"

namespace eigenforge {

enum class Vectors : std::uint8_t { kNone, kThin, kFull };

template <class T>
struct Spectrum {
  /// Values below the smallest double are zero, and so are those past the rank.
  Buffer<double> values;
  Dense<T> u;  ///< Left singular vectors, or eigenvectors.
  Dense<T> v;
  int sweeps = 0;
};

/// Values descend.
template <class T>
Spectrum<T> svd_of_rrd(const Rrd<T>& rrd, Vectors vectors, const Progress& progress);

/// The same for a real matrix whose factors are complex.
Spectrum<double> real_svd_of_rrd(const Rrd<Complex>& rrd, Vectors vectors,
                                 const Progress& progress);

/// Of X diag(d) X*; values ascend. With `one_sided`, X diag(sqrt d) must be a pivoted Cholesky
/// factor.
template <class T>
Spectrum<T> eigh_of_rrd(const Rrd<T>& rrd, bool one_sided, bool vectors, const Progress& progress);

/// For a decomposition of the dense A, a bound on the error of each eigenvalue:
/// 10 u (|q|' |A| |q| + | |G|' |q| |^2), with G = X diag(sqrt |d|). It sees what the scales do to
/// an indefinite matrix, where a well-conditioned B in A = S B S is not enough.
template <class T>
Buffer<double> eigenvalue_errors(In<T> a, const Rrd<T>& rrd, In<T> vectors);

}  // namespace eigenforge
