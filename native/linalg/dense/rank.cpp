#include "linalg/dense/rank.hpp"

#include <algorithm>

#include "core/blas/lapack.hpp"
#include "core/entrywise.hpp"
#include "core/random.hpp"
#include "linalg/dense/condition.hpp"
#include "linalg/dense/permutation.hpp"
#include "linalg/dense/qr.hpp"

namespace eigenforge {
namespace {

template <class T>
Dense<T> unscaled(View<const T> a, const Scaling& scaling) {
  Dense<T> b(a.rows, a.cols);
  unscale<T>(a, scaling, b);
  return b;
}

template <class T>
RevealedRank rank_under(View<const T> a, const Scaling& scaling) {
  const Index full = std::min(a.rows, a.cols);
  const double threshold = static_cast<double>(std::max(a.rows, a.cols)) * kEpsilon;
  Dense<T> b = unscaled(a, scaling);
  if (a.rows < a.cols) b = adjoint_of<T>(b);
  const Qr<T> qr(b, Pivoting::kNone);
  const double estimate = triangle_condition<T>(qr->packed);
  if (estimate * threshold < 1e-3) return {.rank = full, .condition = estimate, .scaling = scaling};

  Buffer<double> values(full);
  Dense<T> r = qr->r(full);
  lapack::gesdd<T>(r, values.data(), {}, {});
  const Index rank =
      std::ranges::count_if(values, [&](double value) { return value > threshold * values[0]; });
  return {
      .rank = rank, .condition = rank == 0 ? 1 : values[0] / values[rank - 1], .scaling = scaling};
}

}  // namespace

// An unlucky scaling can hide a direction. No exact scaling can invent one, so the largest rank is
// right.
template <class T>
RevealedRank reveal_rank(In<T> a) {
  constexpr double kGoodEnough = 1e6;
  RevealedRank best{.rank = -1, .condition = 0, .scaling = {}};
  for (const Scaling& scaling : equilibrations<T>(a)) {
    RevealedRank found = rank_under(a, scaling);
    if (found.rank > best.rank || (found.rank == best.rank && found.condition < best.condition))
      best = std::move(found);
    if (best.rank == std::min(a.rows, a.cols) && best.condition < kGoodEnough) break;
  }
  return best;
}

template <class T>
Skeleton<T> skeleton_of(In<T> a, const RevealedRank& revealed) {
  const Index rank = revealed.rank;
  const Qr<T> qr(unscaled(a, revealed.scaling), Pivoting::kColumn);
  const int* order = qr->column_order;
  Skeleton<T> skeleton{Dense<T>(a.rows, rank), Dense<T>(rank, a.cols), Dense<T>(rank, a.cols)};
  gather_columns<T>(a, order, skeleton.basis);

  const View<T> leading = qr->packed.block(0, 0, rank, rank);
  Dense<T> dependences = copy_of<T>(qr->packed.block(0, rank, rank, a.cols - rank));
  blas::trsm<T>(Side::kLeft, Triangle::kUpper, Op::kPlain, Diagonal::kStored, leading, dependences);

  // A coefficient at the level of rounding is a zero. Left in, it would tie a large column to a
  // small one that has no part in it, and scaling back would make that tie dominant.
  const double noise = 2 * kEpsilon * triangle_condition<T>(leading);
  const double negligible =
      std::min(noise, 8 * kEpsilon * static_cast<double>(std::max(a.rows, a.cols)));
  RandomStream random(0, 0);
  Buffer<double> uniforms(rank);
  for (Index j = 0; j < a.cols; ++j) {
    random.fill_uniform(uniforms);
    for (Index i = 0; i < rank; ++i) {
      const T value = j < rank ? T(i == j ? 1 : 0) : dependences(i, j - rank);
      if (std::abs(value) <= negligible) continue;
      const double error = j < rank ? 0 : noise * (uniforms[i] + (uniforms[i] < 0.5 ? -1.5 : 0.5));
      const int exponent = revealed.scaling.columns[order[j]] - revealed.scaling.columns[order[i]];
      skeleton.coefficients(i, order[j]) = shifted(value, exponent);
      skeleton.perturbed_coefficients(i, order[j]) = shifted(value + error, exponent);
    }
  }
  require_no_overflow<T>(skeleton.perturbed_coefficients, "the ratio of two dependent columns");
  return skeleton;
}

EF_INSTANTIATE(reveal_rank);
EF_INSTANTIATE(skeleton_of);

}  // namespace eigenforge
