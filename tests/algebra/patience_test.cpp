#include "slabflow/algebra/patience.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace slabflow::algebra {
namespace {

using testing::ElementsAre;

/// That of Q_2 on a box of cells.
std::shared_ptr<const Pattern> quadratic_pattern(const std::array<int, 3>& cells) {
  const std::array<int, 3> n{2 * cells[0] + 1, 2 * cells[1] + 1, 2 * cells[2] + 1};
  const auto first = [](int i) { return std::max(0, i - 2 + i % 2); };
  const auto last = [&](int i, int d) { return std::min(n[d] - 1, i + 2 - i % 2); };
  auto pattern = std::make_shared<Pattern>();
  for (int row = 0; row < n[0] * n[1] * n[2]; ++row) {
    const int x = row % n[0], y = row / n[0] % n[1], z = row / (n[0] * n[1]);
    for (int k = first(z); k <= last(z, 2); ++k)
      for (int j = first(y); j <= last(y, 1); ++j)
        for (int i = first(x); i <= last(x, 0); ++i)
          pattern->columns.push_back(i + n[0] * (j + n[1] * k));
    pattern->end_row();
  }
  return pattern;
}

struct Choice {
  std::vector<Method> methods{Method::incomplete, Method::multigrid, Method::direct, Method::whole};
  int patience = 0;
};

Choice choice_for(const std::array<int, 3>& cells, int solves, int dim = 3) {
  Structure structure;
  structure.dim = dim;
  structure.restricted_pattern = quadratic_pattern(cells);
  Choice choice;
  choice.patience = limit_iterations(structure, 1, solves, choice.methods);
  return choice;
}

TEST(FactorCost, IsThatOfTheAssemblyTreeWithinAFactor) {
  for (const std::array<int, 3>& cells : {std::array{10, 10, 10}, {60, 4, 4}, {30, 30, 1}}) {
    const auto pattern = quadratic_pattern(cells);
    const auto entries = static_cast<double>(AssemblyTree(*pattern).factor_size);
    EXPECT_NEAR(std::log(predict_factor_cost(*pattern).entries / entries), 0, std::log(1.6));
  }
}

TEST(Patience, ASlenderDomainIsFactorisedAtOnce) {
  const Choice choice = choice_for({200, 2, 2}, 1);
  EXPECT_THAT(choice.methods, ElementsAre(Method::direct, Method::whole));
  EXPECT_EQ(choice.patience, 0);
}

TEST(Patience, ABulkyDomainIteratesFirstUnlessManySolvesShareTheFactors) {
  const Choice once = choice_for({14, 14, 14}, 1);
  EXPECT_THAT(once.methods, ElementsAre(Method::incomplete, Method::direct, Method::whole));
  EXPECT_GT(once.patience, 15);
  EXPECT_EQ(choice_for({14, 14, 14}, 256).methods.front(), Method::direct);
}

TEST(Patience, HasNoLimitInThePlane) {
  const Choice choice = choice_for({20, 20, 1}, 1, 2);
  EXPECT_EQ(choice.methods, Choice().methods);
  EXPECT_EQ(choice.patience, 0);
}

}  // namespace
}  // namespace slabflow::algebra
