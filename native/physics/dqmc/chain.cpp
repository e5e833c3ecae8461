#include "physics/dqmc/chain.hpp"

namespace eigenforge::dqmc {

Chain::Chain(const HubbardPlan& plan, std::uint64_t seed, Index index, const Progress& progress)
    : plan_(plan),
      progress_(progress),
      random_(seed, static_cast<std::uint64_t>(index)),
      field_(plan.sites() * plan.model.slices),
      uniforms_(plan.sites()),
      ratios_(plan.sites()),
      work_(plan.sites()),
      sectors_(make_sectors()),
      updater_(sectors_, plan.model.u < 0 || plan.symmetry == SpinSymmetry::kParticleHole,
               plan.update_block) {
  const Field field = field_view();
  for (Index slice = 0; slice < field.cols; ++slice) {
    random_.fill_uniform(uniforms_);
    for (Index i = 0; i < field.rows; ++i) field(i, slice) = uniforms_[i] < 0.5 ? 1 : -1;
  }
  set_interval(plan.first_interval);
}

double Chain::bytes(Index sites, Index slices, Index sectors, Index interval) {
  return static_cast<double>(sites) * static_cast<double>(slices) + Workspace::bytes(sites) +
         static_cast<double>(sectors) * SpinSector::bytes(sites, Blocks(slices, interval).count());
}

std::vector<SpinSector> Chain::make_sectors() {
  std::vector<SpinSector> sectors;
  sectors.reserve(2);
  sectors.emplace_back(plan_.kinetic, plan_.nu, field_view(), work_);
  if (plan_.sectors() == 2)
    sectors.emplace_back(plan_.kinetic, plan_.model.u > 0 ? -plan_.nu : plan_.nu, field_view(),
                         work_);
  return sectors;
}

void Chain::set_interval(Index interval) {
  blocks_ = Blocks(plan_.model.slices, interval);
  for (SpinSector& sector : sectors_) sector.rebuild(blocks_, progress_);
  direction_ = Direction::kUp;
  recent_drift_ = {};
}

// G_l serves the leftmost factor, B_l: going up, wrap and then update; going down, the reverse.
void Chain::cross_slice(Index slice, SweepObserver& observer) {
  const auto wrap = [&] {
    for (SpinSector& sector : sectors_) sector.wrap(direction_, slice);
  };
  if (direction_ == Direction::kUp) wrap();
  if (plan_.nu > 0) {
    random_.fill_uniform(uniforms_);
    statistics_.accepted += updater_.update_slice(sectors_, field_view().column(slice),
                                                  uniforms_.data(), ratios_.data());
    statistics_.proposed += plan_.sites();
  }
  observer.slice_updated(*this, slice, ratios_);
  if (direction_ == Direction::kDown) wrap();
}

void Chain::stabilize(Index block) {
  Drift worst;
  for (SpinSector& sector : sectors_) {
    const Drift drift = sector.stabilize(direction_, block);
    worst.largest_difference = std::max(worst.largest_difference, drift.largest_difference);
    worst.sign_differs = worst.sign_differs || drift.sign_differs;
  }
  statistics_.drift.record(worst, plan_.algorithm.drift_tolerance);
  recent_drift_.record(worst, plan_.algorithm.drift_tolerance);
}

void Chain::sweep(SweepObserver& observer) {
  const bool up = direction_ == Direction::kUp;
  for (Index crossed = 0; crossed < blocks_.count(); ++crossed) {
    const Index block = up ? crossed : blocks_.count() - 1 - crossed;
    const Index bottom = blocks_.boundary(block);
    const Index top = blocks_.boundary(block + 1);
    for (Index step = 0; step < top - bottom; ++step) {
      progress_.throw_if_cancelled();
      cross_slice(up ? bottom + step : top - 1 - step, observer);
    }
    stabilize(block);
    observer.boundary_reached(*this, up ? top : bottom);
  }
  direction_ = up ? Direction::kDown : Direction::kUp;
}

}  // namespace eigenforge::dqmc
