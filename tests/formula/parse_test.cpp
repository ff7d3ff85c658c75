#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "slabflow/formula/program.h"

namespace slabflow::formula {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string repeated(const std::string& piece, int times) {
  std::string text;
  for (int i = 0; i < times; ++i) text += piece;
  return text;
}

std::string refusal(const std::string& text, const Definitions& definitions = {}) {
  try {
    parse(text, definitions);
  } catch (const SyntaxError& error) {
    return error.what();
  }
  return "accepted";
}

/// At (x, y, z, t) = (2, 3, 5, 7).
void expect_values(const std::vector<std::pair<std::string, double>>& cases) {
  for (const auto& [text, value] : cases) EXPECT_DOUBLE_EQ(parse(text)(2, 3, 5, 7), value) << text;
}

TEST(Parse, FollowsPrecedence) {
  expect_values({{"x + y*z - t", 10},
                 {"t - y - x", 2},
                 {"12/x/y", 2},
                 {"-2^2", -4},
                 {"-x^2", -4},
                 {"x^y^x", 512},
                 {"x^-1*4", 2},
                 {"y*-x", -6},
                 {"--+x", 2},
                 {"x + 1 >= y", 1},
                 {"x < y || x > y && 0", 1},
                 {"!x + 1", 1},
                 {"!(x == y) && x != y", 1},
                 {"x && y", 1},
                 {"x > y ? 1 : x <= y ? 2 : 3", 2},
                 {"x ? 0 ? 1 : 2 : 3", 2},
                 {"if(x/10, z, t)", 5}});
}

TEST(Parse, AQuotientByInfinityVanishesWithItsSlopeAndItsBounds) {
  const Formula drag = parse("y / (x * if(x < 1, x, inf))");
  EXPECT_EQ(drag(2, 3), 0);
  EXPECT_EQ(drag.derivative(Variable::x)(2, 3), 0);
  EXPECT_EQ(drag.derivative(Variable::x)(0.5, 3), -48);
  const Bounds free = Program({drag}).bounds({{{2, 3}, {1, 2}}});
  EXPECT_EQ(free.range.upper, 0);
  EXPECT_EQ(free.rough, 0);
  const Bounds across = Program({drag}).bounds({{{0.5, 3}, {1, 2}}});
  EXPECT_EQ(across.range.lower, 0);
  EXPECT_EQ(across.range.upper, 8);
  EXPECT_TRUE(parse("x / inf").is_zero());
  EXPECT_EQ(parse("inf", {{"inf", 2}})(), 2);
}

TEST(Parse, ReadsNumbersAsPeopleWriteThem) {
  expect_values({{"1E-4", 1e-4},
                 {"1d-4", 1e-4},
                 {"2.5D+2", 250},
                 {".5", 0.5},
                 {"5.", 5},
                 {"007", 7},
                 {"x**y", 8},
                 {"\u2212x \u2013 1e\u22121", -2.1},
                 {"\tx\u00a0*\u202fy\r\n", 6},
                 {"sin (pi/2)", 1}});
}

TEST(Parse, KnowsTheFunctionsThatMuparserLacks) {
  expect_values({{"floor(-x/y)", -1},
                 {"ceil(x/y)", 1},
                 {"pow(x, y)", 8},
                 {"erf(x)", std::erf(2)},
                 {"erfc(x)", std::erfc(2)},
                 {"min(t, y, x, z)", 2},
                 {"max(x, t, y)", 7}});
}

TEST(Parse, ReadsLogicInWords) {
  expect_values({{"x < y and y < z", 1},
                 {"x < y and y > z", 0},
                 {"x < y or x > y and 0", 1},
                 {"(x > y)or(t > z)", 1},
                 {"not x > y", 1},
                 {"not x < y or t > z", 1},
                 {"not x > y and t < z", 0},
                 {"not not x", 1},
                 {"not (x < y and y > z)", 1},
                 {"not (x - 1)^2 + y^2 < 4", 1},
                 {"not (x) != 2", 1},
                 {"not(x > y) * 5", 5},
                 {"if(x, not(x > y) * 5, y < z)", 5},
                 {"5 * not(x > y)", 5},
                 {"not x > y ? z : t", 5}});
  EXPECT_EQ(parse("note + order + android", {{"note", 1}, {"order", 2}, {"android", 4}})(), 7);
  EXPECT_THAT(refusal("x AND y"), HasSubstr("lower case"));
  EXPECT_THAT(refusal("x and"), HasSubstr("a value is missing"));
  EXPECT_THAT(refusal("2 * not x"), HasSubstr("not(...)"));
  EXPECT_THAT(refusal(repeated("not ", 100000) + "x"), HasSubstr("deeper than 200"));
}

TEST(Parse, KnowsLog2AndTheInverseHyperbolicFunctions) {
  expect_values({{"log2(x^y)", 3},
                 {"asinh(x)", std::log(2 + std::sqrt(5))},
                 {"acosh(x)", std::log(2 + std::sqrt(3))},
                 {"atanh(1/x)", std::log(3) / 2}});
  for (const char* text : {"2^log2(x)", "sinh(asinh(x))", "cosh(acosh(x))", "1/tanh(atanh(1/x))"}) {
    EXPECT_NEAR(parse(text).derivative(Variable::x)(1.7), 1, 1e-14) << text;
  }
}

TEST(Parse, LetsDefinitionsHideTheseNames) {
  for (const std::string name : {"and", "or", "not", "log2", "asinh", "acosh", "atanh"}) {
    EXPECT_FALSE(is_reserved(name));
    EXPECT_EQ(parse(name + " - 1 + 2*" + name, {{name, 3}})(), 8) << name;
    EXPECT_THAT(refusal(name + "(1)", {{name, 3}}), HasSubstr("not a function"));
  }
}

TEST(Parse, UsesDefinitionsAsWholeValues) {
  Definitions definitions{{"a_1", parse("x + 1")}, {"X", 10}};
  definitions["b"] = parse("2*a_1", definitions);
  EXPECT_EQ(parse("b^2 + X", definitions)(1), 26);
  EXPECT_TRUE(is_reserved("pi") && is_reserved("t") && is_reserved("if") && is_reserved("erfc"));
  EXPECT_FALSE(is_reserved("T") || is_reserved("e"));
}

TEST(Parse, FoldsConstantsAndDropsWhatCannotMatter) {
  EXPECT_TRUE(parse("2*pi/sqrt(3)").is_constant());
  EXPECT_TRUE(parse("0*x + if(1 > 2, t, 0) + (0 && y)").is_zero());
  EXPECT_FALSE(parse("sin(t)").depends_on_space());
  EXPECT_TRUE(parse("z*t").depends_on(Variable::z));
  EXPECT_FALSE(parse("z*t").depends_on(Variable::x));
}

TEST(Parse, NamesCausePlaceAndRemedy) {
  EXPECT_EQ(refusal("2*sinn(x)"),
            "unknown function 'sinn' at character 3 of \"2*sinn(x)\"; did you mean 'sin'?");
  EXPECT_THAT(refusal("x + hieght", {{"height", 1}}), HasSubstr("did you mean 'height'?"));
  const std::vector<std::pair<std::string, std::string>> cases{
      {" ", "empty"},
      {"Pi", "did you mean 'pi'?"},
      {"ln(x)", "did you mean 'log'?"},
      {"e^x", "did you mean 'exp(1)'?"},
      {"q", "under Definitions"},
      {"nan", "unknown name"},
      {"besselj(x)", "the functions are abs, acos"},
      {"0,5", "decimal comma at character 2"},
      {"2*(1,5 + x)", "decimal comma"},
      {"sin(0,5)", "decimal comma"},
      {"1, 5", "one value"},
      {"2*${EPS}", "'${EPS}' is not expanded"},
      {"sin(x, y)", "'sin' takes 1 argument, not 2"},
      {"if(x, y)", "write if(condition, a, b)"},
      {"max(x)", "2 or more"},
      {"sin()", "unexpected ')'"},
      {"sin x", "in brackets"},
      {"x(1 - x)", "put * before"},
      {"2x", "2*x"},
      {"(x)(y)", "operator is missing"},
      {"x = 1", "=="},
      {"x & y", "write &&"},
      {"0 < x < 1", "a < x && x < b"},
      {"x ? 1", "':' is missing"},
      {"(x + 1", "')' is missing at the end"},
      {"x + 1)", "has no '('"},
      {"x +", "a value is missing"},
      {"x * * 2", "unexpected '*' at character 5"},
      {"2*[x]", "round brackets"},
      {"1.2.3", "character 4"},
      {"1e999", "out of range"},
      {"x % 2", "the operators are"},
      {"2*\u03c0", "not plain ASCII at character 3 of \"2*?\""},
      {std::string("x\0y", 3), "not plain ASCII"}};
  for (const auto& [text, part] : cases) EXPECT_THAT(refusal(text), HasSubstr(part)) << text;
}

TEST(Parse, KeepsMessagesShort) {
  const std::string message = refusal(repeated("x + ", 1000) + repeated("w", 5000));
  EXPECT_THAT(message, AllOf(HasSubstr("unknown name 'www"), HasSubstr("at character 4001")));
  EXPECT_LT(message.size(), 300U);
}

TEST(Limits, NestingEndsAt200) {
  EXPECT_EQ(parse(repeated("(", 200) + "x" + repeated(")", 200))(3), 3);
  EXPECT_THAT(refusal(repeated("(", 201) + "x" + repeated(")", 201)), HasSubstr("200"));
  for (const char* piece : {"(", "-", "+", "!", "x^", "sin(", "x?1:", "x?"}) {
    EXPECT_THAT(refusal(repeated(piece, 100000) + "x"), HasSubstr("deeper than 200")) << piece;
  }
}

TEST(Limits, NestingCountsDefinitions) {
  Definitions definitions{{"a", parse("x")}};
  for (int i = 0; i < 200; ++i) definitions["a"] = parse("a + 1", definitions);
  EXPECT_THAT(refusal("a + 1", definitions), HasSubstr("deeper than 200"));
}

TEST(Limits, ExponentialDefinitionsAreRefused) {
  Definitions definitions{{"a", parse("x")}};
  for (int i = 0; i < 18; ++i) definitions["a"] = parse("a + a", definitions);
  EXPECT_THAT(refusal("a + a", definitions), AllOf(HasSubstr("million"), HasSubstr("definitions")));
}

TEST(Limits, LongChainsNeedNoStack) {
  EXPECT_EQ(parse("1" + repeated("+1", 499999))(), 500000);
  const Formula chain = parse("t" + repeated("+x*t", 200000));
  const double x = 2;
  const double t = 3;
  std::array<double, 2> values{};
  Program({chain, chain.derivative(Variable::x)})
      .evaluate({&x, &x, nullptr}, 1, &t, 1, values.data());
  EXPECT_THAT(values, testing::ElementsAre(1200003, 600000));
}

}  // namespace
}  // namespace slabflow::formula
