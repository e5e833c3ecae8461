// G = (I + A1 A2)^-1 from A1 = Q1 D1 T1 and A2' = Q2 D2 T2, without ever adding unlike scales. With
// Db = 1 / max(|D|, 1), Ds = D Db, X = Db Q' and Y = Ds T, no entry of M = X1 X2' + Y1 Y2' is
// large,
//
//   G = X2' M^-1 X1   and   det(I + A1 A2) = det M det Q1 det Q2 / (det Db1 det Db2).
#pragma once

#include <optional>

#include "physics/dqmc/udt.hpp"

namespace eigenforge::dqmc {

/// Either side may be null, for the identity, but not both. Returns det(I + A1 A2), or nothing if
/// that is zero. `g` may be work.matrices[4]; the others are used.
std::optional<LogDeterminant> stable_inverse(const Udt* left, const Udt* right, Matrix& g,
                                             Workspace& work);

}  // namespace eigenforge::dqmc
