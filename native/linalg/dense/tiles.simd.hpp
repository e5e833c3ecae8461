// Kernels of tiles.cpp. A tile is kVectors vectors high and kColumns wide, and stays in registers.
// With kPartial, its last vector holds only `last_count` rows.

inline constexpr int kTileVectors = kRegisters == 32 ? 4 : 3;
inline constexpr int kTileColumns = kRegisters == 32 ? 6 : 4;

template <int kVectors, int kColumns, bool kPartial>
struct Tile {
  Vec entries[kColumns][kVectors];
  Index last_count;

  EF_INLINE Vec load_vector(const double* column, int v) const {
    return v + 1 < kVectors ? load(column + v * kLanes)
                            : load_part<kPartial>(column + v * kLanes, last_count);
  }

  EF_INLINE void read(const double* source, Index stride) {
    EF_UNROLL
    for (int j = 0; j < kColumns; ++j) {
      EF_UNROLL
      for (int v = 0; v < kVectors; ++v) entries[j][v] = load_vector(source + j * stride, v);
    }
  }

  EF_INLINE void clear() {
    EF_UNROLL
    for (int j = 0; j < kColumns; ++j) {
      EF_UNROLL
      for (int v = 0; v < kVectors; ++v) entries[j][v] = zero();
    }
  }

  EF_INLINE void write(double* target, Index stride) const {
    EF_UNROLL
    for (int j = 0; j < kColumns; ++j) {
      double* column = target + j * stride;
      EF_UNROLL
      for (int v = 0; v + 1 < kVectors; ++v) store(column + v * kLanes, entries[j][v]);
      store_part<kPartial>(column + (kVectors - 1) * kLanes, entries[j][kVectors - 1], last_count);
    }
  }

  /// Adds or subtracts A B, where A has `depth` columns.
  template <bool kSubtract>
  EF_INLINE void accumulate(const double* a, Index a_stride, Coefficients b, Index depth) {
    for (Index k = 0; k < depth; ++k, a += a_stride, b.data += b.row_step) {
      Vec column[kVectors];
      EF_UNROLL
      for (int v = 0; v < kVectors; ++v) column[v] = load_vector(a, v);
      EF_UNROLL
      for (int j = 0; j < kColumns; ++j) {
        const Vec factor = splat(b.data[j * b.column_step]);
        EF_UNROLL
        for (int v = 0; v < kVectors; ++v) {
          entries[j][v] = kSubtract ? neg_mul_add(column[v], factor, entries[j][v])
                                    : mul_add(column[v], factor, entries[j][v]);
        }
      }
    }
  }
};

struct ProductTiles {
  template <int kVectors, int kColumns, bool kPartial>
  static EF_INLINE void run(const Product& job, Index row, Index col, Index last_count) {
    Tile<kVectors, kColumns, kPartial> tile;
    tile.last_count = last_count;
    double* c = &job.c(row, col);
    const Coefficients b{job.b.data + col * job.b.column_step, job.b.row_step, job.b.column_step};
    if (job.into == Into::kSubtract) {
      tile.read(c, job.c.stride);
      tile.template accumulate<true>(job.a.data + row, job.a.stride, b, job.a.cols);
    } else {
      if (job.into == Into::kAdd) {
        tile.read(c, job.c.stride);
      } else {
        tile.clear();
      }
      tile.template accumulate<false>(job.a.data + row, job.a.stride, b, job.a.cols);
    }
    tile.write(c, job.c.stride);
  }
};

/// Substitution, left to right: subtract the columns already solved, then finish inside the tile.
struct SubstitutionTiles {
  template <int kVectors, int kColumns, bool kPartial>
  static EF_INLINE void run(const Substitution& job, Index row, Index col, Index last_count) {
    Tile<kVectors, kColumns, kPartial> tile;
    tile.last_count = last_count;
    const auto [upper, row_step, column_step] = job.upper;
    tile.read(&job.x(row, col), job.x.stride);
    tile.template accumulate<true>(job.x.data + row, job.x.stride,
                                   {upper + col * column_step, row_step, column_step}, col);
    const double* corner = upper + col * (row_step + column_step);
    EF_UNROLL
    for (int j = 0; j < kColumns; ++j) {
      EF_UNROLL
      for (int i = 0; i < j; ++i) {
        const Vec factor = splat(corner[i * row_step + j * column_step]);
        EF_UNROLL
        for (int v = 0; v < kVectors; ++v) {
          tile.entries[j][v] = neg_mul_add(tile.entries[i][v], factor, tile.entries[j][v]);
        }
      }
      if (job.reciprocals != nullptr) {
        const Vec reciprocal = splat(job.reciprocals[(col + j) * row_step]);
        EF_UNROLL
        for (int v = 0; v < kVectors; ++v) tile.entries[j][v] = mul(tile.entries[j][v], reciprocal);
      }
    }
    tile.write(&job.x(row, col), job.x.stride);
  }
};

/// Covers columns col to cols of one strip of rows with the widest tiles that fit. A remainder of
/// one or two columns would have too few independent sums, so the tile before it gives up two.
template <class Tiles, int kVectors, int kColumns, bool kPartial, class Job>
void cover_columns(const Job& shared_job, Index row, Index col, Index cols, Index last_count) {
  const Job job = shared_job;  // A local copy cannot alias the stores, so it stays in registers.
  for (; cols - col >= kColumns; col += kColumns) {
    if (kColumns > 4 && cols - col > kColumns && cols - col <= kColumns + 2) break;
    Tiles::template run<kVectors, kColumns, kPartial>(job, row, col, last_count);
  }
  if constexpr (kColumns > 1) {
    if (col < cols)
      cover_columns<Tiles, kVectors, kColumns - 1, kPartial>(job, row, col, cols, last_count);
  }
}

/// Covers rows row to rows likewise, avoiding a last strip of a single vector.
template <class Tiles, int kVectors, class Job>
void cover_rows(const Job& job, Index row, Index rows, Index cols) {
  constexpr Index kHeight = kVectors * kLanes;
  for (; rows - row > kHeight - kLanes; row += kHeight) {
    const Index left = rows - row;
    if (kVectors == kTileVectors && left > kHeight && left <= kHeight + kLanes) break;
    if (left >= kHeight) {
      cover_columns<Tiles, kVectors, kTileColumns, false>(job, row, 0, cols, kLanes);
    } else {
      cover_columns<Tiles, kVectors, kTileColumns, true>(job, row, 0, cols,
                                                         left - (kHeight - kLanes));
    }
  }
  if constexpr (kVectors > 1) {
    if (row < rows) cover_rows<Tiles, kVectors - 1>(job, row, rows, cols);
  }
}

inline void run_product(const Product& job) {
  cover_rows<ProductTiles, kTileVectors>(job, 0, job.c.rows, job.c.cols);
}

inline void run_substitution(const Substitution& job) {
  cover_rows<SubstitutionTiles, kTileVectors>(job, 0, job.x.rows, job.x.cols);
}
