// Which files are written and removed. test_read_back.py checks their content.

#include "slabflow/output/fields.h"

#include <gmock/gmock.h>

#include "analytic_solution.h"
#include "scratch_folder.h"
#include "slabflow/output/files.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/interrupt.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;
using testing::UnorderedElementsAre;
using Choice = problem::Output::Fields;

struct Fields : testing::Test {
  std::vector<std::string> files() const {
    std::vector<std::string> names;
    for (const auto& entry : fs::recursive_directory_iterator(folder))
      if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(folder));
    return names;
  }

  test::ScratchFolder scratch;
  fs::path folder = scratch.path;
  test::AnalyticSolution solution;
  problem::Problem problem = solution.problem();
};

TEST_F(Fields, AreWrittenAtEachSlabsEndAndReplaceEarlierOnes) {
  write_fields(folder, problem, solution, 1);
  solution.transport_slabs = 2;
  solution.flow_slabs = 0;
  write_fields(folder, problem, solution, 2);
  EXPECT_THAT(files(), UnorderedElementsAre("transport.pvd", "fields/transport-0000.vtu",
                                            "fields/transport-0001.vtu"));
}

TEST_F(Fields, AreWrittenAtTheChosenTimes) {
  problem.output.times = {0.125};
  write_fields(folder, problem, solution, 1);
  EXPECT_THAT(files(), UnorderedElementsAre("transport.pvd", "flow.pvd",
                                            "fields/transport-0000.vtu", "fields/flow-0000.vtu"));
  EXPECT_THAT(read_file(folder / "flow.pvd"), HasSubstr("timestep=\"0.125\""));
}

TEST_F(Fields, AreNotWrittenIfNoneAreWanted) {
  problem.output.fields = Choice::none;
  write_fields(folder, problem, solution, 1);
  EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(Fields, OfEveryLoopAreKeptAndTheLatestIsOnTop) {
  problem.output.fields = Choice::every;
  write_fields(folder, problem, solution, 1);
  write_fields(folder, problem, solution, 2);
  EXPECT_TRUE(fs::exists(folder / "fields/loop-01/transport-0002.vtu"));
  EXPECT_THAT(read_file(folder / "fields/loop-01/flow.pvd"), HasSubstr("\"flow-0001.vtu\""));
  EXPECT_THAT(read_file(folder / "flow.pvd"), HasSubstr("\"fields/loop-02/flow-0001.vtu\""));
  remove_fields(folder);
  EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(Fields, RemovalSparesTheUsersFiles) {
  write_fields(folder, problem, solution, 1);
  problem.output.fields = Choice::every;
  write_fields(folder, problem, solution, 100);
  make_folder(folder / "fields/loop-01-kept");
  const std::vector<std::string> own = {"mine.pvd",
                                        "fields/transport.pvd",
                                        "fields/transport-1.vtu",
                                        "fields/transport-00001.vtu",
                                        "fields/transport-0001.vtu.bak",
                                        "fields/transport-0001-copy.vtu",
                                        "fields/.hidden",
                                        "fields/loop-07",
                                        "fields/loop-100/notes.txt",
                                        "fields/loop-01-kept/flow-0000.vtu"};
  for (const std::string& name : own) write_file(folder / name, "");
  for (const char* name : {"flow-12345.pvtu", "flow-0003-rank-17.vtu"})
    write_file(folder / "fields" / name, "");
  write_file(temporary_path(folder / "fields/flow-0009.vtu"), "");
  remove_fields(folder);
  EXPECT_THAT(files(), testing::UnorderedElementsAreArray(own));
}

TEST_F(Fields, AnInterruptLeavesOnlyWholeTimesListed) {
  struct Interrupting : test::AnalyticSolution {
    adapt::Snapshot snapshot(adapt::Part part, double time) const override {
      if (time == 1) interrupt::request();
      return AnalyticSolution::snapshot(part, time);
    }
  } interrupting;
  interrupting.transport_slabs = 20;
  EXPECT_THROW(write_fields(folder, problem, interrupting, 1), interrupt::Interrupted);
  interrupt::clear();
  const std::string collection = read_file(folder / "transport.pvd");
  EXPECT_THAT(collection, HasSubstr("transport-0000.vtu"));
  EXPECT_THAT(collection, Not(HasSubstr("transport-0010.vtu")));
  EXPECT_THAT(collection, Not(HasSubstr("file=\"fields/\"")));
}

TEST_F(Fields, AFailedWriteNamesThePlace) {
  write_file(folder / "fields", "in the way");
  EXPECT_THAT([&] { write_fields(folder, problem, solution, 1); },
              testing::ThrowsMessage<RunError>(HasSubstr((folder / "fields").string())));
}

}  // namespace
}  // namespace slabflow::output
