// The only file that knows Epetra, ML and Amesos, which newer releases of Trilinos drop.

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>
#include <fmt/format.h>
#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>
#include <mutex>

#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// ML and Epetra keep global state.
std::mutex trilinos_mutex;

/// In Epetra a positive code is a mere remark, such as that a row has been given more room.
void check_epetra(int code, const char* action) {
  if (code < 0) throw RunError(fmt::format("Trilinos could not {} (error {})", action, code));
}

void check_solver(int code, const char* solver) {
  if (code != 0) throw RunError(fmt::format("{} of Trilinos failed (error {})", solver, code));
}

/// The sum of all ranks' shares of a matrix, by owned rows.
class DistributedMatrix {
 public:
  DistributedMatrix(const Sparse& matrix, const Distribution& distribution)
      : distribution_(distribution) {
    SLABFLOW_ASSERT(matrix.rows() == distribution.size());
    ranks::require_mpi();
    for (int i = 0; i < distribution.size(); ++i)
      if (distribution.owned[i] != 0) owned_.push_back(i);
    const Epetra_Map map(-1, static_cast<int>(owned_.size()), 0, Epetra_MpiComm(MPI_COMM_WORLD));
    const std::vector<int> numbers = distribution.global_numbers();
    const Pattern& pattern = *matrix.pattern;
    std::vector<int> lengths(owned_.size() + 1);
    for (std::size_t i = 0; i < owned_.size(); ++i)
      lengths[i] = static_cast<int>(pattern.starts[owned_[i] + 1] - pattern.starts[owned_[i]]);
    matrix_ = std::make_unique<Epetra_FECrsMatrix>(Copy, map, lengths.data());
    std::vector<int> columns;
    for (int row = 0; row < pattern.rows(); ++row) {
      columns.clear();
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
        columns.push_back(numbers[pattern.columns[e]]);
      if (columns.empty()) continue;
      check_epetra(matrix_->InsertGlobalValues(numbers[row], static_cast<int>(columns.size()),
                                               &matrix.values[pattern.starts[row]], columns.data()),
                   "store a row of a matrix");
    }
    check_epetra(matrix_->GlobalAssemble(), "assemble a matrix");
  }

  Epetra_FECrsMatrix& epetra() const { return *matrix_; }

  /// Calls solve(right side, solution) on Epetra's copies of the vectors.
  template <typename Solve>
  Vector through_epetra(const Vector& x, int n_time_nodes, const Solve& solve) const {
    SLABFLOW_ASSERT(x.size() == distribution_.owned.size() * n_time_nodes);
    const std::lock_guard lock(trilinos_mutex);
    Epetra_MultiVector from(matrix_->RowMap(), n_time_nodes);
    Epetra_MultiVector to(matrix_->RowMap(), n_time_nodes);
    for (int l = 0; l < n_time_nodes; ++l)
      for (std::size_t i = 0; i < owned_.size(); ++i)
        from[l][i] = x[std::size_t(owned_[i]) * n_time_nodes + l];
    solve(from, to);
    Vector y(x.size());
    for (int l = 0; l < n_time_nodes; ++l)
      for (std::size_t i = 0; i < owned_.size(); ++i)
        y[std::size_t(owned_[i]) * n_time_nodes + l] = to[l][i];
    distribution_.update_ghosts(y, n_time_nodes);
    return y;
  }

 private:
  Distribution distribution_;
  std::vector<int> owned_;
  std::unique_ptr<Epetra_FECrsMatrix> matrix_;
};

class Amg : public SpatialInverse {
 public:
  Amg(const Sparse& matrix, const Distribution& distribution, bool symmetric)
      : matrix_(std::make_unique<DistributedMatrix>(matrix, distribution)) {
    Teuchos::ParameterList parameters;
    check_solver(ML_Epetra::SetDefaults(symmetric ? "SA" : "NSSA", parameters), name);
    parameters.set("ML output", 0);
    parameters.set("aggregation: type", "Uncoupled");
    parameters.set("aggregation: threshold", 0.01);
    parameters.set("smoother: type", "symmetric Gauss-Seidel");
    parameters.set("smoother: sweeps", 2);
    parameters.set("smoother: pre or post", "both");
    parameters.set("coarse: type", "Amesos-KLU");
    parameters.set("coarse: max size", 500);
    parameters.set("eigen-analysis: type", "Anorm");  // no random start, so runs repeat exactly
    cycle_ =
        std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix_->epetra(), parameters, false);
    check_solver(cycle_->ComputePreconditioner(), name);
  }
  Amg(const Amg&) = delete;
  Amg& operator=(const Amg&) = delete;

  ~Amg() override {
    const std::lock_guard lock(trilinos_mutex);
    cycle_.reset();
    matrix_.reset();
  }

  Vector apply(const Vector& x, int n_time_nodes) const override {
    return matrix_->through_epetra(x, n_time_nodes,
                                   [&](Epetra_MultiVector& from, Epetra_MultiVector& to) {
                                     check_solver(cycle_->ApplyInverse(from, to), name);
                                   });
  }

 private:
  static constexpr const char* name = "the algebraic multigrid";

  std::unique_ptr<DistributedMatrix> matrix_;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle_;
};

class DistributedDirect : public SpatialInverse {
 public:
  DistributedDirect(const Sparse& matrix, const Distribution& distribution)
      : matrix_(matrix, distribution) {
    problem_.SetOperator(&matrix_.epetra());
    Amesos factory;
    const char* name = factory.Query("Amesos_Umfpack") ? "Amesos_Umfpack" : "Amesos_Klu";
    solver_.reset(factory.Create(name, problem_));
    if (!solver_) throw RunError("this Trilinos has neither UMFPACK nor KLU in Amesos");
    const bool failed =
        solver_->SymbolicFactorization() != 0 || solver_->NumericFactorization() != 0;
    if (ranks::any(failed)) throw RunError("the direct solver of Trilinos failed");
  }

  Vector apply(const Vector& x, int n_time_nodes) const override {
    return matrix_.through_epetra(x, n_time_nodes,
                                  [&](Epetra_MultiVector& from, Epetra_MultiVector& to) {
                                    problem_.SetRHS(&from);
                                    problem_.SetLHS(&to);
                                    check_solver(solver_->Solve(), "the direct solver");
                                  });
  }

 private:
  DistributedMatrix matrix_;
  mutable Epetra_LinearProblem problem_;
  std::unique_ptr<Amesos_BaseSolver> solver_;
};

}  // namespace

SpatialInversePtr make_amg(const Sparse& matrix, const Distribution& distribution, bool symmetric) {
  const std::lock_guard lock(trilinos_mutex);
  return std::make_unique<Amg>(matrix, distribution, symmetric);
}

SpatialInversePtr make_distributed_direct(const Sparse& matrix, const Distribution& distribution) {
  return std::make_unique<DistributedDirect>(matrix, distribution);
}

}  // namespace slabflow::algebra
