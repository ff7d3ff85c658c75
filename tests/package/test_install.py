"""An installation serves a project outside the checkout, through find_package(slabflow)."""

import math
import os
import shutil
import unittest
from pathlib import Path

from runner import ROOT, ProgramTest

CMAKE = os.environ["SLABFLOW_CMAKE"]
BUILD = os.environ["SLABFLOW_BUILD"]


class Installation(ProgramTest):
    def test_the_custom_goal_example_builds_and_meets_its_tolerance(self):
        self.finish(self.start([CMAKE, "--install", BUILD, "--prefix", self.scratch / "first"]))
        prefix = (self.scratch / "first").rename(self.scratch / "moved")

        headers = {str(path.relative_to(prefix / "include")) for path in prefix.rglob("*.h")
                   if "share" not in path.relative_to(prefix).parts}
        self.assertEqual(headers, {"slabflow/slabflow.h", "slabflow/custom_goal.h"})
        for file in prefix.rglob("*.cmake"):
            self.assertNotIn(str(ROOT), file.read_text(), file)

        project = Path(shutil.copytree(prefix / "share/slabflow/examples/custom_goal",
                                       self.scratch / "project"))
        configure = ["-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}"]
        if shutil.which("mold"):
            # GNU ld takes a minute to read deal.II's libraries.
            configure.append("-DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=mold")
        for arguments in (configure, ["--build", "build"]):
            self.finish(self.start([CMAKE, *arguments], cwd=project))
        summary = self.finish(self.start([project / "build/mean_square", "decay.prm"],
                                         project / "output/decay", cwd=project)).summary
        self.assertEqual((summary["status"], summary["goal_type"]), ("converged", "square"))
        self.assertLess(abs(summary["error"]), summary["tolerance"])

        text = (project / "decay.prm").read_text().replace("subsection Goal", "subsection Goal own")
        (project / "named.prm").write_text(text)
        beside = ["Goal formula/Type=integral", "Goal formula/Quantity=u^2",
                  "Goal course/Type=square", "Goal course/When=curve", "Goal own/Sensitivities=eps"]
        goals = self.finish(self.start(
            [project / "build/mean_square", "named.prm", *(f"--set={key}" for key in beside)],
            project / "output/named", cwd=project)).summary["goals"]
        self.assertLess(abs(goals["own"]["error"]), goals["own"]["error_bound"])
        self.assertAlmostEqual(goals["own"]["goal"], goals["formula"]["goal"], delta=1e-9)
        rate = 0.2 * math.pi**2
        self.assertAlmostEqual(goals["course"]["goal"], math.exp(-rate / 200) / 2,
                               delta=goals["course"]["error_bound"])
        self.assertAlmostEqual(goals["own"]["sensitivities"]["eps"]["value"],
                               10 * (math.exp(-rate) / 2 - goals["own"]["goal"]), delta=1e-3)

        plain = self.finish(self.start([prefix / "bin/slabflow", "decay.prm"], cwd=project), 2)
        self.assertIn("square", plain.stderr)


if __name__ == "__main__":
    unittest.main()
