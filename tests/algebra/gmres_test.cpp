#include "slabflow/algebra/gmres.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>

namespace slabflow::algebra {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

LinearMap diagonal(const Vector& entries) {
  return [entries](Vector x) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] *= entries[i];
    return x;
  };
}

const LinearMap identity = [](const Vector& x) { return x; };
const Vector ones(4, 1);

TEST(Gmres, TakesAStepForEachDistinctEigenvalue) {
  Vector x;
  EXPECT_EQ(gmres(diagonal({1, 2, 2, 4}), identity, ones, ones, 1e-6, 50, x).steps, 3);
  EXPECT_THAT(x, Pointwise(DoubleNear(1e-12), {1., 0.5, 0.5, 0.25}));
}

TEST(Gmres, MinimisesTheWeightedResidual) {
  // 4 (1 - a)^2 + (1 - 2 a)^2 is least at a = 3 / 4.
  Vector x;
  const Iteration iteration = gmres(diagonal({1, 2}), identity, {1, 1}, {4, 1}, 0, 1, x);
  EXPECT_THAT(x, Pointwise(DoubleNear(1e-14), {0.75, 0.75}));
  EXPECT_NEAR(iteration.residual, std::sqrt(0.5), 1e-14);
}

TEST(Gmres, GoesOnAfterARestart) {
  Vector entries;
  for (int i = 1; i <= 1000; ++i) entries.push_back(i);
  const Vector weights(entries.size(), 1);
  Vector x;
  EXPECT_GT(gmres(diagonal(entries), identity, entries, weights, 1e-8, 600, x).steps, 100);
  EXPECT_THAT(x, testing::Each(DoubleNear(1, 1e-8)));
}

TEST(Gmres, AppliesExactFactorsOnce) {
  int calls = 0;
  const LinearMap factors = [&](const Vector& residual) {
    ++calls;
    return diagonal({1, 0.5, 0.25, 0.125})(residual);
  };
  Vector x;
  EXPECT_EQ(gmres(diagonal({1, 2, 4, 8}), factors, ones, ones, 1e-14, 50, x, true).residual, 0);
  EXPECT_EQ(calls, 1);
}

TEST(Gmres, ConvergesWithFactorsThatDivergeByThemselves) {
  Vector x;
  gmres(diagonal({1, 2, 4, 8}), diagonal({-1, 3, 1, 5}), ones, ones, 1e-12, 50, x, true);
  EXPECT_THAT(x, Pointwise(DoubleNear(1e-11), {1., 0.5, 0.25, 0.125}));
}

TEST(Gmres, ReportsTheWholeResidualAfterABreakdown) {
  const LinearMap broken = diagonal(Vector(4, std::numeric_limits<double>::quiet_NaN()));
  for (const bool is_factorisation : {false, true}) {
    Vector x;
    EXPECT_EQ(gmres(identity, broken, ones, ones, 1e-12, 50, x, is_factorisation).residual, 2);
    EXPECT_THAT(x, testing::Each(0));
  }
}

}  // namespace
}  // namespace slabflow::algebra
