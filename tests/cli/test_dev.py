"""./dev, in a copy of its own and with stand-ins for apt, sudo, cmake and the program."""

import shutil
import unittest

from runner import ROOT, ProgramTest

RECORD = 'echo "${0##*/} $*" >>"$CALLS"\n'
STAND_INS = {
    "apt-get": RECORD + 'for p; do [ "$p" != "$UNKNOWN" ] || exit 100; done',
    "sudo": RECORD,
    "cmake": RECORD,
    "ctest": RECORD,
    "id": 'echo "$USER_ID"\n',
    "dpkg-query": 'for p; do echo " $MISSING " | grep -qF -- " $p " || echo "installed $p"; done',
}
REAL_TOOLS = ["bash", "env", "dirname", "readlink", "grep", "sort", "awk", "nproc", "cat"]


class Dev(ProgramTest):
    def setUp(self):
        super().setUp()
        self.tools = self.scratch / "tools"
        self.tools.mkdir()
        (self.scratch / "build" / "CMakeFiles").mkdir(parents=True)
        shutil.copy(ROOT / "dev", self.scratch)
        scripts = {self.tools / name: text for name, text in STAND_INS.items()}
        for path, text in {**scripts, self.scratch / "build" / "slabflow": RECORD}.items():
            path.write_text("#!/bin/sh\n" + text)
            path.chmod(0o755)
        for name in REAL_TOOLS:
            (self.tools / name).symlink_to(shutil.which(name))

    def dev(self, *arguments, status=0, **variables):
        """Returns what was said, and the calls that were made."""
        calls = self.scratch / "calls"
        calls.write_text("")
        environment = {"PATH": str(self.tools), "CALLS": str(calls), "USER_ID": "0", **variables}
        process = self.start([self.scratch / "dev", *arguments], env=environment)
        return self.finish(process, status).stderr, calls.read_text()

    def test_run_solves_the_cone_and_installs_nothing_needlessly(self):
        _, calls = self.dev("run", MISSING="chromium")
        self.assertNotIn("apt-get", calls)
        self.assertIn("-DBUILD_TESTING=OFF", calls)
        self.assertIn(f"\nslabflow {self.scratch.resolve()}/input/cone.prm\n", calls)

    def test_run_passes_cases_and_options_on(self):
        _, calls = self.dev("run", "a.prm", "b.prm", "--quiet")
        self.assertTrue(calls.endswith("slabflow a.prm --quiet\nslabflow b.prm --quiet\n"), calls)
        self.assertTrue(self.dev("run", "--check")[1].endswith("cone.prm --check\n"))
        self.assertTrue(self.dev("run", "report", "out")[1].endswith("slabflow report out\n"))

    def test_missing_packages_are_named_and_installed_with_sudo_if_need_be(self):
        for user in ("0", "1000"):
            said, calls = self.dev("build", MISSING="mold libfmt-dev chromium", USER_ID=user)
            self.assertIn("installing libfmt-dev mold\n", said)
            self.assertIn("--no-install-recommends libfmt-dev mold\n", calls)
            self.assertEqual("sudo" in calls, user != "0")

    def test_the_tests_get_a_browser_where_apt_has_one_and_run_without_elsewhere(self):
        missing = "gmsh chromium chromium-sandbox"
        said, calls = self.dev("test", MISSING=missing)
        self.assertIn("installing chromium chromium-sandbox\n", said)
        self.assertIn("\nctest ", calls)

        said, calls = self.dev("test", MISSING=missing, UNKNOWN="chromium")
        self.assertIn("installing gmsh\n", said)
        self.assertIn("apt offers no chromium", said)
        self.assertIn("\nctest ", calls)

    def test_another_system_is_told_what_to_install(self):
        (self.tools / "apt-get").unlink()
        said, calls = self.dev("build", DEAL_II_DIR="/opt/deal.II")
        self.assertIn("libfmt-dev", said)
        self.assertIn("-DDEAL_II_DIR=/opt/deal.II", calls)

    def test_an_unknown_command_gets_the_usage(self):
        said, calls = self.dev("frobnicate", status=2)
        self.assertIn("Usage", said)
        self.assertEqual(calls, "")


if __name__ == "__main__":
    unittest.main()
