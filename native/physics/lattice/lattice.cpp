#include "physics/lattice/lattice.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

namespace eigenforge {

Lattice Lattice::periodic(const std::vector<Index>& sides, double t) {
  Index sites = 1;
  for (const Index side : sides) sites *= side;
  Lattice lattice(sites, sides, t);
  for (Index site = 0; site < sites; ++site) {
    Index stride = 1;
    for (const Index side : sides) {
      const Index x = site / stride % side;
      const auto hop_to = [&](Index target) {
        lattice.hops_.push_back(
            {.to = site + (target % side - x) * stride, .from = site, .amplitude = t});
      };
      if (side > 1) hop_to(x + 1);
      if (side > 2) hop_to(x + side - 1);
      stride *= side;
    }
  }
  lattice.find_sublattices();
  return lattice;
}

Lattice Lattice::custom(ConstMatrixView hopping, double t) {
  Lattice lattice(hopping.rows, {}, t);
  for (Index j = 0; j < hopping.cols; ++j) {
    for (Index i = 0; i < hopping.rows; ++i) {
      if (hopping(i, j) == 0 && hopping(j, i) == 0) continue;
      lattice.hops_.push_back(
          {.to = i, .from = j, .amplitude = t * (hopping(i, j) / 2 + hopping(j, i) / 2)});
    }
  }
  lattice.find_sublattices();
  return lattice;
}

void Lattice::find_sublattices() {
  std::vector<double> signs(sites_, 0);
  std::vector<Index> pending;
  for (Index start = 0; start < sites_; ++start) {
    if (signs[start] != 0) continue;
    signs[start] = 1;
    pending.push_back(start);
    while (!pending.empty()) {
      const Index site = pending.back();
      pending.pop_back();
      auto hop = std::partition_point(hops_.begin(), hops_.end(),
                                      [&](const Hop& h) { return h.from < site; });
      for (; hop != hops_.end() && hop->from == site; ++hop) {
        if (hop->to == site) continue;
        if (signs[hop->to] == signs[site]) return;
        if (signs[hop->to] == 0) pending.push_back(hop->to);
        signs[hop->to] = -signs[site];
      }
    }
  }
  sublattice_signs_ = std::move(signs);
}

bool Lattice::has_site_energies() const {
  return std::ranges::any_of(
      hops_, [](const Hop& hop) { return hop.to == hop.from && hop.amplitude != 0; });
}

Matrix Lattice::kinetic_matrix() const {
  Matrix k(sites_, sites_);
  for (const Hop& hop : hops_) k(hop.to, hop.from) = -hop.amplitude;
  return k;
}

View<const int> Lattice::pair_class_table(Buffer<int>& storage) const {
  storage = Buffer<int>(sites_ * sites_);
  const View<int> table{storage.data(), sites_, sites_, sites_};
  for (Index j = 0; j < sites_; ++j) {
    for (Index i = 0; i < sites_; ++i) {
      Index index = sides_.empty() ? i + sites_ * j : 0;
      Index stride = 1;
      for (const Index side : sides_) {
        index += (i / stride % side - j / stride % side + side) % side * stride;
        stride *= side;
      }
      table(i, j) = static_cast<int>(index);
    }
  }
  return table;
}

// One axis at a time, in O(N (Lx + Ly)): nothing beside a sweep's O(L N^3).
void Lattice::cosine_transform(const double* in, double* out) const {
  std::vector<std::complex<double>> values(in, in + sites_);
  std::vector<std::complex<double>> next(sites_);
  Index stride = 1;
  for (const Index side : sides_) {
    std::vector<std::complex<double>> roots(side);
    for (Index m = 0; m < side; ++m) {
      roots[m] = std::polar(
          1.0, 2 * std::numbers::pi * static_cast<double>(m) / static_cast<double>(side));
    }
    for (Index site = 0; site < sites_; ++site) {
      const Index m = site / stride % side;
      next[site] = 0;
      for (Index x = 0, phase = 0; x < side; ++x, phase += phase + m < side ? m : m - side) {
        next[site] += roots[phase] * values[site + (x - m) * stride];
      }
    }
    values.swap(next);
    stride *= side;
  }
  for (Index site = 0; site < sites_; ++site) out[site] = values[site].real();
}

}  // namespace eigenforge
