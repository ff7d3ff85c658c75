#include "slabflow/algebra/dense.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "slabflow/support/assertion.h"

namespace slabflow::algebra {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const Dense& matrix) {
  return Eigen::Map<const RowMajor>(matrix.entries.data(), matrix.rows, matrix.columns);
}

}  // namespace

Dense transposed(const Dense& matrix) {
  Dense result(matrix.columns, matrix.rows);
  for (int i = 0; i < matrix.rows; ++i)
    for (int j = 0; j < matrix.columns; ++j) result(j, i) = matrix(i, j);
  return result;
}

Dense inverse(const Dense& matrix) {
  SLABFLOW_ASSERT(matrix.rows == matrix.columns);
  Dense result(matrix.rows, matrix.columns);
  const Eigen::MatrixXd inverted = to_eigen(matrix).inverse();
  Eigen::Map<RowMajor>(result.entries.data(), result.rows, result.columns) = inverted;
  return result;
}

Dense operator*(const Dense& a, const Dense& b) {
  SLABFLOW_ASSERT(a.columns == b.rows);
  Dense result(a.rows, b.columns);
  for (int i = 0; i < a.rows; ++i)
    for (int k = 0; k < a.columns; ++k)
      for (int j = 0; j < b.columns; ++j) result(i, j) += a(i, k) * b(k, j);
  return result;
}

Dense operator*(double factor, Dense matrix) {
  for (double& entry : matrix.entries) entry *= factor;
  return matrix;
}

std::vector<Mode> modes(const Dense& matrix) {
  SLABFLOW_ASSERT(matrix.rows == matrix.columns);
  // In the real basis, a pair a +- ib has the eigenvectors (column k) +- i (column k + 1).
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix));
  const Eigen::MatrixXd& right = solver.pseudoEigenvectors();
  const Eigen::MatrixXd left = right.inverse();
  std::vector<Mode> result;
  for (int k = 0; k < matrix.rows; k += result.back().is_real() ? 1 : 2) {
    Mode& mode = result.emplace_back();
    mode.value = solver.eigenvalues()[k];
    for (int i = 0; i < matrix.rows; ++i) {
      mode.right.emplace_back(right(i, k), mode.is_real() ? 0 : right(i, k + 1));
      mode.left.emplace_back(left(k, i), mode.is_real() ? 0 : -left(k + 1, i));
    }
  }
  return result;
}

}  // namespace slabflow::algebra
