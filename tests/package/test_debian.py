"""The Debian package has what it should, and the program in it solves a case that it brings."""

import os
import shutil
import unittest

from runner import ProgramTest


@unittest.skipUnless(shutil.which("dpkg-shlibdeps") and "DEAL_II_DIR" not in os.environ,
                     "needs Debian's tools and Debian's deal.II")
class DebianPackage(ProgramTest):
    def field(self, package, name):
        return self.finish(self.start(["dpkg-deb", "--field", package, name])).stdout

    def test_the_unpacked_package_solves_a_case(self):
        settings = os.path.join(os.environ["SLABFLOW_BUILD"], "CPackConfig.cmake")
        self.finish(self.start([os.environ["SLABFLOW_CPACK"], "--config", settings, "-B", "made"]))
        [package] = (self.scratch / "made").glob("slabflow_*.deb")

        depends = self.field(package, "Depends")
        for name in ("libdeal.ii-", "libstdc++", "libopenmpi", "openmpi-bin", "libopenblas"):
            self.assertIn(name, depends)
        self.assertNotIn("-dev", depends)
        self.assertIn("the GPL", self.field(package, "Description"))

        self.finish(self.start(["dpkg", "-x", package, "unpacked"]))
        usr = self.scratch / "unpacked" / "usr"
        for name in ("man/man1/slabflow.1", "bash-completion/completions/slabflow",
                     "doc/slabflow/copyright", "doc/slabflow/doc/command-line.md",
                     "slabflow/examples/custom_goal/main.cpp"):
            self.assertTrue((usr / "share" / name).is_file(), name)

        words = [usr / "bin/slabflow", usr / "share/slabflow/input/column.prm"]
        result = self.finish(self.start(words, self.scratch / "output/column"))
        self.assertEqual(result.summary["status"], "converged")
        self.assertLess(abs(result.summary["error"]), result.summary["tolerance"])
        self.assertTrue((result.folder / "report.html").is_file())


if __name__ == "__main__":
    unittest.main()
