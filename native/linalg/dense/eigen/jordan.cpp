#include "linalg/dense/eigen/jordan.hpp"

#include <algorithm>
#include <optional>

#include "core/blas/lapack.hpp"
#include "linalg/dense/eigen/clusters.hpp"
#include "linalg/dense/eigen/vectors.hpp"

namespace eigenforge::eigen {
namespace {

/// Nothing if M is not nilpotent within the tolerance.
std::optional<JordanCluster> staircase(Dense<Complex> m, double norm, double tolerance,
                                       const Progress& progress) {
  JordanCluster cluster;
  for (Index previous = m.rows(); m.rows() > 0;) {
    progress.throw_if_cancelled();
    const Index size = m.rows();
    Dense<Complex> work = copy_of<Complex>(m);
    Dense<Complex> u(size, size);
    Dense<Complex> v_adjoint(size, size);
    Reals values(size);
    lapack::gesdd<Complex>(work, values.data(), u, v_adjoint);
    for (double& value : values) value /= norm;
    // Null spaces cannot grow from one step to the next.
    const Index nullity = std::min<Index>(
        previous, std::ranges::count_if(values, [&](double value) { return value <= tolerance; }));
    if (nullity == 0) return std::nullopt;
    const Index rank = size - nullity;
    cluster.largest_dropped = std::max(cluster.largest_dropped, values[rank]);
    if (rank > 0) cluster.smallest_kept = std::min(cluster.smallest_kept, values[rank - 1]);
    cluster.distance = std::hypot(cluster.distance, norm2(values.data() + rank, nullity));
    if (cluster.blocks.empty()) cluster.blocks.resize(nullity);
    for (Index k = 0; k < nullity; ++k) ++cluster.blocks[k];
    previous = nullity;

    const In<Complex> kept = v_adjoint.view().row_range(0, rank);
    m = blas::product<Complex>(blas::product<Complex>(kept, Op::kPlain, m, Op::kPlain), Op::kPlain,
                               kept, Op::kAdjoint);
  }
  return cluster;
}

/// Cuts the longest edge of the members' minimum spanning tree. Prim's algorithm takes in all of
/// one side before it crosses that edge.
std::pair<Members, Members> split_at_widest_gap(const Complexes& values, Members members) {
  const Index size = std::ssize(members);
  Reals gaps(values.size(), kInfinity);
  Index cut = 1;
  for (Index k = 1; k < size; ++k) {
    for (Index j = k; j < size; ++j) {
      const Index i = members[j];
      gaps[i] = std::min(gaps[i], std::abs(values[i] - values[members[k - 1]]));
      if (gaps[i] < gaps[members[k]]) std::swap(members[j], members[k]);
    }
    if (gaps[members[k]] > gaps[members[cut]]) cut = k;
  }
  return {{members.begin(), members.begin() + cut}, {members.begin() + cut, members.end()}};
}

/// The mean of a real matrix's cluster is real if the cluster holds both members of its pairs.
bool is_self_conjugate(const Complexes& values, const Members& members) {
  return std::ranges::all_of(members, [&](Index i) {
    return std::ranges::any_of(members, [&](Index j) { return values[j] == conjugate(values[i]); });
  });
}

}  // namespace

template <class T>
std::vector<JordanCluster> jordan_structure(In<T> a, double tolerance, const Progress& progress) {
  SchurForm<T> original = schur_form<T>(a, Balance::kPermute, false);
  const Reals conditions = schur_vectors(original).conditions;
  const SchurForm<Complex> form = to_triangular(original, false);
  const double norm = std::max(1.0, frobenius_norm<Complex>(form.t));  // 1 only for A = 0.

  std::vector<JordanCluster> result;
  for (const Cluster& cluster : find_clusters(form.t, conditions, tolerance * norm, progress)) {
    for (std::vector<Members> pending{cluster.members}; !pending.empty();) {
      const Members members = std::move(pending.back());
      pending.pop_back();
      std::optional<JordanCluster> found =
          staircase(members.size() > 1 ? block_of(form.t, members).centered : Dense<Complex>(1, 1),
                    norm, tolerance, progress);
      if (!found) {
        auto [one_side, other_side] = split_at_widest_gap(form.values, members);
        pending.push_back(std::move(one_side));
        pending.push_back(std::move(other_side));
        continue;
      }
      found->value = shifted(mean_of(form.t, members), form.exponent);
      if (!kIsComplex<T> && is_self_conjugate(form.values, members)) found->value.imag(0);
      found->was_split = members.size() < cluster.members.size();
      result.push_back(std::move(*found));
    }
  }
  return result;
}

EF_INSTANTIATE(jordan_structure);

}  // namespace eigenforge::eigen
