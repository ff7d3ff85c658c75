#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <random>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/spatial_inverse.h"
#include "slabflow/algebra/step_solver.h"
#include "slabflow/algebra/umfpack.h"
#include "slabflow/support/errors.h"

namespace slabflow::algebra {
namespace {

using Rows = std::vector<std::map<int, double>>;

Sparse sparse_of(const Rows& rows) {
  auto pattern = std::make_shared<Pattern>();
  Vector values;
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) {
      pattern->columns.push_back(column);
      values.push_back(value);
    }
    pattern->end_row();
  }
  return {pattern, values};
}

Sparse identity_on(const std::shared_ptr<const Pattern>& pattern) {
  Sparse identity{pattern, {}};
  for (int row = 0; row < pattern->rows(); ++row)
    for (std::size_t e = pattern->starts[row]; e < pattern->starts[row + 1]; ++e)
      identity.values.push_back(pattern->columns[e] == row ? 1 : 0);
  return identity;
}

/// Not symmetric, but with a symmetric pattern and a positive definite symmetric part.
Sparse random_matrix(int size, int links, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  Rows rows(size);
  for (int i = 0; i < size; ++i) rows[i][i] = 1;
  for (int link = 0; link < links; ++link) {
    const int i = static_cast<int>(random() % size);
    const int j = static_cast<int>(random() % size);
    const double diffusion = std::abs(uniform(random));
    const double convection = 3 * uniform(random);
    rows[i][i] += diffusion;
    rows[j][j] += diffusion;
    rows[i][j] += convection - diffusion;
    rows[j][i] -= convection + diffusion;
  }
  return sparse_of(rows);
}

Vector random_vector(std::size_t size, std::mt19937& random) {
  Vector x(size);
  for (double& entry : x) entry = std::uniform_real_distribution<double>(-1, 1)(random);
  return x;
}

auto close_to(const Vector& x) { return testing::Pointwise(testing::DoubleNear(1e-9), x); }

TEST(Factorisation, InvertsRealAndComplexMatrices) {
  std::mt19937 random(1);
  // From isolated unknowns to fronts of several wide panels.
  for (const auto& [size, links] : {std::pair{1, 0}, {30, 10}, {200, 500}, {500, 5000}})
    for (const std::complex<double> shift : {std::complex(2., 0.), {0.5, -3.}}) {
      const Sparse stiffness = random_matrix(size, links, random);
      const Sparse mass = identity_on(stiffness.pattern);
      const int parts = shift.imag() == 0 ? 1 : 2;
      const Vector x = random_vector(std::size_t(size) * parts, random);
      Dense times_shift(parts, parts);
      times_shift.entries = {shift.real(), -shift.imag(), shift.imag(), shift.real()};
      Vector right_side = multiply(stiffness, x, parts);
      add_to(right_side, 1, multiply_in_time(times_shift, x));

      const auto tree = std::make_shared<AssemblyTree>(*stiffness.pattern);
      EXPECT_THAT(make_multifrontal(tree, shift, mass, stiffness)->solve(right_side), close_to(x));
      EXPECT_THAT(UmfpackAnalysis().factorise(shift, mass, stiffness, false)->solve(right_side),
                  close_to(x));
    }
}

TEST(Umfpack, OneAnalysisServesRealAndComplexMatricesOfOtherValues) {
  const Sparse stiffness = sparse_of({{{0, 0}, {1, 2}}, {{0, 4}, {1, 0}}});
  const Sparse mass = identity_on(stiffness.pattern);
  const UmfpackAnalysis analysis;
  const auto solve = [&](std::complex<double> shift, const Vector& right_side) {
    return analysis.factorise(shift, mass, stiffness, false)->solve(right_side);
  };
  EXPECT_THAT(solve(1, {7, 7}), close_to({1, 3}));
  EXPECT_THAT(solve({0, 1}, {6, 1, 4, 3}), close_to({1, 0, 3, 0}));
  EXPECT_THAT(solve(0, {6, 4}), close_to({1, 3}));
}

TEST(Umfpack, InvertsAnyRegularMatrixAndRefusesASingularOne) {
  const Sparse cycle = sparse_of({{{1, 2}}, {{2, 3}}, {{0, 4}, {1, 1}}});
  EXPECT_THAT(make_umfpack(cycle)->solve({4, 9, 6}), close_to({1, 2, 3}));
  EXPECT_THAT(
      [] {
        make_umfpack(sparse_of({{{0, 1}, {1, 2}}, {{0, 2}, {1, 4}}}));
      },
      testing::ThrowsMessage<RunError>(testing::HasSubstr("singular")));
}

TEST(Modes, AddUpToTheMatrix) {
  std::mt19937 random(2);
  for (int size = 1; size <= 6; ++size) {
    Dense matrix(size, size);
    matrix.entries = random_vector(matrix.entries.size(), random);
    Dense sum(size, size);
    for (const Mode& mode : modes(matrix))
      for (int i = 0; i < size; ++i)
        for (int j = 0; j < size; ++j)
          sum(i, j) += (mode.value * mode.right[i] * mode.left[j]).real();
    EXPECT_THAT(sum.entries, close_to(matrix.entries));
  }
}

/// The implicit Euler step (1 + A) x = b, with its notes.
std::pair<Vector, std::vector<std::string>> euler_step(const Sparse& stiffness,
                                                       const Vector& right_side,
                                                       problem::Solver::Type type) {
  auto structure = std::make_shared<Structure>();
  structure->distribution.owned.assign(stiffness.rows(), 1);
  structure->constraints = {std::vector<char>(stiffness.rows()), {}};
  structure->pattern = structure->restricted_pattern = stiffness.pattern;
  structure->first_multiplier = stiffness.rows();
  Dense one(1, 1);
  one(0, 0) = 1;
  std::vector<std::string> notes;
  const StepSolver solver(
      {structure, {{one, one, identity_on(stiffness.pattern), stiffness, 1}}, one, one}, 1,
      {{type, 1e-12}, 0, [&](const std::string& note) { notes.push_back(note); }},
      [] { return Auxiliaries(); });
  return {solver.solve(1, right_side, Vector(right_side.size()), {}).solution, notes};
}

TEST(StepSolver, FallsBackAndSaysSoWhereTheDiagonalIsNoPivot) {
  const Sparse stiffness = sparse_of({{{0, -1}, {1, 2}}, {{0, 4}, {1, -1}}});
  const auto [solution, notes] = euler_step(stiffness, {6, 4}, problem::Solver::Type::iterative);
  EXPECT_THAT(solution, close_to({1, 3}));
  EXPECT_THAT(notes,
              testing::ElementsAre(testing::HasSubstr("ILU"), testing::HasSubstr("whole step")));
}

TEST(StepSolver, UmfpackNeedsNoFallbackThere) {
  const Sparse stiffness = sparse_of({{{0, -1}, {1, 2}}, {{0, 4}, {1, -1}}});
  const auto [solution, notes] = euler_step(stiffness, {6, 4}, problem::Solver::Type::umfpack);
  EXPECT_THAT(solution, close_to({1, 3}));
  EXPECT_THAT(notes, testing::IsEmpty());
}

TEST(StepSolver, IteratesWithoutANoteOnAGoodMatrix) {
  std::mt19937 random(3);
  const Sparse stiffness = random_matrix(400, 800, random);
  const Vector x = random_vector(400, random);
  Vector right_side = multiply(stiffness, x, 1);
  add_to(right_side, 1, x);
  const auto [solution, notes] =
      euler_step(stiffness, right_side, problem::Solver::Type::iterative);
  EXPECT_THAT(solution, close_to(x));
  EXPECT_THAT(notes, testing::IsEmpty());
}

}  // namespace
}  // namespace slabflow::algebra
