#include "linalg/dense/panel.hpp"

#include "core/entrywise.hpp"

#define EF_KERNELS "linalg/dense/panel.simd.hpp"
#include "core/simd/each_target.hpp"

namespace eigenforge {

int factor_lq_panel(MatrixView panel, Index rows, MatrixView corner, MatrixView t) {
  return EF_DISPATCH(factor_lq_panel)(panel, rows, corner, t);
}

bool factor_lu_panel(MatrixView panel, Index rows, Index* pivots, double* reciprocals) {
  return EF_DISPATCH(factor_lu_panel)(panel, rows, pivots, reciprocals);
}

void load_panel(ConstMatrixView rows, MatrixView panel) {
  if (rows.rows == kPanelRows) {
    EF_DISPATCH(copy_whole_panel)(rows, panel);
  } else {
    fill(panel, 0);
    copy(rows, panel.row_range(0, rows.rows));
  }
}

void store_panel(ConstMatrixView panel, MatrixView rows) {
  if (rows.rows == kPanelRows) {
    EF_DISPATCH(copy_whole_panel)(panel, rows);
  } else {
    copy(panel.row_range(0, rows.rows), rows);
  }
}

}  // namespace eigenforge
