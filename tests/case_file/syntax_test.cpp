#include <locale>

#include "cases.h"

namespace slabflow::problem {
namespace {

using namespace std::string_literals;

const std::string clean = R"(set End time = 2
subsection Transport
  set Diffusion = 1e-4
  set Reaction = -2^2
  set Source = x - y
  subsection Boundary default
    set Type = value
    set Value = 1
  end
end
)";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_THAT(text, HasSubstr(from));
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

template <typename Text>
std::string bytes_of(const Text& text, bool big_endian) {
  constexpr int width = sizeof(text[0]);
  std::string bytes;
  for (const auto unit : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - i : i)));
    }
  }
  return bytes;
}

void expect_clean(const std::string& text) {
  static const auto expected = read(clean).identity;
  EXPECT_EQ(read(text).identity, expected) << text;
}

TEST(Syntax, ReadsTheValues) {
  const Problem problem = read(clean).problem;
  EXPECT_EQ(problem.name, "case");
  EXPECT_EQ(problem.end_time, 2);
  EXPECT_EQ(problem.transport->diffusion.components[0](), 1e-4);
  EXPECT_EQ(problem.transport->reaction.components[0](), -4);
  EXPECT_EQ(problem.transport->source.components[0](5, 3), 2);
  EXPECT_EQ(problem.transport->source.key, "Transport/Source");
  EXPECT_EQ(problem.transport->source.origin.text(), "case.prm:5");
}

TEST(Syntax, AcceptsEveryEncoding) {
  expect_clean("\xEF\xBB\xBF" + clean);
  expect_clean(
      "# P\xE9"
      "clet, 20 \xB0"
      "C\n" +
      clean);
  expect_clean(replaced(clean, "x - y", "x\xA0\x96 y"));
  expect_clean(clean + "\x1A");
  const std::u16string utf16 =
      u"# \u00E9 \U0001F30A\n" + std::u16string(clean.begin(), clean.end());
  const std::u32string utf32(clean.begin(), clean.end());
  for (const bool big_endian : {false, true}) {
    expect_clean(bytes_of(u"\uFEFF" + utf16, big_endian));
    expect_clean(bytes_of(utf16, big_endian));
    expect_clean(bytes_of(U"\uFEFF" + utf32, big_endian));
  }
}

TEST(Syntax, AcceptsEveryLineEndAndCountsLinesRightly) {
  for (const char* end : {"\r\n", "\r", "\r\r\n", " \t\n"}) {
    const std::string text = replaced(clean, "\n", end);
    expect_clean(text);
    EXPECT_THAT(refusal(replaced(text, "Source", "Sauce")), StartsWith("case.prm:5: "));
  }
  expect_clean(clean.substr(0, clean.size() - 1));
}

TEST(Syntax, AcceptsWhatPeopleType) {
  const std::vector<std::pair<std::string, std::string>> changes = {
      {" ", "\t"},
      {" ", "\u00A0"},
      {" ", "   "},
      {" = ", "="},
      {"-", "\u2212"},
      {"set", "Set"},
      {"end\n", "END\n"},
      {"subsection", "SubSection"},
      {"End time", "END  TIME"},
      {"Transport", "transport"},
      {"= value", "= Value"},
      {"Boundary default", "BOUNDARY Default"},
      {"default", "\"default\""},
      {"x - y", "\"x - y\""},
      {"x - y", "'x - y' # it's quoted"},
      {"x - y", "\u201Cx - y\u201D"},
      {"1e-4", "1E-4"},
      {"1e-4", "1d-4"},
      {"1e-4", "1/10000"},
      {"^", "**"},
      {"\n", " # remark\n\n"}};
  for (const auto& [from, to] : changes) expect_clean(replaced(clean, from, to));
}

TEST(Syntax, JoinsContinuedLines) {
  expect_clean(replaced(clean, "x - y", "x \\\n   - \\ # remark\n # another\n y"));
  expect_clean(replaced(clean, "1e-4", "1e\\ \r\n  -4"));
}

TEST(Syntax, ACommentThatEndsInABackslashSwallowsNothing) {
  expect_clean("# C:\\cases\\\n" + replaced(clean, "1e-4", "1e-4 # see \\"));
}

TEST(Syntax, IgnoresTheLocale) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::string text = "set End time = 0.5\n";
  const std::string expected = read(text).parameters;
  const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
  const Case result = read(text);
  std::locale::global(before);
  EXPECT_EQ(result.problem.end_time, 0.5);
  EXPECT_EQ(result.parameters, expected);
}

TEST(Syntax, RefusesMalformedFilesAtTheirLine) {
  const std::vector<std::array<std::string, 4>> faults = {
      {"Diffusion", "Difusion", "3", "Did you mean 'Diffusion'?"},
      {"Diffusion", "Qqq", "3", "Use one of: Diffusion, Reaction"},
      {"Diffusion", "Viscosity", "3", "belongs in Flow"},
      {"Transport", "Transprot", "2", "Did you mean 'Transport'?"},
      {"Boundary default", "Boundry default", "6", "Did you mean 'Boundary default'?"},
      {"Boundary default", "Goal", "6", "missing 'end'"},
      {"Boundary default", "Boundary", "6", "needs the name of a boundary"},
      {"Boundary default", "Boundary inlet", "6", "no boundary 'inlet'"},
      {"= value", "= valeu", "7", "Did you mean 'value'?"},
      {"1e-4", "0,0001", "3", "decimal comma"},
      {"1e-4", "${EPS}", "3", "'${EPS}'"},
      {"1e-4", "", "3", "has no value"},
      {"x - y", "x - (y", "5", "Transport/Source: "},
      {"x - y", "manufactued", "5", "Did you mean 'manufactured'?"},
      {"Reaction", "DIFFUSION", "4", "set twice in this file: here and on line 3"},
      {"set Reaction", "Reaction", "4", "'set KEY = VALUE'"},
      {"set Reaction", "sett Reaction", "4", "Did you mean 'set'?"},
      {"Reaction =", "Reaction", "4", "lacks a key or its '='"},
      {"  end\n", "", "2", "Transport is not closed"},
      {"  end\n", "  end\nend\n", "11", "closes no subsection"},
      {"x - y", "x \0 y"s, "5", "not a text file"},
      {clean, "# nothing\n", "1", "empty"}};
  for (const auto& [from, to, line, words] : faults) {
    const std::string message = refusal(replaced(clean, from, to));
    EXPECT_THAT(message, StartsWith("case.prm:" + line + ": ")) << to;
    EXPECT_THAT(message, HasSubstr(words));
  }
}

TEST(Syntax, AKeyIsSetTwiceAlsoInAReopenedSection) {
  const std::string again = "subsection Transport\nset Diffusion = 1\nend\n";
  EXPECT_THAT(refusal(clean + again), HasSubstr("case.prm:12: Transport/Diffusion is set twice"));
  EXPECT_EQ(read(clean + replaced(again, "Diffusion", "Degree")).problem.transport->dual_degree, 2);
}

TEST(Overrides, ReplaceAndAddKeysInOrder) {
  const Problem problem = read(clean, {"end time=3", " Transport / Degree = '3' ", "End time=4",
                                       "Transport/Boundary default/Value=x==1"})
                              .problem;
  EXPECT_EQ(problem.end_time, 4);
  EXPECT_EQ(problem.transport->discretisation.degree, 3);
  EXPECT_EQ(problem.transport->boundaries[0].value.components[0](1), 1);
}

TEST(Overrides, MayBeLatin1) {
  const Case result = read(clean, {"Mesh/Boundaries/entr\xE9"
                                   "e=1",
                                   "Flow/Boundary ENTRÉE/Type=slip"});
  EXPECT_EQ(result.problem.flow.boundaries.at(0).type, FlowBoundary::Type::slip);
  EXPECT_EQ(read(result.parameters).identity, result.identity);
}

TEST(Overrides, AreRefusedUnderTheirOwnName) {
  expect_refusals(clean, {{{"End time"}, "no '='"},
                          {{"=1"}, "lacks a key"},
                          {{"Mesh/File=a\nb.msh"}, "line break"},
                          {{"Mesh/Boundaries/a#b=1"}, "another name"},
                          {{"Diffusion=1"}, "belongs in Transport"},
                          {{"Gaol/Type=mean"}, "Did you mean 'Goal'?"},
                          {{"Transport/Diffusion="}, "has no value"},
                          {{"Transport/Diffusion=${EPS}"}, "placeholder"}});
}

TEST(Include, IsRelativeToItsFileAndLaterLinesOverrideIt) {
  const ScratchFolder folder;
  folder.write("mes cas/données/base.prm", clean);
  folder.write("mes cas/données/degree.prm", "set Degree = 4\n");
  folder.write("mes cas/middle.prm", "include données\\base.prm\n");
  const std::string top = folder.write("top.prm", R"(set End time = 7
include "mes cas/middle.prm"
subsection Transport
  set Diffusion = 3
  Include mes cas/données/degree.prm
end
)");
  const Problem problem = read_case(top).problem;
  EXPECT_EQ(problem.end_time, 2);
  EXPECT_EQ(problem.transport->diffusion.components[0](), 3);
  EXPECT_EQ(problem.transport->discretisation.degree, 4);
  EXPECT_EQ(problem.transport->source.origin.text(),
            folder.path.string() + "/mes cas/données/base.prm:5");
}

TEST(Include, RefusesCyclesAndMissingFiles) {
  const ScratchFolder folder;
  const auto refusal_of = [](const std::string& path) {
    return message_of([&] { read_case(path); });
  };
  const std::string first = folder.write("a.prm", "include sub/b.prm\n");
  const std::string second = folder.write("sub/b.prm", "\ninclude ../a.prm\n");
  EXPECT_THAT(refusal_of(first), StartsWith(second + ":2: include cycle"));
  EXPECT_THAT(refusal_of(folder.write("c.prm", "include gone.prm")),
              HasSubstr("c.prm:1: cannot read"));
  EXPECT_THAT(refusal_of(folder.path.string() + "/gone.prm"), HasSubstr("gone.prm: cannot read"));
  EXPECT_THAT(refusal_of(folder.path), HasSubstr("is a folder"));
}

TEST(Limits, IncludesGo32Deep) {
  const ScratchFolder folder;
  const auto name = [](int i) { return std::to_string(i) + ".prm"; };
  folder.write(name(0), clean);
  for (int i = 1; i <= 33; ++i) folder.write(name(i), "include " + name(i - 1));
  EXPECT_EQ(read_case(folder.path.string() + "/32.prm").problem.end_time, 2);
  EXPECT_THAT(message_of([&] { read_case(folder.path.string() + "/33.prm"); }),
              HasSubstr("depth is 32"));

  for (int i = 1; i <= 30; ++i) {
    folder.write(name(i), "include " + name(i - 1) + "\ninclude " + name(i - 1));
  }
  EXPECT_THAT(message_of([&] { read_case(folder.path.string() + "/30.prm"); }),
              HasSubstr("too much"));
}

TEST(Limits, AFileHasOneMegabyte) {
  const ScratchFolder folder;
  const std::string full = clean + std::string((1 << 20) - clean.size(), '#');
  EXPECT_EQ(read_case(folder.write("full.prm", full)).problem.end_time, 2);
  EXPECT_THAT(message_of([&] { read_case(folder.write("over.prm", full + "#")); }),
              HasSubstr("1 MB"));
}

TEST(Limits, FormulasCannotNestOrGrowWithoutBound) {
  const std::string nested = std::string(300, '(') + "x" + std::string(300, ')');
  EXPECT_THAT(refusal(replaced(clean, "x - y", nested)), HasSubstr("200"));
  std::string doubling = "subsection Definitions\nset a0 = x\n";
  for (int i = 0; i < 60; ++i) {
    doubling += replaced("set a" + std::to_string(i + 1) + " = sin(@) + cos(@)\n", "@",
                         "a" + std::to_string(i));
  }
  EXPECT_THAT(refusal(doubling + "end\n"), HasSubstr("expands"));
}

const std::string definitions = R"(set End time = 2*a
subsection Definitions
  set a = 1/3
  set A = 3*a + x
end
subsection Transport
  set Source = A
end
)";

TEST(Definitions, ServeNumbersAndFormulasAndMindLetterCase) {
  const Problem problem = read(definitions).problem;
  EXPECT_DOUBLE_EQ(problem.end_time, 2.0 / 3);
  EXPECT_DOUBLE_EQ(problem.transport->source.components[0](4), 5);
}

TEST(Definitions, AnOverrideReachesItsUsersAndMayBringNewNames) {
  const Case result = read(definitions, {"Definitions/b=5", "Definitions/a=2*b"});
  EXPECT_EQ(result.problem.transport->source.components[0](4), 34);
  EXPECT_EQ(read(result.parameters).identity, result.identity);
}

TEST(Definitions, RefuseBadNamesAndCycles) {
  expect_refusals(definitions, {{{"Definitions/pi=3"}, "reserved"},
                                {{"Definitions/exact=3"}, "reserved"},
                                {{"Definitions/2a=3"}, "not a valid name"},
                                {{"Definitions/a b=3"}, "not a valid name"},
                                {{"Definitions/a=A"}, "depends on itself: a -> A -> a"},
                                {{"Definitions/speed=1", "Transport/Source=sped"}, "speed"}});
  EXPECT_THAT(refusal(replaced(definitions, "1/3", "A")),
              HasSubstr("case.prm:3: Definitions/a uses 'A', which is defined only later"));
}

}  // namespace
}  // namespace slabflow::problem
