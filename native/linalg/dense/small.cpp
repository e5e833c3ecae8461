#include "linalg/dense/small.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "core/entrywise.hpp"
#include "linalg/dense/scaling.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge::small {
namespace {

double dot(const double* x, const double* y, Index count) {
  double sum = 0;
  for (Index i = 0; i < count; ++i) sum += x[i] * y[i];
  return sum;
}

void rotate(double* x, double* y, Index count, double cosine, double sine) {
  for (Index i = 0; i < count; ++i)
    x[i] = cosine * x[i] - sine * std::exchange(y[i], sine * x[i] + cosine * y[i]);
}

/// Finite, with no zero row or column, not graded, and in a range whose fourth powers are doubles.
bool is_ordinary(ConstMatrixView a) {
  double rows[kLongestSide];
  std::fill_n(rows, a.rows, 0.0);
  double least_column = std::numeric_limits<double>::infinity();
  double sum = 0;
  for (Index j = 0; j < a.cols; ++j) {
    double column = 0;
    for (Index i = 0; i < a.rows; ++i) {
      const double size = std::abs(a(i, j));
      rows[i] = std::max(rows[i], size);
      column = std::max(column, size);
      sum += size;
    }
    least_column = std::min(least_column, column);
  }
  const auto [least_row, largest] = std::minmax_element(rows, rows + a.rows);
  return sum > 1e-30 && sum < 1e30 &&
         *largest * *largest <= Grading::kOrdinarySpread * *least_row * least_column;
}

/// Turns x into the vector u of the reflector I - tau u u' that takes it to `image` e1. Returns
/// tau.
double make_reflector(double* x, Index count, double& image) {
  const double tail = dot(x + 1, x + 1, count - 1);
  image = x[0];
  if (tail < 1e-200) return 0;
  image = -std::copysign(std::sqrt(x[0] * x[0] + tail), x[0]);
  x[0] -= image;
  return -1 / (image * x[0]);
}

void reflect(const double* u, double tau, MatrixView x) {
  for (Index j = 0; j < x.cols; ++j) {
    const double weight = tau * dot(u, x.column(j), x.rows);
    for (Index i = 0; i < x.rows; ++i) x(i, j) -= weight * u[i];
  }
}

void make_identity(MatrixView a) {
  std::fill_n(a.data, a.rows * a.cols, 0.0);
  for (Index k = 0; k < a.cols; ++k) a(k, k) = 1;
}

/// Gaussian elimination with partial pivoting and back substitution, on equations stored as
/// columns.
bool eliminate(MatrixView rows) {
  const Index n = rows.cols;
  const auto subtract = [&](Index target, Index source, Index from) {
    const double factor = rows(source, target);
    for (Index j = from; j < rows.rows; ++j) rows(j, target) -= factor * rows(j, source);
  };
  for (Index k = 0; k < n; ++k) {
    Index pivot = k;
    for (Index i = k + 1; i < n; ++i)
      pivot = std::abs(rows(k, i)) > std::abs(rows(k, pivot)) ? i : pivot;
    if (rows(k, pivot) == 0) return false;
    if (pivot != k) std::swap_ranges(&rows(k, k), rows.column(k + 1), &rows(k, pivot));
    const double divisor = rows(k, k);
    for (Index j = k + 1; j < rows.rows; ++j) rows(j, k) /= divisor;
    for (Index i = k + 1; i < n; ++i) subtract(i, k, k + 1);
  }
  for (Index k = n - 1; k > 0; --k) {
    for (Index i = 0; i < k; ++i) subtract(i, k, n);
  }
  return true;
}

/// Selection sort of the values, which takes the columns of the matrices along.
void sort_pairs(double* values, bool descending, MatrixView first, MatrixView second) {
  for (Index k = 0; k < first.cols; ++k) {
    const Index best = (descending ? std::max_element(values + k, values + first.cols)
                                   : std::min_element(values + k, values + first.cols)) -
                       values;
    if (best == k) continue;
    std::swap(values[k], values[best]);
    for (const MatrixView a : {first, second})
      std::swap_ranges(a.column(k), a.column(k) + a.rows, a.column(best));
  }
}

/// A = Q T Q' by reflectors, with T's diagonals in `diagonal` and `below`. A becomes Q.
void tridiagonalize(MatrixView a, double* diagonal, double* below) {
  const Index n = a.rows;
  double taus[kLongestSide];
  for (Index k = 0; k + 1 < n; ++k) {
    const Index count = n - k - 1;
    double* u = &a(k + 1, k);
    const MatrixView rest = a.block(k + 1, k + 1, count, count);
    taus[k] = make_reflector(u, count, below[k]);
    double w[kLongestSide];
    for (Index j = 0; j < count; ++j) w[j] = taus[k] * dot(rest.column(j), u, count);
    const double along = taus[k] / 2 * dot(w, u, count);
    for (Index j = 0; j < count; ++j) w[j] -= along * u[j];
    for (Index j = 0; j < count; ++j) {
      for (Index i = 0; i < count; ++i) rest(i, j) -= u[i] * w[j] + w[i] * u[j];
    }
  }
  for (Index k = n - 1; k >= 0; --k) {
    diagonal[k] = a(k, k);
    if (k + 1 < n) reflect(&a(k + 1, k), taus[k], a.block(k + 1, k + 1, n - k - 1, n - k - 1));
    for (Index i = k; i < n; ++i) a(i, k) = a(k, i) = i == k ? 1 : 0;
  }
}

/// One implicit QR step with Wilkinson's shift on rows first to last of a tridiagonal matrix.
void chase_bulge(double* d, double* e, Index first, Index last, MatrixView vectors) {
  const double half_gap = (d[last - 1] - d[last]) / 2;
  const double square = e[last - 1] * e[last - 1];
  double x = d[first] - d[last] +
             square / (half_gap + std::copysign(std::sqrt(half_gap * half_gap + square), half_gap));
  double bulge = e[first];
  for (Index k = first; k < last; ++k) {
    // The root and the quotient do not wait for each other.
    const double square_length = x * x + bulge * bulge;
    const double reciprocal = std::sqrt(square_length) * (1 / square_length);
    const double cosine = square_length > 1e-280 ? x * reciprocal : 1;
    const double sine = square_length > 1e-280 ? -bulge * reciprocal : 0;
    if (k > first) e[k - 1] = cosine * x - sine * bulge;
    const double mixed = sine * (d[k] - d[k + 1]) + 2 * cosine * e[k];
    d[k] -= sine * mixed;
    d[k + 1] += sine * mixed;
    x = e[k] = cosine * mixed - e[k];
    if (k + 1 < last) {
      bulge = -sine * e[k + 1];
      e[k + 1] *= cosine;
    }
    rotate(vectors.column(k), vectors.column(k + 1), vectors.rows, cosine, sine);
  }
}

}  // namespace

bool multiply(ConstMatrixView a, ConstMatrixView b, MatrixView product) {
  multiply_tiled(a, Coefficients::of(b), Into::kAssign, product);
  // A NaN or an infinity anywhere in A or B reaches the product.
  return !std::isnan(max_abs({product.data, product.rows * product.cols, 1, 1}));
}

bool solve(ConstMatrixView a, MatrixView b, double* figures) {
  const Index n = a.rows;
  const double size = max_abs(b);
  if (!is_ordinary(a) || !(size < 1e100)) return false;

  // Row i of [A I B] is column i here, so that the elimination runs along memory.
  double storage[3 * kLongestSide * kLongestSide];
  const MatrixView rows{storage, 2 * n + b.cols, n, 2 * n + b.cols};
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j)
      std::tie(rows(j, i), rows(n + j, i)) = std::pair(a(i, j), i == j ? 1 : 0);
    for (Index j = 0; j < b.cols; ++j) rows(2 * n + j, i) = b(i, j);
  }
  if (!eliminate(rows)) return false;

  double norm = 0;
  double inverse_norm = 0;
  for (Index j = 0; j < n; ++j) {
    double sums[2] = {0, 0};
    for (Index i = 0; i < n; ++i) {
      sums[0] += std::abs(a(i, j));
      sums[1] += std::abs(rows(n + j, i));
    }
    if (!(sums[1] < 1e100)) return false;
    norm = std::max(norm, sums[0]);
    inverse_norm = std::max(inverse_norm, sums[1]);
  }
  double backward = 0;
  double residual = 0;
  for (Index j = 0; j < b.cols; ++j) {
    double* column = b.column(j);
    if (const double largest = max_abs(b.column_range(j, 1)); largest > 0 && largest < 1e-80)
      return false;
    for (Index k = 0; k < n; ++k) {
      for (Index i = 0; i < n; ++i) column[i] -= a(i, k) * rows(2 * n + j, k);
    }
    const double length = std::sqrt(dot(column, column, n));
    for (Index i = 0; i < n; ++i) column[i] = rows(2 * n + j, i);
    residual = std::max(residual, length);
    if (length > 0)
      backward = std::max(backward, length / (norm * std::sqrt(dot(column, column, n))));
  }
  figures[0] = std::max(1.0, norm * inverse_norm);
  figures[1] = 2 * figures[0] * (backward + 2 * kEpsilon);
  figures[2] = residual;
  return figures[1] < 1e-8 && backward < 32 * kEpsilon;
}

bool qr(MatrixView a, MatrixView q, MatrixView r) {
  if (!is_ordinary(a)) return false;
  double taus[kLongestSide];
  for (Index k = 0; k < a.cols; ++k) {
    for (Index i = 0; i < a.cols; ++i) r(i, k) = i < k ? a(i, k) : 0;
    taus[k] = make_reflector(&a(k, k), a.rows - k, r(k, k));
    reflect(&a(k, k), taus[k], a.block(k, k + 1, a.rows - k, a.cols - k - 1));
  }
  make_identity(q);
  for (Index k = a.cols - 1; k >= 0; --k)
    reflect(&a(k, k), taus[k], q.block(k, k, a.rows - k, a.cols - k));
  return true;
}

bool svd(MatrixView a, double* values, MatrixView v) {
  constexpr int kMostSweeps = 12;
  if (!is_ordinary(a)) return false;
  make_identity(v);
  bool rotated = true;
  for (int sweep = 0; rotated; ++sweep) {
    if (sweep == kMostSweeps) return false;
    rotated = false;
    for (Index j = 0; j < a.cols; ++j) values[j] = dot(a.column(j), a.column(j), a.rows);
    // By distance, so that consecutive rotations do not wait for one another.
    for (Index distance = 1; distance < a.cols; ++distance) {
      for (Index i = 0, j = distance; j < a.cols; ++i, ++j) {
        const double product = dot(a.column(i), a.column(j), a.rows);
        if (product * product <= 4 * kEpsilon * kEpsilon * values[i] * values[j]) continue;
        rotated = true;
        const double half_gap = (values[j] - values[i]) / 2;
        const double tangent =
            product / (half_gap +
                       std::copysign(std::sqrt(half_gap * half_gap + product * product), half_gap));
        const double cosine = 1 / std::sqrt(1 + tangent * tangent);
        values[i] -= tangent * product;
        values[j] += tangent * product;
        rotate(a.column(i), a.column(j), a.rows, cosine, cosine * tangent);
        rotate(v.column(i), v.column(j), v.rows, cosine, cosine * tangent);
      }
    }
  }
  sort_pairs(values, true, a, v);
  if (!(values[a.cols - 1] > 1e-16 * values[0])) return false;
  for (Index j = 0; j < a.cols; ++j) {
    values[j] = std::sqrt(values[j]);
    for (Index i = 0; i < a.rows; ++i) a(i, j) /= values[j];
  }
  return true;
}

bool eigh(MatrixView a, double* values) {
  const Index n = a.rows;
  if (!is_ordinary(a)) return false;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (a(i, j) != a(j, i)) return false;
    }
  }
  double below[kLongestSide];
  tridiagonalize(a, values, below);
  double norm = std::abs(values[n - 1]);
  for (Index k = 0; k + 1 < n; ++k)
    norm = std::max({norm, std::abs(values[k]), std::abs(below[k])});
  Index steps = 0;
  for (Index last = n - 1; last > 0;) {
    Index first = last;
    while (first > 0 && std::abs(below[first - 1]) > kEpsilon / 2 * norm) --first;
    if (first == last) {
      --last;
    } else {
      if (++steps > 30 * n) return false;
      chase_bulge(values, below, first, last, a);
    }
  }
  sort_pairs(values, false, a, {});
  return true;
}

}  // namespace eigenforge::small
