#include "physics/dqmc/spin_sector.hpp"

#include "core/entrywise.hpp"
#include "physics/dqmc/stable_inverse.hpp"

namespace eigenforge::dqmc {
namespace {

constexpr double kLeastIndependence = 1e-14;

}  // namespace

void fail_as_unstable(Index interval) {
  throw Error(ErrorCode::kUnstable,
              "the Green's function is lost with " + std::to_string(interval) +
                  " slices between stabilizations; lower algorithm.stabilizationInterval or dtau");
}

SpinSector::SpinSector(const KineticStep& kinetic, double coupling, Field field, Workspace& work)
    : kinetic_(kinetic),
      coupling_(coupling),
      field_(field),
      work_(work),
      g_(field.rows, field.rows),
      diagonals_(field.rows, 2),
      extended_(field.rows) {}

/// exp(coupling h) or its inverse. Each power has its own storage.
const double* SpinSector::diagonal(Index slice, Power power) {
  const double exponent = power == Power::kForward ? coupling_ : -coupling_;
  const double by_field[3] = {std::exp(-exponent), 0, std::exp(exponent)};
  const std::int8_t* field = field_.column(slice);
  double* values = diagonals_.column(static_cast<Index>(power));
  for (Index i = 0; i < field_.rows; ++i) values[i] = by_field[field[i] + 1];
  return values;
}

/// At the outer boundaries one product is empty, and the other is not needed again.
Udt* SpinSector::stored(Index boundary) {
  return boundary == 0 || boundary == blocks_.count() ? nullptr : &stack_[boundary - 1];
}

void SpinSector::wrap(Direction direction, Index slice) {
  const double* v = diagonal(slice, Power::kForward);
  const double* v_inverse = diagonal(slice, Power::kInverse);
  if (direction == Direction::kUp) {  // V E G E^-1 V^-1
    kinetic_.apply(Side::kLeft, Power::kForward, {.after = v}, g_, work_);
    kinetic_.apply(Side::kRight, Power::kInverse, {.after = v_inverse}, g_, work_);
  } else {  // E^-1 V^-1 G V E
    kinetic_.apply(Side::kLeft, Power::kInverse, {.before = v_inverse}, g_, work_);
    kinetic_.apply(Side::kRight, Power::kForward, {.before = v}, g_, work_);
  }
}

/// Leaves in extended_ the product that ends where `block` does. No B_l is ever formed.
void SpinSector::extend(Direction direction, Index block) {
  const Index bottom = blocks_.boundary(block);
  const Index top = blocks_.boundary(block + 1);
  const Udt* from = stored(direction == Direction::kUp ? block : block + 1);
  Matrix& product = work_.matrices[4];
  load_basis(from, product);
  for (Index step = 0; step < top - bottom; ++step) {
    const Diagonals diagonals =
        direction == Direction::kUp
            ? Diagonals{.after = diagonal(bottom + step, Power::kForward)}
            : Diagonals{.before = diagonal(top - 1 - step, Power::kForward)};
    kinetic_.apply(Side::kRight, Power::kForward, diagonals, product, work_);
  }
  const Scale factor = Scale::exp(static_cast<double>(top - bottom) * kinetic_.log_factor());
  // A column with no more than rounding left of it has taken a scale of the product with it.
  if (extend_prepivoted(from, product, factor, extended_, work_) < kLeastIndependence)
    fail_as_unstable(blocks_.longest());
}

LogDeterminant SpinSector::recompute(const Udt* left, const Udt* right, Matrix& g) {
  const auto determinant = stable_inverse(left, right, g, work_);
  if (!determinant || std::isnan(max_abs(g))) fail_as_unstable(blocks_.longest());
  return *determinant;
}

void SpinSector::rebuild(Blocks blocks, const Progress& progress) {
  blocks_ = blocks;
  stack_.reserve(blocks.count());
  for (Index block = blocks.count() - 1; block >= 0; --block) {
    progress.throw_if_cancelled();
    while (std::ssize(stack_) < block) stack_.emplace_back(field_.rows);
    extend(Direction::kDown, block);
    if (block > 0) std::swap(*stored(block), extended_);
  }
  determinant_ = recompute(nullptr, &extended_, g_);
}

Drift SpinSector::stabilize(Direction direction, Index block) {
  extend(direction, block);
  const bool up = direction == Direction::kUp;
  Udt* other = stored(up ? block + 1 : block);
  Matrix& fresh = work_.matrices[4];
  const LogDeterminant determinant =
      recompute(up ? &extended_ : other, up ? other : &extended_, fresh);
  if (other != nullptr) std::swap(*other, extended_);

  const Drift drift{.largest_difference = max_abs_difference(g_, fresh),
                    .sign_differs = determinant.sign != determinant_.sign};
  if (std::isnan(drift.largest_difference)) fail_as_unstable(blocks_.longest());
  std::swap(g_, fresh);
  determinant_ = determinant;
  return drift;
}

}  // namespace eigenforge::dqmc
