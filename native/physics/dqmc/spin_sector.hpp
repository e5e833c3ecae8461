// The Green's function of one spin, with the stack that keeps it accurate.
//
// The L slices are cut into blocks. G_l = (I + B_l ... B_1 B_L ... B_l+1)^-1 moves through a block
// by wraps, and is recomputed at each boundary from the two products that meet there. Sweeps go up
// and down in turn, extending one product and using up the other, so each block costs one QR.
#pragma once

#include <cstdint>
#include <vector>

#include "core/progress.hpp"
#include "physics/dqmc/kinetic_step.hpp"
#include "physics/dqmc/udt.hpp"

namespace eigenforge::dqmc {

/// Column l holds the Ising variables, 1 or -1, of slice l + 1.
using Field = View<std::int8_t>;

enum class Direction : std::uint8_t { kUp, kDown };

/// Blocks of nearly equal length, none longer than `interval`.
class Blocks {
 public:
  Blocks(Index slices, Index interval) : slices_(slices), count_(ceil_div(slices, interval)) {}

  Index count() const { return count_; }
  Index longest() const { return ceil_div(slices_, count_); }
  /// The number of slices below boundary 0 <= index <= count().
  Index boundary(Index index) const { return index * slices_ / count_; }

 private:
  Index slices_;
  Index count_;
};

/// How the wrapped G and the tracked sign compared with the recomputed ones.
struct Drift {
  double largest_difference = 0;
  bool sign_differs = false;
};

[[noreturn]] void fail_as_unstable(Index interval);

class SpinSector {
 public:
  /// B_l = diag(exp(coupling h_l)) E. Everything passed by reference or view must outlive the
  /// sector.
  SpinSector(const KineticStep& kinetic, double coupling, Field field, Workspace& work);

  static double bytes(Index sites, Index blocks) {
    return Matrix::bytes(sites, sites) + static_cast<double>(blocks) * Udt::bytes(sites);
  }

  /// Builds the stack and G_0 from the field, ready for a sweep up. Only this allocates.
  void rebuild(Blocks blocks, const Progress& progress);

  /// Carries G across the slice in column `slice`: up to G_slice+1, or down to G_slice.
  void wrap(Direction direction, Index slice);

  /// Call once G has crossed `block`, whose field is now final.
  Drift stabilize(Direction direction, Index block);

  double coupling() const { return coupling_; }
  Matrix& g() { return g_; }
  const Matrix& g() const { return g_; }
  /// Of I + B_L ... B_1. The sign follows every flip; the magnitude is that of the last boundary.
  LogDeterminant determinant() const { return determinant_; }
  void multiply_sign(int sign) { determinant_.sign *= sign; }

 private:
  const double* diagonal(Index slice, Power power);
  Udt* stored(Index boundary);
  void extend(Direction direction, Index block);
  LogDeterminant recompute(const Udt* left, const Udt* right, Matrix& g);

  const KineticStep& kinetic_;
  double coupling_;
  Field field_;
  Workspace& work_;
  Matrix g_;
  LogDeterminant determinant_;
  Matrix diagonals_;
  Blocks blocks_{1, 1};
  /// One for each inner boundary l: B_l ... B_1 below the present position, (B_L ... B_l+1)' above.
  std::vector<Udt> stack_;
  Udt extended_;
};

}  // namespace eigenforge::dqmc
