// Kernels of kronecker.cpp. They work on a strip: one vector for each site, holding kLanes rows of
// X (or, transposed, kLanes columns). Any side length is then a matter of broadcast coefficients.

inline constexpr int kMostOutputs = kRegisters == 32 ? 12 : 6;

struct Strip {
  double* data;
  Index stride;
};

struct AxisPass {
  const dqmc::KroneckerAxis* axis;
  Index sites;
  Strip from;
  Strip to;
  dqmc::Diagonals diagonals;
};

/// Outputs first, ..., first + kOutputs - 1 and their mirror images, for the line that starts at
/// `site`. With kWhole these are all, and since every load precedes every store it works in place.
template <int kOutputs, bool kWhole>
EF_INLINE void transform_line(const AxisPass& pass, const double* coefficients, Index half, Index step,
                              Index span, Index site, Index first) {
  Vec even[kOutputs];
  Vec odd[kOutputs];
  EF_UNROLL
  for (int i = 0; i < kOutputs; ++i) even[i] = odd[i] = zero();

  const double* near = pass.from.data + site * pass.from.stride;
  const double* far = near + span * pass.from.stride;
  const double* row = coefficients + first;
  for (Index j = 0; j < half; ++j, row += 2 * half, near += step * pass.from.stride, far -= step * pass.from.stride) {
    Vec x = load(near);
    Vec mirror = load(far);
    if (pass.diagonals.before != nullptr) {
      x = mul(x, splat(pass.diagonals.before[site + j * step]));
      mirror = mul(mirror, splat(pass.diagonals.before[site + span - j * step]));
    }
    const Vec sum = add(x, mirror);
    const Vec difference = sub(x, mirror);
    EF_UNROLL
    for (int i = 0; i < kOutputs; ++i) {
      even[i] = mul_add(sum, splat(row[i]), even[i]);
      odd[i] = mul_add(difference, splat(row[half + i]), odd[i]);
    }
  }

  Index low = site + first * step;
  Index high = site + span - first * step;
  EF_UNROLL
  for (int i = 0; i < kOutputs; ++i, low += step, high -= step) {
    Vec y = add(even[i], odd[i]);
    Vec mirror = sub(even[i], odd[i]);
    if (pass.diagonals.after != nullptr) {
      y = mul(y, splat(pass.diagonals.after[low]));
      mirror = mul(mirror, splat(pass.diagonals.after[high]));
    }
    store(pass.to.data + low * pass.to.stride, y);
    store(pass.to.data + high * pass.to.stride, mirror);
  }
}

template <int kOutputs, bool kWhole>
void transform_lines(const AxisPass& shared_pass) {
  const AxisPass pass = shared_pass;  // Locals cannot alias the stores.
  const double* coefficients = pass.axis->coefficients.data();
  const Index half = kWhole ? kOutputs : pass.axis->half;
  const Index step = pass.axis->stride;
  const Index span = (pass.axis->length - 1) * step;
  for (Index slab = 0; slab < pass.sites; slab += span + step) {
    for (Index site = slab; site < slab + step; ++site) {
      // The last group overlaps the one before it, rather than being narrower.
      for (Index first = 0; first < half; first += kOutputs) {
        transform_line<kOutputs, kWhole>(pass, coefficients, half, step, span, site, std::min(first, half - kOutputs));
      }
    }
  }
}

template <int kOutputs>
void transform_axis(const AxisPass& pass, Index outputs) {
  if constexpr (kOutputs > 1) {
    if (outputs < kOutputs) return transform_axis<kOutputs - 1>(pass, outputs);
  }
  if constexpr (2 * kOutputs > kMostOutputs) {
    if (pass.axis->half > kOutputs) return transform_lines<kOutputs, false>(pass);
  }
  transform_lines<kOutputs, true>(pass);
}

/// Transforms `home` through two scratch strips, which may include it. Returns where the result is.
inline Strip transform_strip(std::span<const dqmc::KroneckerAxis> axes, dqmc::Diagonals diagonals, Index sites,
                             Strip home, const Strip (&scratch)[2]) {
  Strip current = home;
  for (const dqmc::KroneckerAxis& axis : axes) {
    const bool is_last = &axis == &axes.back();
    const bool in_place = axis.half <= kMostOutputs;
    Strip target = in_place || current.data != scratch[0].data ? scratch[0] : scratch[1];
    if (is_last && (in_place || current.data != home.data)) target = home;
    const AxisPass pass{.axis = &axis, .sites = sites, .from = current, .to = target,
                        .diagonals = {.before = &axis == axes.data() ? diagonals.before : nullptr,
                                      .after = is_last ? diagonals.after : nullptr}};
    transform_axis<kMostOutputs>(pass, in_place ? axis.half : ceil_div(axis.half, ceil_div(axis.half, kMostOutputs)));
    current = target;
  }
  return current;
}

inline void apply_kronecker(std::span<const dqmc::KroneckerAxis> axes, Side side, dqmc::Diagonals diagonals,
                            MatrixView x, double* strips) {
  const Index sites = x.rows;
  const Index padded = round_up(sites, kLanes);
  const Strip scratch[2] = {{.data = strips, .stride = kLanes}, {.data = strips + padded * kLanes, .stride = kLanes}};
  std::fill(scratch[1].data + sites * kLanes, scratch[1].data + padded * kLanes, 0.0);

  for (Index first = 0; first < sites; first += kLanes) {
    if (side == Side::kRight) {
      const Strip rows{.data = &x(first, 0), .stride = x.stride};
      const Strip result = transform_strip(axes, diagonals, sites, rows, scratch);
      if (result.data == rows.data) continue;
      for (Index j = 0; j < sites; ++j) store(&x(first, j), load(result.data + j * kLanes));
    } else {
      for (Index i = 0; i < sites; i += kLanes) transpose_square(&x(i, first), x.stride, strips + i * kLanes, kLanes);
      const Strip result = transform_strip(axes, diagonals, sites, scratch[0], scratch);
      for (Index i = 0; i < sites; i += kLanes) transpose_square(result.data + i * kLanes, kLanes, &x(i, first), x.stride);
    }
  }
}
