#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "scratch_folder.h"
#include "slabflow/output/checkpoint.h"
#include "slabflow/output/files.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/output/summary.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Folder : public testing::Test {
 protected:
  const test::ScratchFolder scratch;
  const fs::path folder = scratch.path;
};

TEST_F(Folder, AWriteThatFailsNamesTheFileAndKeepsItsContent) {
  const fs::path file = folder / "table.csv";
  write_file(file, "earlier");
  make_folder(temporary_path(file));
  EXPECT_THAT([&] { write_file(file, "later"); }, ThrowsMessage<RunError>(HasSubstr(file)));
  EXPECT_EQ(read_file(file), "earlier");
}

TEST_F(Folder, HasOneLockAtATime) {
  {
    const FolderLock lock(folder);
    EXPECT_THROW(FolderLock{folder}, RunError);
  }
  EXPECT_NO_THROW(FolderLock{folder});
}

TEST_F(Folder, OnlyAGoalThatIsNoErrorIsCorrected) {
  Summary summary{Status::converged, "", adapt::LoopRow(), {}};
  summary.row->goal = 1;
  summary.row->estimate = 0.25;
  problem::Problem problem;
  write_summary(folder / summary_file, problem, summary);
  EXPECT_EQ(read_summary(folder / summary_file).at("corrected_goal"), "1.25");
  problem.goals.front().type = problem::Goal::Type::final_error;
  write_summary(folder / summary_file, problem, summary);
  EXPECT_EQ(read_summary(folder / summary_file).at("corrected_goal"), "");
}

TEST_F(Folder, ASummaryTakesAMessageThatIsNotUtf8) {
  write_summary(folder / summary_file, {}, {Status::failed, "caf\xe9 \"x\"", {}, {}});
  EXPECT_EQ(read_summary(folder / summary_file).at("message"), "caf\uFFFD \"x\"");
}

Checkpoint after_loop(int loops) {
  Checkpoint checkpoint;
  checkpoint.identity = {{"Transport/Source", "-if(x < 1, \"a\", 0)\n"}, {"Mesh/File", ""}};
  for (int loop = 1; loop <= loops; ++loop) checkpoint.state.rows.emplace_back().loop = loop;
  checkpoint.state.rows.back().goal = 0.1 + 0.2;
  checkpoint.state.slabs = {
      {adapt::Part::flow, 0, 1, -1e-300, {{0, 0, 0, 0.5}}},
      {adapt::Part::transport, 0, 1. / 3, 2, {}},
      {adapt::Part::transport, 1. / 3, 1, 0, {{7, 1, 2, 0}, {3, 32, ~0ULL, -3}}}};
  checkpoint.figures = {-1, 2, {}, 100, {{"dual solve", 1.5}}, {}};
  return checkpoint;
}

TEST_F(Folder, ACheckpointReadsBackExactly) {
  const Checkpoint written = after_loop(2);
  EXPECT_FALSE(read_checkpoint(folder, written.identity).checkpoint);
  write_checkpoint(folder, written);
  const Checkpoint read = read_checkpoint(folder, written.identity).checkpoint.value();

  EXPECT_EQ(read.state.rows.at(1).goal, 0.1 + 0.2);
  EXPECT_EQ(format_header(read, {}), format_header(written, {}));
  const auto& slabs = read.state.slabs;
  EXPECT_EQ(slabs.at(0).part, adapt::Part::flow);
  EXPECT_EQ(slabs.at(0).time_indicator, -1e-300);
  EXPECT_TRUE(slabs.at(1).cells.empty());
  EXPECT_EQ(slabs.at(2).start, 1. / 3);
  const adapt::CellState cell = slabs.at(2).cells.at(1);
  EXPECT_EQ(std::tie(cell.coarse_cell, cell.level, cell.path, cell.indicator),
            std::make_tuple(3U, 32U, ~0ULL, -3.));
}

TEST_F(Folder, AnyChangedByteOrCutFallsBackToThePreviousCheckpoint) {
  write_checkpoint(folder, after_loop(1));
  write_checkpoint(folder, after_loop(2));
  const fs::path file = folder / "checkpoint" / "current";
  const std::string sound = read_file(file);
  for (std::size_t place = 0; place < sound.size(); ++place) {
    std::string changed = sound;
    changed[place] ^= 1;
    for (const std::string& damaged : {changed, sound.substr(0, place)}) {
      remove_file(file);
      write_file(file, damaged);
      const FoundCheckpoint found = read_checkpoint(folder, after_loop(1).identity);
      ASSERT_EQ(found.checkpoint.value().state.rows.size(), 1U) << place;
      ASSERT_THAT(found.warning, HasSubstr(file));
    }
  }
}

TEST_F(Folder, AKillBetweenTheTwoRenamesLeavesThePreviousCheckpoint) {
  write_checkpoint(folder, after_loop(1));
  rename_file(folder / "checkpoint" / "current", folder / "checkpoint" / "previous");
  const FoundCheckpoint found = read_checkpoint(folder, after_loop(1).identity);
  EXPECT_TRUE(found.checkpoint);
  EXPECT_EQ(found.warning, "");
}

TEST_F(Folder, AKeyThatWasChangedAddedOrDroppedIsNamed) {
  write_checkpoint(folder, after_loop(1));
  auto identity = after_loop(1).identity;
  const auto read = [&] { read_checkpoint(folder, identity); };
  identity.erase("Mesh/File");
  EXPECT_THAT(read, ThrowsMessage<InputError>(HasSubstr("Mesh/File")));
  identity["Definitions/a"] = "1";
  EXPECT_THAT(read, ThrowsMessage<InputError>(HasSubstr("Definitions/a")));
  identity["Transport/Source"] = "a";
  EXPECT_THAT(read, ThrowsMessage<InputError>(HasSubstr("Transport/Source")));
}

}  // namespace
}  // namespace slabflow::output
