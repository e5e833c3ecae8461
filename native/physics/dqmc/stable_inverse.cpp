#include "physics/dqmc/stable_inverse.hpp"

#include "core/entrywise.hpp"
#include "linalg/dense/tiles.hpp"

namespace eigenforge::dqmc {
namespace {

/// Db and Ds of one side, and its share det Q / det Db of the determinant.
struct Split {
  const double* big;
  const double* small;
  LogDeterminant determinant;
};

Split split_scales(const Udt& udt, double* big, double* small) {
  Scale volume(1);
  for (Index i = 0; i < udt.d.size(); ++i) {
    const Scale d = udt.d[i];
    const bool large = d.exceeds_in_magnitude(Scale(1));
    big[i] = large ? std::abs((Scale(1) / d).value()) : 1;
    small[i] = large ? std::copysign(1.0, d.value(d.exponent())) : d.value();
    if (large) volume = volume * d;
  }
  return {.big = big,
          .small = small,
          .determinant = {.log_abs = volume.log_abs(), .sign = udt.q_determinant}};
}

LogDeterminant operator*(LogDeterminant a, LogDeterminant b) {
  return {.log_abs = a.log_abs + b.log_abs, .sign = a.sign * b.sign};
}

/// X' and Y' of one side.
void form_transposed_sides(const Udt& udt, const Split& split, Matrix& xt, Matrix& yt) {
  transpose(udt.qt, xt);
  scale(nullptr, xt, split.big, xt);
  scale(nullptr, udt.tt, split.small, yt);
}

/// (I + (Q D T)')^-1 = X' (X' + Y')^-1.
std::optional<LogDeterminant> invert_one_side(const Udt& udt, Matrix& result, Workspace& work) {
  const Split split = split_scales(udt, work.vectors.column(0), work.vectors.column(1));
  Matrix& m = work.matrices[0];
  form_transposed_sides(udt, split, result, m);
  for (Index j = 0; j < m.cols(); ++j) {
    for (Index i = 0; i < m.rows(); ++i) m(i, j) += result(i, j);
  }
  const auto determinant = work.divider.divide(result, m);
  if (!determinant) return std::nullopt;
  return *determinant * split.determinant;
}

std::optional<LogDeterminant> invert_two_sides(const Udt& left, const Udt& right, Matrix& g,
                                               Workspace& work) {
  const Split first = split_scales(left, work.vectors.column(0), work.vectors.column(1));
  const Split second = split_scales(right, work.vectors.column(2), work.vectors.column(3));
  Matrix& m = work.matrices[0];
  Matrix& x2t = work.matrices[1];
  Matrix& y2t = work.matrices[2];
  Matrix& y1_then_x1 = work.matrices[3];
  // Left operands and results take their padding rows along, so that tiles are whole.
  const auto tall = [](Matrix& a) { return a.padded().column_range(0, a.cols()); };

  form_transposed_sides(right, second, x2t, y2t);
  transpose(left.tt, y1_then_x1);
  scale(first.small, y1_then_x1, nullptr, y1_then_x1);
  multiply(tall(y1_then_x1), y2t, Into::kAssign, tall(m));
  scale(first.big, left.qt, nullptr, y1_then_x1);
  multiply(tall(y1_then_x1), x2t, Into::kAdd, tall(m));

  const auto determinant = work.divider.divide(x2t, m);
  if (!determinant) return std::nullopt;
  multiply(tall(x2t), y1_then_x1, Into::kAssign, tall(g));
  return *determinant * first.determinant * second.determinant;
}

}  // namespace

std::optional<LogDeterminant> stable_inverse(const Udt* left, const Udt* right, Matrix& g,
                                             Workspace& work) {
  if (left == nullptr) return invert_one_side(*right, g, work);
  if (right != nullptr) return invert_two_sides(*left, *right, g, work);
  const auto determinant = invert_one_side(*left, work.matrices[1], work);
  transpose(work.matrices[1], g);
  return determinant;
}

}  // namespace eigenforge::dqmc
