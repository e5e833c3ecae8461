#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "physics/dqmc/drift_statistics.hpp"
#include "physics/dqmc/hubbard.hpp"
#include "physics/dqmc/submatrix_update.hpp"

namespace eigenforge::dqmc {

class Chain;

/// Sees a chain during a sweep.
class SweepObserver {
 public:
  SweepObserver() = default;
  SweepObserver(const SweepObserver&) = delete;
  SweepObserver& operator=(const SweepObserver&) = delete;
  virtual ~SweepObserver() = default;

  /// The flips in column `slice` of the field have been decided, and G is G_slice+1.
  virtual void slice_updated(const Chain& /*chain*/, Index /*slice*/,
                             std::span<const double> /*ratios*/) {}
  /// G is G_l, freshly recomputed.
  virtual void boundary_reached(const Chain& /*chain*/, Index /*l*/) {}
};

struct ChainStatistics {
  Index proposed = 0;
  Index accepted = 0;
  DriftStatistics drift;
};

/// One Markov chain. Its history depends on (plan, seed, index) alone.
class Chain {
 public:
  Chain(const HubbardPlan& plan, std::uint64_t seed, Index index, const Progress& progress);
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;

  static double bytes(Index sites, Index slices, Index sectors, Index interval);

  /// Visits every field once, going up and down in turn. Allocates nothing.
  void sweep(SweepObserver& observer);

  /// A shorter interval if over `allowed_share` of the checks at the present one failed.
  Index advised_interval(double allowed_share) const {
    return recent_drift_.next_interval(interval(), allowed_share);
  }
  bool is_lost() const { return recent_drift_.is_lost(); }
  Index interval() const { return blocks_.longest(); }
  void set_interval(Index interval);

  const ChainStatistics& statistics() const { return statistics_; }
  void reset_statistics() { statistics_ = {}; }

  Blocks blocks() const { return blocks_; }
  std::span<const SpinSector> sectors() const { return sectors_; }
  std::span<const std::int8_t> field() const { return {field_.begin(), field_.end()}; }
  /// Of the weight det_up det_down.
  int sign() const {
    return sectors_.front().determinant().sign * sectors_.back().determinant().sign;
  }

 private:
  Field field_view() { return {field_.data(), plan_.sites(), plan_.model.slices, plan_.sites()}; }
  std::vector<SpinSector> make_sectors();
  void cross_slice(Index slice, SweepObserver& observer);
  void stabilize(Index block);

  const HubbardPlan& plan_;
  const Progress& progress_;
  RandomStream random_;
  Buffer<std::int8_t> field_;
  Buffer<double> uniforms_;
  Buffer<double> ratios_;
  Workspace work_;
  std::vector<SpinSector> sectors_;
  SubmatrixUpdater updater_;
  Blocks blocks_{1, 1};
  Direction direction_ = Direction::kUp;
  ChainStatistics statistics_;
  DriftStatistics recent_drift_;  ///< Since the interval last changed.
};

}  // namespace eigenforge::dqmc
