// Properties of seeded random formulas.

#include <gtest/gtest.h>
#include <muParser.h>

#include <cmath>
#include <random>
#include <string>

#include "slabflow/formula/program.h"

namespace slabflow::formula {
namespace {

using Place = std::array<double, 4>;
using Patterns = std::vector<std::string>;

/// In a pattern, each # stands for a smaller formula. These stay finite and need no brackets.
const Patterns shared_with_muparser{"# + #",
                                    "# - #",
                                    "# * #",
                                    "(-#)",
                                    "# / (1 + (#)^2)",
                                    "sin(#)^3",
                                    "(2 + sin(#))^-2",
                                    "(2 + cos(#))^sin(#)",
                                    "sin(#)",
                                    "cos(#)",
                                    "tan(sin(#))",
                                    "asin(sin(#)/2)",
                                    "acos(cos(#)/2)",
                                    "atan(#)",
                                    "atan2(#, 2 + sin(#))",
                                    "sinh(sin(#))",
                                    "cosh(cos(#))",
                                    "tanh(#)",
                                    "exp(-(#)^2)",
                                    "sqrt(1 + (#)^2)",
                                    "log(2 + sin(#))",
                                    "log10(2 + cos(#))",
                                    "log2(2 + sin(#))",
                                    "asinh(#)",
                                    "acosh(2 + cos(#))",
                                    "atanh(sin(#)/2)",
                                    "abs(#)",
                                    "sign(#)",
                                    "min(#, #)",
                                    "max(#, #, #)",
                                    "(# < # ? # : #)",
                                    "(# >= # && # != # || # > #)"};

/// These also overflow and leave their domains.
const Patterns unrestricted{"(# + #)",     "(# - #)",
                            "(# * #)",     "(# / #)",
                            "(-#)",        "(#^2)",
                            "(#^3)",       "(#^-1)",
                            "(#^-4)",      "(#^12)",
                            "(#^1.5)",     "(#^#)",
                            "sin(#)",      "cos(#)",
                            "tan(#)",      "asin(#)",
                            "acos(#)",     "atan(#)",
                            "atan2(#, #)", "sinh(#)",
                            "cosh(#)",     "tanh(#)",
                            "exp(#)",      "sqrt(#)",
                            "log(#)",      "log10(#)",
                            "erf(#)",      "erfc(#)",
                            "abs(#)",      "sign(#)",
                            "floor(#)",    "ceil(#)",
                            "min(#, #)",   "max(#, #)",
                            "if(#, #, #)", "if(# < #, #, #)",
                            "(# <= #)",    "(# == #)",
                            "(# && #)",    "(# || #)",
                            "(!#)",        "log2(#)",
                            "asinh(#)",    "acosh(#)",
                            "atanh(#)",    "(not # or # and #)"};

class RandomFormulas : public testing::Test {
 protected:
  double uniform(double lower, double upper) {
    return std::uniform_real_distribution<>(lower, upper)(engine_);
  }

  std::vector<double> values(std::size_t n) {
    std::vector<double> result(n);
    for (double& value : result) value = uniform(-2, 2);
    return result;
  }

  Place place() { return {uniform(-2, 2), uniform(-2, 2), uniform(-2, 2), uniform(-2, 2)}; }

  std::string text(const Patterns& patterns, int depth) {
    if (depth == 0 || engine_() % 8 == 0) {
      const std::size_t leaf = engine_() % 5;
      return leaf < 4 ? std::string(1, "xyzt"[leaf]) : std::to_string(uniform(0, 3));
    }
    std::string result;
    for (const char c : patterns[engine_() % patterns.size()]) {
      result += c == '#' ? text(patterns, depth - 1) : std::string(1, c);
    }
    return result;
  }

 private:
  std::mt19937 engine_{2024};
};

double value(const Formula& f, const Place& at) { return f(at[0], at[1], at[2], at[3]); }

double value(const Program& program, const Place& at) {
  double result = 0;
  program.evaluate({&at[0], &at[1], &at[2]}, 1, &at[3], 1, &result);
  return result;
}

TEST_F(RandomFormulas, AgreeWithMuparser) {
  Place at{};
  mu::Parser reference;
  for (std::size_t d = 0; d < at.size(); ++d)
    reference.DefineVar(std::string(1, "xyzt"[d]), &at[d]);
  reference.EnableOptimizer(false);
  for (int i = 0; i < 1000; ++i) {
    const std::string source = text(shared_with_muparser, 4);
    reference.SetExpr(source);
    const Formula formula = parse(source);
    at = place();
    const double expected = reference.Eval();
    const double tolerance = 1e-11 * (1 + std::abs(expected));
    ASSERT_NEAR(value(formula, at), expected, tolerance) << source;
    ASSERT_NEAR(value(Program({formula}), at), expected, tolerance) << source;
  }
}

TEST_F(RandomFormulas, FirstAndSecondDerivativesAgreeWithDifferences) {
  Patterns patterns = shared_with_muparser;
  patterns.insert(patterns.end(), {"erf(#)", "erfc(#)", "floor(#)", "ceil(#)"});
  constexpr double step = 1e-6;
  for (std::size_t i = 0; i < 1000; ++i) {
    const std::string source = text(patterns, 3);
    Formula f = parse(source);
    const Place at = place();
    for (const std::size_t d : {i % 4, i / 4 % 4}) {
      Place before = at;
      Place after = at;
      before[d] -= step;
      after[d] += step;
      const double difference = (value(f, after) - value(f, before)) / (2 * step);
      f = f.derivative(static_cast<Variable>(d));
      ASSERT_NEAR(value(f, at), difference, 1e-6 * (1 + std::abs(difference))) << source;
    }
  }
}

TEST_F(RandomFormulas, BatchesEqualSinglePointsToTheLastBit) {
  for (std::size_t i = 0; i < 60; ++i) {
    const std::size_t n_points = 1 + 5 * i;
    const std::size_t n_times = i == 10 ? 70 : 1 + i % 3;
    const Formula a = parse(text(unrestricted, 3));
    const Formula b = parse(text(shared_with_muparser, 4));
    const std::vector<Formula> outputs{a, b, b * a, b.derivative(Variable::x), b};
    const auto x = values(n_points);
    const auto y = values(n_points);
    const auto z = values(n_points);
    const auto t = values(n_times);
    std::vector<double> batch(outputs.size() * n_times * n_points);
    Program(outputs).evaluate({x.data(), y.data(), z.data()}, n_points, t.data(), n_times,
                              batch.data());
    auto next = batch.begin();
    for (const Formula& output : outputs) {
      const Program single({output});
      for (const double time : t) {
        for (std::size_t p = 0; p < n_points; ++p, ++next) {
          const double expected = value(single, {x[p], y[p], z[p], time});
          ASSERT_TRUE(*next == expected || (std::isnan(*next) && std::isnan(expected))) << i;
        }
      }
    }
  }
}

TEST_F(RandomFormulas, BoundsContainSamples) {
  int finite_ranges = 0;
  for (int i = 0; i < 10000; ++i) {
    const std::string source = text(unrestricted, 1 + i % 4);
    const Program program({parse(source)});
    const Place corner = place();
    Box box;
    for (std::size_t d = 0; d < box.size(); ++d) {
      box[d] = {corner[d], corner[d] + std::pow(10, uniform(-2, 1))};
    }
    const Interval range = program.bounds(box).range;
    finite_ranges += std::isfinite(range.upper - range.lower) ? 1 : 0;
    Place at = corner;
    for (int sample = 0; sample < 10; ++sample) {
      const double found = value(program, at);
      ASSERT_FALSE(found < range.lower || found > range.upper)
          << source << " = " << found << " outside " << range.lower << ", " << range.upper;
      for (std::size_t d = 0; d < box.size(); ++d) at[d] = uniform(box[d].lower, box[d].upper);
    }
  }
  // The whole line would contain them too.
  EXPECT_GT(finite_ranges, 8000);
}

TEST_F(RandomFormulas, BoundsCloseInOnTheValueWithTheBox) {
  int tight = 0;
  for (int i = 0; i < 1000; ++i) {
    const Program program({parse(text(shared_with_muparser, 3))});
    const Place at = place();
    Box box;
    for (std::size_t d = 0; d < box.size(); ++d) box[d] = {at[d], at[d] + 1e-10};
    const Interval range = program.bounds(box).range;
    tight += range.upper - range.lower < 1e-6 ? 1 : 0;
  }
  // No box decides a comparison such as z < z.
  EXPECT_GT(tight, 970);
}

}  // namespace
}  // namespace slabflow::formula
