// What the report accepts and refuses, and its raster. test_page.py checks the page itself.

#include "slabflow/output/report.h"

#include <gmock/gmock.h>

#include <cmath>

#include "analytic_solution.h"
#include "scratch_folder.h"
#include "slabflow/output/files.h"
#include "slabflow/output/report/json_text.h"
#include "slabflow/output/report/sheet.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/interrupt.h"

namespace slabflow::output::report {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Report : testing::Test {
  void expect_refusal(const std::string& file, const std::string& content,
                      const std::string& message) {
    write_file(folder / summary, R"({"status": "failed"})");
    if (file == "sweep.csv") remove_file(folder / summary);
    write_file(folder / file, content);
    EXPECT_THAT([&] { write_report(folder); },
                testing::ThrowsMessage<InputError>(HasSubstr(file + message)));
    remove_file(folder / file);
  }

  test::ScratchFolder scratch;
  std::filesystem::path folder = scratch.path;
  std::string summary = "summary.json";
};

TEST_F(Report, RefusesAFolderWithoutResults) {
  EXPECT_THROW(write_report(folder), InputError);
  EXPECT_THROW(write_report(folder / "missing"), InputError);
}

TEST_F(Report, NamesADamagedFile) {
  expect_refusal(summary, R"({"status": "conv)", ": the file is damaged");
  expect_refusal(summary, std::string(100'000, '[') + std::string(100'000, ']'), ": the file is");
  expect_refusal("convergence.csv", "", ":1: the header is missing");
  expect_refusal("slabs.csv", "problem,start,end,cells\nflow,0,1\n", ":2: the row has 3 cells");
  expect_refusal("slabs.csv", "problem,start,end,cells\nflow,0,1,x\n", ":2: 'x' in column 'cells'");
  expect_refusal("history.csv", "t,mass\n", ":1: the column 'minimum' is missing");
  expect_refusal("goals.csv", "loop,goal\n", ":1: the column 'name' is missing");
  expect_refusal("sweep.csv", "index,status,goal:a\n", ":1: the column 'error_bound:a' is missing");
  expect_refusal("sweep.csv", "index,key\n", ":1: the column 'status' is missing");
  expect_refusal(pictures_file, R"({"format": 2, "frames": []})", ": a newer slabflow");
  EXPECT_FALSE(std::filesystem::exists(folder / report_file));
}

TEST_F(Report, ThinningKeepsASpike) {
  std::string history = "t,mass,minimum,maximum\n";
  for (int i = 0; i < 20'000; ++i)
    history += std::to_string(i) + (i == 12'347 ? ",77.5,0,1\n" : ",1,0,1\n");
  write_file(folder / summary, R"({"status": "completed"})");
  write_file(folder / "history.csv", history);
  write_report(folder);
  const std::string page = read_file(folder / report_file);
  EXPECT_THAT(page, HasSubstr("[12347,77.5]"));
  EXPECT_LT(page.size(), 200'000);
}

TEST_F(Report, ThinningKeepsACurvesPeakAndItsLargestBound) {
  std::string curve = "t,value,error_bound\n";
  for (int i = 0; i < 20'000; ++i)
    curve += std::to_string(i) + (i == 4321 ? ",77.5,1\n" : i == 15'003 ? ",1,8.5\n" : ",1,1\n");
  write_file(folder / summary, R"({"status": "completed", "goals": {"goal": {"when": "curve"}}})");
  write_file(folder / "curve.csv", curve);
  write_report(folder);
  const std::string page = read_file(folder / report_file);
  EXPECT_THAT(page, testing::AllOf(HasSubstr("[4321,77.5,1]"), HasSubstr("[15003,1,8.5]")));
  EXPECT_LT(page.size(), 200'000);

  write_file(folder / "curve.csv", "t,value\n");
  EXPECT_THAT([&] { write_report(folder); },
              testing::ThrowsMessage<InputError>(HasSubstr("curve.csv:1: the column")));
}

TEST_F(Report, TakesGoalsOfAnyShape) {
  const std::string deep = std::string(100'000, '[') + std::string(100'000, ']');
  for (const std::string& goals :
       {deep, std::string("3"),
        R"({"a": )" + deep + R"(, "b": {"place": 1, "sensitivities": [1]}})",
        std::string(R"({"../a": {"when": "curve", "type": 5}})")}) {
    write_file(folder / summary, R"({"goals": )" + goals + R"(, "status": "completed"})");
    EXPECT_NO_THROW(write_report(folder));
  }
}

TEST_F(Report, PicturesEndEarlyAfterAnInterrupt) {
  const test::AnalyticSolution solution;
  interrupt::request();
  write_pictures(folder, solution.problem(), solution);
  interrupt::clear();
  EXPECT_THAT(read_file(folder / pictures_file), HasSubstr(R"("time":0,)"));
  EXPECT_THAT(read_file(folder / pictures_file), Not(HasSubstr(R"("time":2,)")));
}

TEST_F(Report, NoiseLosesFramesRatherThanOutgrowThePage) {
  struct Noise : test::AnalyticSolution {
    adapt::Snapshot snapshot(adapt::Part part, double time) const override {
      adapt::Snapshot snapshot = AnalyticSolution::snapshot(part, time);
      double count = 0;
      for (auto& field : snapshot.node_fields)
        for (double& value : field.values) value = std::sin(std::pow(++count, 2));
      return snapshot;
    }
  } noise;
  noise.cells_per_direction = 70;
  noise.transport_slabs = 12;
  write_pictures(folder, noise.problem(), noise);
  const std::string pictures = read_file(folder / pictures_file);
  EXPECT_THAT(pictures.size(), testing::AllOf(testing::Gt(2'000'000), testing::Le(3'300'000)));
  EXPECT_NE(pictures.find(R"("time":0,)"), std::string::npos);
  EXPECT_NE(pictures.find(R"("time":2,)"), std::string::npos);
}

TEST(JsonText, CannotEndItsElement) {
  EXPECT_EQ(json_string("</script>\"\xff"), "\"\\u003c/script>\\\"\xEF\xBF\xBD\"");
  EXPECT_EQ(json_string("aéb", 2), "\"a…\"");
  EXPECT_EQ(json_number(NAN), "null");
}

TEST(View, SlicesTheThinnestExtentAndStretchesAStrip) {
  test::AnalyticSolution solution;
  solution.shape = "strip";
  solution.dim = 3;
  const View view(solution.problem().mesh);
  EXPECT_THAT(view.axes, testing::ElementsAre(0, 2, 1));
  EXPECT_THAT(view.extent, testing::ElementsAre(30, 1, 0.5));
  EXPECT_EQ(view.aspect, 12);
}

TEST(Raster, CoversTheBoxWithThePolynomialsValues) {
  constexpr int size = 200;
  for (const int dim : {2, 3})
    for (int degree = 1; degree <= 4; ++degree) {
      test::AnalyticSolution solution;
      solution.dim = dim;
      solution.degree = degree;
      solution.cells_per_direction = 4;
      const View view(solution.problem().mesh);
      const Sheet sheet = make_sheet(solution.snapshot(adapt::Part::transport, 1), view);
      const std::vector<std::uint8_t> planes = rasterise(sheet, size, size);
      const Layer& layer = sheet.layers.front();
      const double z = dim == 3 ? 0.25 : 0;
      int misplaced = 0;
      double worst = 0;
      for (int row = 0; row < size; ++row)
        for (int column = 0; column < size; ++column) {
          const double x = view.extent[0] * (column + 0.5) / size;
          const double y = view.extent[1] * (1 - (row + 0.5) / size);
          const double b = (y - 0.2 * z) / 0.8;
          const double outside = std::max(std::abs(x - 0.2 * b - 0.5), std::abs(b - 0.5)) - 0.5;
          const int pixel = row * size + column;
          if (std::abs(outside) > 1e-5 && (outside < 0) != (planes[pixel] > 0)) ++misplaced;
          if (planes[pixel] == 0) continue;
          const double exact = 2 * std::pow(0.3 + x - 2 * y + 3 * z, degree);
          const double byte = 255 * (exact - layer.minimum) / (layer.maximum - layer.minimum);
          worst = std::max(worst, std::abs(planes[size * size + pixel] - byte));
        }
      EXPECT_EQ(misplaced, 0) << dim << "D, degree " << degree;
      EXPECT_LT(worst, 1.5) << dim << "D, degree " << degree;
    }
}

}  // namespace
}  // namespace slabflow::output::report
