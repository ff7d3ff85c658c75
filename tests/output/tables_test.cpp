#include "slabflow/output/tables.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <random>

#include "slabflow/output/csv.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output {
namespace {

TEST(Numbers, ReadBackToTheSameDouble) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20000; ++i) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (!std::isfinite(value)) continue;
    ASSERT_EQ(parse_number(format_number(value)), value);
  }
}

TEST(Numbers, CountsAreWrittenAsIntegers) {
  EXPECT_EQ(format_number(0), "0");
  EXPECT_EQ(format_number(1e8), "100000000");
  EXPECT_EQ(format_number(2501402), "2501402");
}

TEST(Numbers, AFigureThatDoesNotExistIsAnEmptyCell) {
  EXPECT_EQ(format_number(std::nullopt), "");
  EXPECT_EQ(format_number(std::numeric_limits<double>::infinity()), "");
  for (const char* text : {"", "1,5", "1 2", "--1", "+-1", "x"}) EXPECT_FALSE(parse_number(text));
}

TEST(Csv, QuotesOnlyWhatNeedsIt) {
  EXPECT_EQ(format_csv({{"a b", "", "min(x, y)", "say \"a\"", "1; 0"}}),
            "a b,,\"min(x, y)\",\"say \"\"a\"\"\",\"1; 0\"\n");
}

TEST(Csv, GuardsFormulasButNotNumbers) {
  EXPECT_EQ(format_csv({{"=A1", "-x", "+x", "@x", " =A1", "-1+1", "-1", "+2.5e-3", "x-1"}}),
            "'=A1,'-x,'+x,'@x,' =A1,'-1+1,-1,+2.5e-3,x-1\n");
}

TEST(Csv, AnyTextReadsBack) {
  const std::string letters = "a1 ,;\"'=-+@\t\r\n";
  std::mt19937 random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    Table table(2, std::vector<std::string>(3));
    for (auto& row : table)
      for (std::string& cell : row)
        while (random() % 4 != 0) cell += letters[random() % letters.size()];
    ASSERT_EQ(parse_csv(format_csv(table)), table);
  }
}

TEST(Csv, ReadsWindowsLineEndsAndAMissingLastOne) {
  EXPECT_EQ(parse_csv("a,b\r\n1,\r\n2,3"), (Table{{"a", "b"}, {"1", ""}, {"2", "3"}}));
}

TEST(Tables, EachFigureGoesToItsColumnAndBack) {
  const adapt::LoopRow row{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, {}, 18.5};
  const Table table = convergence_table({row});
  EXPECT_EQ(format_csv({table.at(1)}), "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,,18.5\n");
  EXPECT_EQ(convergence_table(loop_rows(table)), table);
}

TEST(Tables, RowsAreReadByTheNamesOfTheirColumns) {
  const auto rows = loop_rows({{"goal", "added_later", "loop"}, {"0.5", "7", "2"}});
  EXPECT_EQ(rows.at(0).loop, 2);
  EXPECT_EQ(rows.at(0).goal, 0.5);
  EXPECT_FALSE(rows.at(0).estimate);
}

TEST(Tables, SlabsAndHistory) {
  EXPECT_EQ(format_csv(slabs_table({{adapt::Part::flow, 0, 0.5, 4, 118, -0.25, {}}})),
            "problem,start,end,cells,unknowns,eta_space,eta_time\nflow,0,0.5,4,118,-0.25,\n");
  EXPECT_EQ(format_csv(history_table({{0.5, 2, -1, 3, {4, 5}}})),
            "t,mass,minimum,maximum,probe_1,probe_2\n0.5,2,-1,3,4,5\n");
}

}  // namespace
}  // namespace slabflow::output
