#include "slabflow/support/resources.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>

#include "scratch_folder.h"

namespace slabflow::resources {
namespace {

class Cgroups : public testing::Test {
 protected:
  void join(const std::string& groups) const { root_.write("proc/self/cgroup", groups); }
  void set(const std::string& file, const std::string& value) const {
    root_.write("sys/fs/cgroup/" + file, value + "\n");
  }
  Limits limits() const { return cgroup_limits(root_.path); }

 private:
  test::ScratchFolder root_;
};

TEST_F(Cgroups, TheTightestOfAllLevelsHoldsInVersion2) {
  join("0::/slurm/job:7/step\n");
  set("slurm/cpu.max", "800000 100000");
  set("slurm/job:7/cpu.max", "75000 50000");
  set("slurm/job:7/step/cpu.max", "max 100000");
  set("slurm/job:7/memory.max", "4000000000");
  set("slurm/job:7/step/memory.max", "max");
  set("slurm/other/memory.max", "1000");
  EXPECT_EQ(limits().cores, 1.5);
  EXPECT_EQ(limits().bytes, 4e9);
  set("slurm/job:7/step/memory.high", "3000000000");
  EXPECT_EQ(limits().bytes, 3e9);
}

TEST_F(Cgroups, EachControllerHasItsOwnGroupInVersion1) {
  join("5:cpuset:/other\n4:memory:/job/step\n2:cpu,cpuacct:/job\n1:name=systemd:/\n0::/\n");
  set("cpu/job/cpu.cfs_quota_us", "300000");
  set("cpu/job/cpu.cfs_period_us", "100000");
  set("cpu/other/cpu.cfs_quota_us", "100000");
  set("cpu/other/cpu.cfs_period_us", "100000");
  set("memory/job/step/memory.limit_in_bytes", "536870912");
  EXPECT_EQ(limits().cores, 3);
  EXPECT_EQ(limits().bytes, 536870912);
}

TEST_F(Cgroups, AContainerFindsItsGroupAtTheMount) {
  join("4:memory:/docker/1f2e\n");
  set("memory/memory.limit_in_bytes", "2000000000");
  EXPECT_EQ(limits().bytes, 2e9);
}

TEST_F(Cgroups, MissingUnlimitedAndGarbledFilesSetNoLimit) {
  EXPECT_FALSE(limits().cores || limits().bytes);
  join("4:memory:/\n2:cpu:/\n0::/\nnonsense\n");
  set("cpu/cpu.cfs_quota_us", "-1");
  set("cpu/cpu.cfs_period_us", "100000");
  set("memory/memory.limit_in_bytes", "9223372036854771712");
  set("cpu.max", "100000 0");
  set("memory.max", "");
  EXPECT_FALSE(limits().cores || limits().bytes);
}

TEST(Resources, AQuotaIsRoundedUpAndAddsNoCores) {
  EXPECT_EQ(usable_cores({0.2, {}}), 1);
  EXPECT_EQ(usable_cores({1, {}}), 1);
  EXPECT_EQ(usable_cores({1.5, {}}), bound_cores() > 1 ? 2 : 1);
  EXPECT_EQ(usable_cores({1e12, {}}), bound_cores());
  EXPECT_EQ(usable_cores({}), bound_cores());
}

TEST(Resources, WorkAheadTakesAQuarterOfALimit) {
  EXPECT_EQ(spare_bytes({{}, 4e8}), 1e8);
  const double installed = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  EXPECT_EQ(spare_bytes({}), std::min(1.5e9, installed / 4));
  EXPECT_EQ(spare_bytes({{}, 1e15}), spare_bytes({}));
}

}  // namespace
}  // namespace slabflow::resources
