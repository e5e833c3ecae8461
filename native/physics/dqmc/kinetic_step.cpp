#include "physics/dqmc/kinetic_step.hpp"

#include "core/entrywise.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge::dqmc {

KineticStep KineticStep::dense(const SymmetricExponential& k, double dtau, double mu) {
  KineticStep step;
  step.dense_ = {k.centred(-dtau), k.centred(dtau)};
  step.log_factor_ = dtau * (mu - k.centre());
  step.log_condition_ = dtau * k.width();
  return step;
}

KineticStep KineticStep::kronecker(const Lattice& lattice, double dtau, double mu) {
  KineticStep step;
  step.log_factor_ = dtau * mu;
  Index stride = 1;
  for (std::size_t axis = 0; axis < lattice.sides().size(); ++axis) {
    const Index side = lattice.sides()[axis];
    if (side == 1 && lattice.sites() > 1) continue;
    const SymmetricExponential k(lattice.axis(axis).kinetic_matrix());
    step.axes_[0].emplace_back(k.centred(-dtau), stride);
    step.axes_[1].emplace_back(k.centred(dtau), stride);
    step.log_factor_ -= dtau * k.centre();
    step.log_condition_ += dtau * k.width();
    stride *= side;
  }
  return step;
}

void KineticStep::apply(Side side, Power power, Diagonals diagonals, Matrix& x,
                        Workspace& work) const {
  const auto which = static_cast<std::size_t>(power);
  if (is_kronecker()) {
    apply_kronecker(axes_[which], side, diagonals, x, work.strips.data());
    return;
  }
  const auto apply_diagonal = [&](const double* diagonal) {
    if (diagonal == nullptr) return;
    scale(side == Side::kLeft ? diagonal : nullptr, x, side == Side::kRight ? diagonal : nullptr,
          x);
  };
  const Matrix& e = dense_[which];
  apply_diagonal(diagonals.before);
  multiply(side == Side::kLeft ? e : x, side == Side::kLeft ? x : e, Into::kAssign,
           work.matrices[0]);
  std::swap(x, work.matrices[0]);
  apply_diagonal(diagonals.after);
}

}  // namespace eigenforge::dqmc
