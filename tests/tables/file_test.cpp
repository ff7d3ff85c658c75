// CSV files as spreadsheets and loggers save them.

#include <gmock/gmock.h>

#include "scratch_folder.h"
#include "slabflow/formula/table.h"
#include "slabflow/problem/table/table_file.h"

namespace slabflow::problem::table {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using Names = std::vector<std::string>;

NamedTable read(const std::string& bytes, const Names& columns = {}) {
  return read_table({"feed", "feed.csv", columns, {"case.prm", 3}}, bytes);
}

template <typename Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string refusal(const std::string& bytes, const Names& columns = {}) {
  return message_of([&] { read(bytes, columns); });
}

void expect_clean(const std::string& bytes, const Names& columns = {}) {
  SCOPED_TRACE(bytes);
  const NamedTable named = read(bytes, columns);
  ASSERT_EQ(named.table->arguments(), 1);
  EXPECT_THAT(named.table->axis(0).knots, ElementsAre(0, 0.5, 1200));
  EXPECT_THAT(named.table->values(), ElementsAre(1.25, -2, 0.003));
}

TEST(TableFile, ReadsTheSameInEveryForm) {
  for (const char* text : {
           "t,c\n0,1.25\n0.5,-2\n1200,0.003\n",
           "t,c\r\n1200,3E-03\r\n0,+1.25\r\n.5,-2.",
           "t,c\r0,1.25\r0.5,-2\r1200,0.003\r",
           "0,1.25\n0.5,-2\n1200,0.003\n",
           "\xEF\xBB\xBFsep=;\nZeit (s);c (\u00B5g/l)\n0;1,25\n0,5;\u22122\n1.200;0,003\n;\n;\n",
           "t;T [\xB0K]\n0;1,25\n0,5;-2\n1\240200;0,003\n",
           "t\tc\n0\t1,25\n0,5\t-2\n1200\t0,003\n",
           "\"t, s\",\"c, g/l\"\n\"0\",\"1,25\"\n\"0,5\",\"-2\"\n\"1200\",\"0,003\"\n",
           "t,c\n0,1.25\n0.5,-2\n\"1,200.00\",0.003\n",
           "Run 7, left\nSerial,20413\n\nt,c\ns,mg/l\n0,1.25\n\n0.5,-2\n1200,0.003\nEnd of data\n",
           "# t [s]   c [g/l]\n  0.0    1.25\n  0.5   -2.0\n  1.2D3  3.0D-3\n",
           "t,c\n0,1.25\n0.5,-2\n1200,0.003\n\nTotal:,-0.747\nMean,-0.249\n",
           ",t,c\n0,0,1.25\n1,0.5,-2\n2,1200,0.003\n",
           ",,\n,t,c,\n,0,1.25,\n,0.5,-2,\n,1200,0.003,\n",
           "t,c,remark\n0,1.25,start\nt,c,remark\n0.5,-2,\n1200,0.003,\"a, b\"\n",
       })
    expect_clean(text);
}

TEST(TableFile, ReadsUtf16) {
  std::string bytes = "\xFF\xFE";
  for (const char c : std::string("t\tc\r\n0\t1.25\r\n0.5\t-2\r\n1200\t0.003\r\n")) bytes += {c, 0};
  expect_clean(bytes);
}

TEST(TableFile, TakesTheChosenColumns) {
  const std::string text =
      "Date,Tracer (mg/l),Flag,Time [s]\n2024-03-01 10:00,1.25,ok,0\n2024-03-01 10:01,-2,,0.5\n"
      "2024-03-01 10:20,0.003,low,1200\n";
  expect_clean(text, {"time", "tracer"});
  expect_clean(text, {"Time (s)", "2"});
  expect_clean(text + "Total,-0.747,,1200.5\n", {"time", "tracer"});
  EXPECT_THAT(refusal(text, {"time", "traser"}),
              AllOf(StartsWith("case.prm:3: "), HasSubstr("'Tracer (mg/l)'")));
  EXPECT_THAT(refusal(text), AllOf(StartsWith("feed.csv:2: "), HasSubstr("dates")));
}

TEST(TableFile, SortsRowsOntoAGrid) {
  const NamedTable map = read("x,y,k\n1,5,4\n0,0,1\n3,5,6\n0,5,2\n3,0,5\n1,0,3\n");
  EXPECT_THAT(map.table->values(), ElementsAre(1, 3, 5, 2, 4, 6));
  EXPECT_EQ((*map.table)(2, 2.5), 4.5);
}

TEST(TableFile, IsRefusedWithItsLine) {
  const auto expect = [](const std::string& text, int line, const std::string& words) {
    EXPECT_THAT(refusal(text),
                AllOf(StartsWith("feed.csv:" + std::to_string(line) + ": "), HasSubstr(words)));
  };
  expect("", 1, "empty");
  expect("t,c\n", 1, "no row");
  expect("t\n1\n2\n", 1, "1 column");
  expect("t,c\n0,1\n\n1,2\n0,3\n", 5, "t = 0 is repeated: line 2");
  expect("x,y,k\n0,0,1\n1,0,1\n1,1,1\n", 4, "x = 0, y = 1 is missing");
  expect("t;c\n0;1\n1;1.234\n", 3, "ambiguous");
  expect("t;c\n0;1,5\n1;2.5\n", 3, "one decimal mark");
  expect("t,c\n0,1\n1,2,5\n2,3\n", 3, "3 cells");
  expect("t,c\n0,1\n1,\n2,3\n", 3, "missing");
  expect("t,c\n0,NaN\n1,2\n2,3\n", 2, "'NaN'");
  expect("t,c\n0,1\n1,#N/A\n2,3\n", 3, "'#N/A'");
  expect("t,c\n0,1\n1,<0.01\n2,3\n", 3, "'<0.01'");
  expect("t,c\n0,1\nsensor,lost\n2,3\n", 3, "'sensor'");
  expect("t,c\n0,1\nSum,1\n2,3\n", 3, "sums up");
  expect("PK\x03\x04", 1, "workbook");
}

TEST(TableFile, TakesTheDecimalMarkThatTheCaseGives) {
  TableFile file{"feed", "feed.csv"};
  file.decimal_mark = TableFile::DecimalMark::point;
  EXPECT_THAT(read_table(file, "t;c\n0;1\n1;1.234\n").table->values(), ElementsAre(1, 1.234));
  file.decimal_mark = TableFile::DecimalMark::comma;
  EXPECT_THAT(read_table(file, "t;c\n0;1\n1;1.234\n").table->values(), ElementsAre(1, 1234));
}

TEST(TableFile, IsRefusedBeyondItsLimitsWithoutBeingParsed) {
  std::string rows;
  for (std::size_t i = 0; i < most_rows + 5000; ++i) rows += "0,?\n";
  EXPECT_THAT(refusal(rows), HasSubstr("limit of 2 million rows"));
  const test::ScratchFolder folder;
  const std::string path = folder.write("huge.csv", "t,c\n");
  std::filesystem::resize_file(path, most_bytes + 1);
  EXPECT_THAT(message_of([&] { read_table_bytes(path, {}); }), HasSubstr("200 MB"));
}

}  // namespace
}  // namespace slabflow::problem::table
