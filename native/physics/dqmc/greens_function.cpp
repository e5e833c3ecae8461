#include "physics/dqmc/greens_function.hpp"

#include <numbers>
#include <vector>

#include "core/entrywise.hpp"
#include "linalg/dense/symmetric_exponential.hpp"
#include "linalg/dense/tiles.hpp"
#include "physics/dqmc/stable_inverse.hpp"

namespace eigenforge::dqmc {
namespace {

// Factors are multiplied plainly until their condition number may reach 2^13, which bounds the
// loss.
constexpr double kClusterBits = 13;
// One factor may span the whole range of a double. It is applied in pieces of kClusterBits.
constexpr double kMostBitsPerFactor = 2200;
// Below this, a column lost so much to cancellation that the order of elimination matters.
constexpr double kLeastIndependence = 1e-6;

Index pieces_for(double bits) {
  return std::max<Index>(1, static_cast<Index>(std::ceil(bits / kClusterBits)));
}

/// A product that grows on the left, one factor at a time.
class StratifiedProduct {
 public:
  StratifiedProduct(Index order, Stratification method, const Progress& progress)
      : method_(method), progress_(progress), work_(order), current_(order), next_(order) {
    load_basis(nullptr, cluster());
  }

  /// By factor * B, given B' and log2 of a bound on its condition number.
  void multiply_transposed(ConstMatrixView b_transposed, Scale factor, double bits) {
    make_room(bits);
    multiply(cluster(), b_transposed, Into::kAssign, work_.matrices[0]);
    std::swap(cluster(), work_.matrices[0]);
    factor_ = factor_ * factor;
  }

  /// By diag(2^exponents). Whole exponents stay exact.
  void multiply_diagonal(std::vector<double> exponents) {
    const auto [lowest, highest] = std::ranges::minmax(exponents);
    const double middle = std::round((lowest + highest) / 2);
    for (double& exponent : exponents) exponent -= middle;
    factor_ = factor_ * Scale(1, middle);

    const Index pieces = pieces_for(highest - lowest);
    std::vector<double> diagonal(exponents.size());
    for (Index left = pieces; left > 0; --left) {
      make_room((highest - lowest) / static_cast<double>(pieces));
      for (std::size_t i = 0; i < exponents.size(); ++i) {
        const double piece =
            left == 1 ? exponents[i] : std::round(exponents[i] / static_cast<double>(left));
        diagonal[i] = std::exp2(piece);
        exponents[i] -= piece;
      }
      scale(nullptr, cluster(), diagonal.data(), cluster());
    }
  }

  GreensOutcome invert_with_identity(MatrixView g) {
    stratify();
    const auto determinant = stable_inverse(&current_, nullptr, cluster(), work_);
    if (!determinant) {
      throw Error(ErrorCode::kSingular,
                  "I + B_L...B_1 is singular, so this product has no Green's function");
    }
    require_no_overflow(cluster(), "the Green's function");
    copy(cluster(), g);
    return {.determinant = *determinant,
            .has_digits = std::max(undoing_bits_, cancellation_bits(g)) < 46};
  }

 private:
  Matrix& cluster() { return work_.matrices[4]; }

  /// G_ij G_ji does not change under a diagonal similarity, so it is large only near a singularity.
  static double cancellation_bits(ConstMatrixView g) {
    double largest = 0;
    for (Index j = 0; j < g.cols; ++j) {
      for (Index i = 0; i <= j; ++i)
        largest = std::max(largest, std::sqrt(std::abs(g(i, j))) * std::sqrt(std::abs(g(j, i))));
    }
    return std::log2(largest);
  }

  /// Rounding errors are committed at the spread of the scales so far. When later factors close
  /// that spread again, the errors stay, and grow by as much.
  void watch_spread() {
    const auto [least, most] = std::ranges::minmax(current_.d, {}, &Scale::exponent);
    if (least.is_zero()) return;
    widest_bits_ = std::max(widest_bits_, most.exponent() - least.exponent());
    undoing_bits_ = widest_bits_ - (most.exponent() - least.exponent());
  }

  void make_room(double bits) {
    // Even well-conditioned factors drift in size, so each counts for something.
    bits = std::max(bits, kClusterBits / 64);
    if (bits_ > 0 && bits_ + bits > kClusterBits) stratify();
    bits_ += bits;
  }

  void stratify() {
    progress_.throw_if_cancelled();
    const Udt* from = started_ ? &current_ : nullptr;
    // Pre-pivoting relies on the grading that the first, pivoted step sets up.
    if (method_ == Stratification::kPivoted || !started_ ||
        extend_prepivoted(from, cluster(), factor_, next_, work_) < kLeastIndependence) {
      extend_pivoted(from, cluster(), factor_, next_, work_);
    }
    std::swap(current_, next_);
    watch_spread();
    load_basis(&current_, cluster());
    started_ = true;
    factor_ = Scale(1);
    bits_ = 0;
  }

  Stratification method_;
  const Progress& progress_;
  Workspace work_;
  Udt current_;
  Udt next_;
  bool started_ = false;
  Scale factor_{1};
  double bits_ = 0;
  double widest_bits_ = 0;
  double undoing_bits_ = 0;
};

void require_within_range(double bits, const char* what) {
  if (bits <= kMostBitsPerFactor) return;
  throw Error(ErrorCode::kOverflow,
              std::string(what) + " reaches " + to_text(bits * std::numbers::ln2) +
                  ", so one factor exceeds the range of a double; use more, thinner slices");
}

/// log2 of each row's largest entry. A zero row gets the largest of the others.
std::vector<double> row_exponents(ConstMatrixView a) {
  const Buffer<double> norms = max_norms(a).rows;
  const double largest = *std::ranges::max_element(norms);
  std::vector<double> exponents;
  for (const double norm : norms)
    exponents.push_back(largest == 0 ? 0 : std::logb(norm == 0 ? largest : norm));
  return exponents;
}

double spread(const std::vector<double>& values) {
  const auto [lowest, highest] = std::ranges::minmax(values);
  return highest - lowest;
}

/// B's condition number is unknown, so it is a cluster of its own. Mixing its rows or columns with
/// Q would round away their grading, so a strong grading is taken out as a diagonal factor.
void multiply_by_any(StratifiedProduct& product, ConstMatrixView b) {
  Matrix transposed = transpose_of(b);
  const std::vector<double> rows = row_exponents(b);
  const std::vector<double> columns = row_exponents(transposed);
  const bool by_rows = spread(rows) > kClusterBits && spread(rows) >= spread(columns);
  const bool by_columns = spread(columns) > kClusterBits && !by_rows;
  const double overall = by_rows || by_columns ? 0 : std::ranges::max(rows);
  for (Index i = 0; i < b.rows; ++i) {
    for (Index j = 0; j < b.cols; ++j) {
      const double exponent = overall + (by_rows ? rows[i] : 0) + (by_columns ? columns[j] : 0);
      transposed(j, i) = std::ldexp(transposed(j, i), -static_cast<int>(exponent));
    }
  }
  if (by_columns) product.multiply_diagonal(columns);
  product.multiply_transposed(transposed, Scale(1, overall), kClusterBits);
  if (by_rows) product.multiply_diagonal(rows);
}

}  // namespace

GreensOutcome greens_function(const AuxiliaryFieldFactors& factors, Stratification method,
                              MatrixView g, Progress& progress) {
  const auto& [kinetic, dtau, coupling, field] = factors;
  require_hermitian(kinetic, "kinetic");
  progress.set_total(field.rows);
  const SymmetricExponential k(kinetic);
  const double kinetic_bits = dtau * k.width() * std::numbers::log2e;
  require_within_range(kinetic_bits / 2 + std::abs(dtau * k.centre()) * std::numbers::log2e,
                       "dtau * kinetic");
  require_within_range(std::abs(coupling) * max_abs(field) * std::numbers::log2e, "nu * field");
  const Index pieces = pieces_for(kinetic_bits);
  const double step = dtau / static_cast<double>(pieces);
  const Matrix e = k.centred(-step);

  StratifiedProduct product(g.rows, method, progress);
  std::vector<double> exponents(g.rows);
  for (Index slice = 0; slice < field.rows; ++slice) {
    for (Index piece = 0; piece < pieces; ++piece) {
      product.multiply_transposed(e, Scale::exp(-step * k.centre()),
                                  kinetic_bits / static_cast<double>(pieces));
    }
    for (Index i = 0; i < g.rows; ++i)
      exponents[i] = coupling * field(slice, i) * std::numbers::log2e;
    product.multiply_diagonal(exponents);
    progress.advance();
  }
  return product.invert_with_identity(g);
}

GreensOutcome greens_function(std::span<const ConstMatrixView> factors, Stratification method,
                              MatrixView g, Progress& progress) {
  progress.set_total(std::ssize(factors));
  StratifiedProduct product(g.rows, method, progress);
  for (const ConstMatrixView b : factors) {
    multiply_by_any(product, b);
    progress.advance();
  }
  return product.invert_with_identity(g);
}

}  // namespace eigenforge::dqmc
