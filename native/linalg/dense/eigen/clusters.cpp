#include "linalg/dense/eigen/clusters.hpp"

#include <algorithm>
#include <numeric>

#include "core/blas/lapack_eigen.hpp"

namespace eigenforge::eigen {
namespace {

/// A disc stands apart if it could grow by this factor before it met another eigenvalue.
constexpr double kClearance = 3;
/// With this much room, first order holds for an eigenvalue even inside another's disc.
constexpr double kAmpleClearance = 1000;
/// Each cluster costs a reordering of T, so above this order looser, cheaper bounds come first.
constexpr Index kLargeOrder = 128;
constexpr double kModestCondition = 1000;
/// Multiplications spent on the powers of one cluster's block.
constexpr double kPowerBudget = 2e9;

/// Within range for a normalized T, and far cheaper than std::abs.
double distance(Complex a, Complex b) {
  const double square = std::norm(a - b);
  return square > 0x1p-900 ? std::sqrt(square) : std::abs(a - b);
}

/// log |M^j| for j = 0, 1, ...; the powers are rescaled as they go, so none underflows.
Reals log_norms_of_powers(In<Complex> m) {
  const auto order = static_cast<double>(m.rows);
  const auto last =
      static_cast<Index>(std::clamp(kPowerBudget / std::pow(order, 3), 2.0, 4 * order));
  Reals logs{0};
  Dense<Complex> power = copy_of<Complex>(m);
  for (double exponent = 0;;) {
    exponent += normalize<Complex>(power);
    logs.push_back(std::log2(frobenius_norm<Complex>(power)) + exponent);
    if (std::ssize(logs) > last || std::isinf(logs.back())) return logs;
    power = blas::product<Complex>(power, Op::kPlain, m, Op::kPlain);
  }
}

/// The radius of the header's formula, by bisection on its logarithm.
double resolvent_radius(const ClusterBlock& block, double perturbation) {
  const double reach = block.projector_norm * perturbation;
  if (!(reach > 0 && reach < kInfinity)) return reach > 0 ? kInfinity : 0;
  const Reals logs = log_norms_of_powers(block.centered);
  const double log_reach = std::log2(reach);
  const auto excludes = [&](double log_radius) {
    double sum = 0;
    for (Index q = 1; q < std::ssize(logs) && sum < 1; ++q) {
      const double log_power = static_cast<double>(q) * log_radius;
      sum += std::exp2(log_reach + logs[q - 1] - log_power);
      if (sum + std::exp2(logs[q] - log_power) <= 1) return true;
    }
    return false;
  };
  double low = log_reach;
  double high = std::log2(reach + std::exp2(logs[1]));
  while (high - low > 0.01) {
    const double middle = (low + high) / 2;
    (excludes(middle) ? high : low) = middle;
  }
  return std::exp2(high);
}

class ClusterSearch {
 public:
  ClusterSearch(In<Complex> t, const Reals& conditions, double perturbation)
      : t_(t), conditions_(conditions), perturbation_(perturbation), parent_(t.rows) {
    std::iota(parent_.begin(), parent_.end(), 0);
    for (Index i = 0; i < t.rows; ++i) values_.push_back(t(i, i));
    if (t.rows > kLargeOrder) join_mutual_overlaps();
  }

  std::vector<Cluster> run(const Progress& progress) {
    std::vector<Cluster> clusters(t_.rows);
    for (bool changed = true; changed;) {
      std::vector<Members> groups(t_.rows);
      for (Index i = 0; i < t_.rows; ++i) groups[root_of(i)].push_back(i);
      changed = false;
      for (Index root = 0; root < t_.rows; ++root) {
        if (groups[root] == clusters[root].members) continue;
        progress.throw_if_cancelled();
        clusters[root].members = std::move(groups[root]);
        if (clusters[root].members.empty()) continue;
        const Index intruder = measure(clusters[root]);
        if (intruder < 0) continue;
        join(root, intruder);
        changed = true;
      }
    }
    std::erase_if(clusters, [](const Cluster& cluster) { return cluster.members.empty(); });
    return clusters;
  }

 private:
  Index root_of(Index i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  void join(Index i, Index j) {
    const Index root = root_of(j);
    parent_[root_of(i)] = root;
  }

  void join_mutual_overlaps() {
    for (Index i = 0; i < t_.rows; ++i) {
      for (Index j = 0; j < i; ++j) {
        const double reach = perturbation_ * std::min(conditions_[i], conditions_[j]);
        if (distance(values_[i], values_[j]) <= reach) join(i, j);
      }
    }
  }

  /// Sets the disc. Returns the nearest other eigenvalue if the cluster must grow, and otherwise
  /// -1.
  Index measure(Cluster& cluster) const {
    const Members& members = cluster.members;
    cluster.center = mean_of(t_, members);
    double spread = 0;
    double condition_sum = 0;
    for (const Index i : members) {
      spread = std::max(spread, distance(values_[i], cluster.center));
      condition_sum += conditions_[i];
    }
    // Bauer and Fike: the resolvent is at most the sum of condition / distance.
    const double reach = perturbation_ > 0 ? perturbation_ * condition_sum : 0;
    cluster.radius = spread + reach;
    const bool is_modest = condition_sum <= kModestCondition;
    if (members.size() > 1 && !(is_modest && t_.rows > kLargeOrder))
      cluster.radius =
          std::min(cluster.radius, resolvent_radius(block_of(t_, members), perturbation_));

    Index nearest = -1;
    double from_members = kInfinity;
    double from_center = kInfinity;
    for (Index j = 0; j < t_.rows; ++j) {
      if (std::ranges::binary_search(members, j)) continue;
      from_center = std::min(from_center, distance(values_[j], cluster.center));
      for (const Index i : members) {
        const double gap = distance(values_[j], values_[i]);
        if (gap < from_members) nearest = j;
        from_members = std::min(from_members, gap);
      }
    }
    const bool stands_apart = kClearance * reach < from_members ||
                              spread + kClearance * (cluster.radius - spread) < from_center;
    return stands_apart ? -1 : nearest;
  }

  View<const Complex> t_;
  const Reals& conditions_;
  double perturbation_;
  Members parent_;
  Complexes values_;
};

}  // namespace

Complex mean_of(In<Complex> t, const Members& members) {
  const Complex first = t(members[0], members[0]);
  Complex offsets = 0;
  for (const Index i : members) offsets += t(i, i) - first;
  return first + offsets / static_cast<double>(members.size());
}

ClusterBlock block_of(In<Complex> t, const Members& members) {
  const Index size = std::ssize(members);
  std::vector<int> selected(t.rows);
  for (const Index i : members) selected[i] = 1;
  Dense<Complex> reordered = copy_of<Complex>(t);
  Complexes values(t.rows);
  ClusterBlock block;
  block.projector_norm = lapack::trsen<Complex>(selected.data(), reordered, {}, values.data());
  if (std::isnan(block.projector_norm)) block.projector_norm = kInfinity;
  block.centered = copy_of<Complex>(reordered.view().block(0, 0, size, size));
  const Complex center = mean_of(t, members);
  for (Index i = 0; i < size; ++i) block.centered(i, i) -= center;
  return block;
}

std::vector<Cluster> find_clusters(In<Complex> t, const Reals& conditions, double perturbation,
                                   const Progress& progress) {
  return ClusterSearch(t, conditions, perturbation).run(progress);
}

Reals perturbation_bounds(In<Complex> t, const Reals& conditions, double perturbation,
                          const Progress& progress) {
  Reals bounds(t.rows);
  const double largest_modulus = frobenius_norm<Complex>(t) + perturbation;
  for (const Cluster& cluster : find_clusters(t, conditions, perturbation, progress)) {
    for (const Index i : cluster.members) {
      double gap = kInfinity;
      for (const Index j : cluster.members) {
        if (j != i) gap = std::min(gap, distance(t(i, i), t(j, j)));
      }
      const double first_order = conditions[i] * perturbation;
      bounds[i] = kAmpleClearance * first_order < gap
                      ? first_order
                      : std::min(distance(t(i, i), cluster.center) + cluster.radius,
                                 std::abs(t(i, i)) + largest_modulus);
    }
  }
  return bounds;
}

}  // namespace eigenforge::eigen
