#pragma once

#include <array>

#include "core/scalar.hpp"

namespace eigenforge {

/// The tangent of the smaller angle that diagonalizes [[a, c], [c, b]], over c. The diagonal
/// becomes a - t c and b + t c, and the vectors cos (v1 - t v2) and cos (t v1 + v2).
inline double tangent_over_off_diagonal(double a, double b, double c) {
  const double half_gap = b / 2 - a / 2;
  const double square = half_gap * half_gap + c * c;
  const double radius =
      square > 0x1p-900 && square < 0x1p900 ? std::sqrt(square) : std::hypot(half_gap, c);
  return (half_gap >= 0 ? 1 : -1) / (std::abs(half_gap) + radius);
}

/// Bunch and Parlett's bound on growth is least when a diagonal pivot needs this share of the
/// largest entry.
inline constexpr double kDiagonalPivotShare = 0.6403882032022076;  // (1 + sqrt(17)) / 8

/// The Hermitian pivot E = [[first, conj(below)], [below, second]], in which `below` dominates.
/// Everything is divided by it first, so that nothing overflows.
template <class T>
struct PivotBlock {
  double first;
  T below;
  double second;

  /// det E / |below|^2.
  double relative_determinant() const {
    return first / std::abs(below) * (second / std::abs(below)) - 1;
  }

  /// (x, y) = E^-1 (x, y).
  void solve(T& x, T& y) const {
    const double size = std::abs(below);
    const T phase = below / size;
    const double determinant = relative_determinant();
    const T top = x / size;
    const T bottom = y / size;
    x = (second / size * top - conjugate(phase) * bottom) / determinant;
    y = (first / size * bottom - phase * top) / determinant;
  }

  struct Eigenpair {
    double value;
    std::array<T, 2> vector;
  };

  std::array<Eigenpair, 2> eigenpairs() const {
    const double size = std::abs(below);
    const T phase = below / size;
    const double t = tangent_over_off_diagonal(first / size, second / size, 1);
    const double cosine = 1 / std::hypot(1.0, t);
    return {{{first - t * size, {cosine, -cosine * t * phase}},
             {second + t * size, {cosine * t, cosine * phase}}}};
  }
};

}  // namespace eigenforge
