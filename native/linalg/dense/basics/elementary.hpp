// The two elementary unitary transformations. Each function throws if its result overflows.
#pragma once

#include "core/matrix.hpp"

namespace eigenforge {

/// [c s; -conj(s) c] [a; b] = [r; 0], with c >= 0.
template <class T>
struct GivensRotation {
  double c;
  T s;
  T r;
};
template <class T>
GivensRotation<T> givens_rotation(T a, T b);

/// (I - tau v v*) x = beta e_0, with v_0 = 1. As tau is real, the reflector is its own inverse.
template <class T>
struct HouseholderScalars {
  double tau;
  T beta;
};
template <class T>
HouseholderScalars<T> householder_reflector(In<T> x, Out<T> v);

/// target = (I - tau v v*) A.
template <class T>
void reflect(In<T> v, double tau, In<T> a, Out<T> target);

}  // namespace eigenforge
