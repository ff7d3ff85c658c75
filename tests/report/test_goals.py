"""Reads the reports of several goals, curves, fields and sensitivities in Chromium."""

import json
import shutil
import subprocess
import unittest

import closed_form
from folders import GOAL, write_run
from goal_folders import by, goal, write_goal_run, write_goal_sweep
from page_case import HOSTILE, PageCase
from runner import ENVIRONMENT, ROOT, command

PORT = goal("point", 0.5, 0.04, when="curve", time=0.8, relative_tolerance=0.1, error=-0.01)
FIELD = goal("field", 0.75, 0.00121, tolerance=0.002, error=0.0005)
GOALS = {
    "recovered": goal("outflow", 2, 0.003, sensitivities={
        "D": by(1e-8, 2e7, 1e5), "off": by(0, 1e9), "R": by(2.5, -1.2, -0.006), "k": by(4, 0.25)}),
    "port": PORT,
    "hot": goal("maximum", 351.237, 0.08, quantity="u + 273", time=1.5, place=[0.25, -1],
                tolerance=0.01),
    "lift": goal("force", 1e-9, 1e-6, tolerance=1e-5, sensitivities={"U": by(2, 3e-4)}),
    "ratio": goal("formula", 4, 0.3, quantity="recovered / port", error=0.5),
    "rate": goal("outflow", 0.125, None, when="final"),
    "picture": FIELD}
KEYS = {"Definitions/R": ["1", "2", "3"], "Transport/Degree": ["1", "2"]}


def make_reports(root):
    write_goal_run(root / "several", GOALS, status="limit", message="Maximum loops was reached")
    write_goal_run(root / "met", {"port": PORT, "picture": FIELD})
    write_goal_run(root / "curve", {"goal": PORT})
    write_goal_run(root / "first loop", {"goal": {**PORT, "error_bound": None, "met": False}},
                   loops=1, status="limit")
    write_goal_run(root / "field", {"goal": FIELD})
    write_goal_run(root / "final field", {"p": {**FIELD, "when": "final", "quantity": "p"}})
    write_goal_run(root / "extreme", {"goal": GOALS["hot"]}, status="limit")
    write_goal_run(root / "failed", {name: goal("mean", None, None, tolerance=1) for name in "ab"},
                   loops=0, slabs=0, status="failed", message="the disk is full")
    write_goal_run(root / "killed", GOALS)
    (root / "killed/summary.json").unlink()
    (root / "killed/curve-ratio.csv").write_text("the user's own\n")
    write_goal_run(root / "hostile", {"__proto__": PORT, "constructor": FIELD, HOSTILE: goal(
        "formula", 1, 0.1, quantity=HOSTILE, tolerance=0.2, sensitivities={HOSTILE: by(1, 1)})})
    write_goal_run(root / "long", {f"port_{i}": PORT for i in range(10)}, times=10_000)
    many = {f"g{i}": {**PORT, "sensitivities": {f"c{k}": by(1, k) for k in range(30)}}
            for i in range(150)}
    write_goal_run(root / "many", {**many, "last": GOALS["hot"]}, loops=25, times=100, slabs=2500,
                   probes=60, status="limit")

    write_run(root / "earlier")
    last = goal("mean", GOAL - 4e-4 * 0.42 ** 6, 2.2 * 4e-4 * 0.42 ** 6, relative_tolerance=0.01,
                error=4e-4 * 0.42 ** 6)
    write_run(root / "plain", goals={"goal": last})
    for name in ("run", "sweep"):
        shutil.copytree(ROOT / "tests/cli/released" / name, root / f"released {name}")

    write_goal_sweep(root / "sweep", KEYS, {"port": PORT, "ratio": GOALS["ratio"]})
    write_goal_sweep(root / "curve sweep", KEYS, {"goal": PORT})
    write_goal_sweep(root / "when sweep", {"goal port / when": ["curve", "final"]}, {"port": PORT})
    write_goal_sweep(root / "hostile sweep", KEYS, {HOSTILE: FIELD, "__proto__": FIELD})
    closed_form.write_analytic(
        *(word for name in ("several", "field", "final field", "earlier")
          for word in ("pictures", root / name, "ring", 2, 2, 6, 4, 2)),
        *(word for folder in root.iterdir() for word in ("report", folder)))
    subprocess.run(command("sweep", ROOT / "tests/report/column.prm", "--quiet", "--vary",
                           "Definitions/k=0.5|2", "--output", root / "solved"),
                   env=ENVIRONMENT, check=True)


class Goals(PageCase):
    make_reports = staticmethod(make_reports)

    def rows(self, selector):
        """Each row's cells, with " | " between the pieces of a cell."""
        return self.browser.evaluate(f"""[...document.querySelectorAll('{selector} tbody tr')].map(
            (row) => [...row.cells].map((cell) =>
              cell.innerText.trim().replace("\\n", " | ").replace(/\\s/g, " ")))""")

    def boxes(self, selector):
        return self.browser.evaluate(f"""[...document.querySelectorAll('{selector}')].map(
            (node) => node.getBoundingClientRect().toJSON())""")

    def accuracies(self):
        return dict(zip(self.texts(".picture h3"), self.texts(".picture .accuracy")))

    def test_the_table_has_every_goal(self):
        self.open("several")
        self.assertEqual(self.rows("#goals"), [
            ["recovered", "Amount that leaves", "2.0000 ± 0.0030", "", "", "", ""],
            ["port", "Concentration at a point, peak of the curve",
             "0.500 ± 0.040 | the bar holds at every time", "0.05 | 10 %", "met",
             "t = 0.8 | no error bar", "−0.01 | largest"],
            ["hot", "Maximum of u + 273 over space and time", "351.237 ± 0.080", "0.01", "not met",
             "t = 1.5, x = 0.25, y = −1 | no error bar", ""],
            ["lift", "Force on the boundary", "(0.0 ± 1.0)e−6", "1e−5", "met", "", ""],
            ["ratio", "Formula recovered / port", "4.00 ± 0.30", "", "", "",
             "0.5 | outside the bar"],
            ["rate", "Rate of outflow at the end time", "0.125000 | no error bar", "", "", "", ""],
            ["picture", "L² norm of the solution over space and time",
             "0.7500 ± 0.0013 | the bar bounds the error's L² norm", "2e−3", "met", "",
             "5e−4 | L² norm"]])

    def test_the_verdict_covers_all_goals(self):
        self.open("several")
        self.assertEqual(self.texts("#verdict"), ["Tolerance not met"])
        self.assertEqual(self.texts("#answer b"), ["port", "hot", "lift", "picture"])
        self.assertIn("3 of 4 tolerances met; 3 goals had none. Not met: hot.",
                      self.texts(".answer")[0])
        self.assertIn("The known error of ratio, 0.5, lies outside the error bar.",
                      self.texts(".message"))
        self.open("met")
        self.assertEqual(self.texts("#verdict"), ["Tolerances met"])

    def test_a_lone_goal_says_what_its_bar_covers(self):
        for name, answer, phrases, is_signed in [
                ("curve", "0.500 ± 0.040", ["(10 % of the peak). It holds at every time"], False),
                ("field", "0.7500 ± 0.0013", ["L² norm of the whole field's error"], False),
                ("extreme", "351.237 ± 0.080", ["above the tolerance", "t = 1.5, x = 0.25"], True)]:
            with self.subTest(name):
                self.open(name)
                self.assertEqual(self.texts("#answer"), [answer])
                for phrase in phrases:
                    self.assertIn(phrase, self.texts(".answer")[0].replace("\xa0", " "))
                self.assertEqual("Goal + estimate" in self.texts("dt"), is_signed)
                self.assertNotIn("known value", self.texts(".legend span"))

    def test_each_goal_has_its_own_convergence(self):
        self.open("several")
        self.assertEqual(self.texts("#convergence > .cards h3"),
                         ["Error bound over tolerance", "Shares of the estimate of port"])
        self.assertEqual(len(self.texts("details.goal")), len(GOALS))
        at_the_end = """(node) => {
            const line = node.querySelector(".curve");
            const { x, y } = line.getPointAtLength(line.getTotalLength());
            return [x, y];
          }"""
        self.assertEqual(self.hover("details.goal:nth-of-type(3) .chart + .chart .plot",
                                    at_the_end), "351.237 ± 0.080\nloop 6")
        self.assertEqual(self.hover("#convergence .plot", at_the_end),
                         "port: 0.8 times its tolerance\nloop 6")

    def test_a_curve_lies_in_its_band_and_its_bound_under_the_tolerance(self):
        self.open("curve")
        band, line = self.boxes("#curves .band path")
        bound_at_peak = 0.04 / (1 + 9 * 0.3 ** 2)
        self.assertAlmostEqual((line["top"] - band["top"]) / line["height"], bound_at_peak / 0.5,
                               delta=0.005)
        bound, tolerance = self.boxes("#curves .chart + .chart .curve")
        zero = self.boxes("#curves .baseline")[1]["top"]
        self.assertAlmostEqual((zero - bound["top"]) / (zero - tolerance["top"]), 0.8, delta=0.01)

        self.open("first loop")
        self.assertEqual(self.texts("#curves .note"), ["No error bar."])
        self.assertEqual(self.boxes("#curves .area"), [])

    def test_sensitivities_are_relative_and_sorted(self):
        self.open("several")
        self.assertEqual(self.rows("#sensitivities figure:first-of-type"), [
            ["R", "", "−1.5", "−1.2", "−6e−3 (0.5 %)", "2.5"],
            ["k", "", "0.5", "0.25", "", "4"],
            ["D", "", "0.1", "2e7", "1e5 (0.5 %)", "1e−8"],
            ["off", "the constant is zero", "", "1e9", "", "0"]])
        falls, rises = self.boxes("#sensitivities .bar")[:2]
        self.assertAlmostEqual(falls["right"], rises["left"], delta=0.5)
        self.assertAlmostEqual(falls["width"] / rises["width"], 3, delta=0.02)

    def test_sensitivities_are_not_divided_by_a_goal_that_may_be_zero(self):
        self.open("several")
        self.assertIn("may be zero", self.texts("#sensitivities figcaption")[1])
        self.assertEqual(self.rows("#sensitivities figure:last-of-type"),
                         [["U", "", "6e−4", "3e−4", "2"]])

    def test_what_has_no_error_bar_says_so(self):
        self.open("earlier")
        for title in ("Goal + estimate", "Minimum of u", "Maximum of u"):
            fact, = (text for text in self.texts(".facts div") if text.startswith(title))
            self.assertIn("no error bar", fact)
        for title in ("Mass", "Range of the concentration", "Probes"):
            caption, = (text for text in self.texts("figcaption") if text.startswith(title))
            self.assertIn("No error bar", caption)
        for title, accuracy in self.accuracies().items():
            self.assertEqual(accuracy, "" if "mesh" in title else "No error bar.")
        self.open("several")
        for caption in self.texts("#sensitivities figcaption"):
            self.assertIn("No error bar", caption)

    def test_a_picture_names_the_bound_of_its_field_goal(self):
        self.open("several")
        self.assertEqual(self.accuracies()["Concentration"],
                         "L² error at most 1.3e−3 over space and time, by the goal picture.")
        self.assertEqual(self.accuracies()["Pressure"], "No error bar.")

        self.open("final field")
        self.assertEqual(self.accuracies()["Pressure"], "No error bar before the end time.")
        self.browser.evaluate("""{ const slider = document.getElementById("time");
            slider.value = slider.max; slider.dispatchEvent(new Event("input")); }""")
        self.assertTrue(self.browser.wait_until("document.querySelector('[data-time=\"2\"]')"))
        self.assertEqual(self.accuracies()["Pressure"],
                         "L² error at most 1.3e−3 at the end time, by the goal p.")
        self.assertEqual(self.accuracies()["Concentration"], "No error bar.")

    def test_a_plain_goal_looks_the_same_in_every_release(self):
        pages = []
        for name in ("earlier", "plain"):
            self.open(name)
            pages.append(self.texts("section:not(#pictures)"))
            self.assertEqual(self.texts("#goals"), [])
        self.assertEqual(*pages)
        for name, answer in [("released run", "0.0772 ± 0.0017"),
                             ("released sweep", "0.1589 to 0.2431")]:
            self.open(name)
            self.assertEqual(self.texts("#answer"), [answer])

    def test_every_kind_of_run_is_legible_on_a_phone(self):
        for name, verdict, phrase in [
                ("several", "Tolerance not met", "7 goals, 4 shown here"),
                ("failed", "Failed", "No loop was finished"),
                ("killed", "Not finished", "port: Error bound over time"),
                ("long", "Tolerances met", "of 10,000 times; curve-port_9.csv has all"),
                ("many", "Tolerance not met", "150 of 151 tolerances met. Not met: last."),
                ("sweep", "1 run failed", "2 goals")]:
            with self.subTest(name):
                self.open(name, width=360)
                self.assertEqual(self.texts("#verdict"), [verdict])
                self.assertIn(phrase, self.texts("main")[0])
                self.assertTrue(all(box["right"] <= 360 for box in self.boxes(".wide td")))

    def test_the_goals_leave_room_for_the_pictures(self):
        self.assertLess((self.root / "long/report.html").stat().st_size, 0.5e6)
        self.assertLess((self.root / "many/report.html").stat().st_size, 5e6 - 3.3e6)

    def test_a_sweep_plots_each_goal_with_its_bars(self):
        self.open("sweep")
        self.assertEqual(self.texts("h3"), [f"{name} against {key}" for name in ("port", "ratio")
                                            for key in KEYS])
        self.assertEqual(self.texts("figcaption .note")[0],
                         "Concentration at a point, peak of the curve. Hollow marks: the run "
                         "stopped early. No error bar in 1 run.")
        self.assertEqual([row[4:6] for row in self.rows("details")[:4]], [
            ["0.500 ± 0.040", "4.00 ± 0.30"], ["", ""],
            ["1.50000 (no error bar)", "12.0000 (no error bar)"],
            ["2.000 ± 0.040", "16.00 ± 0.30"]])
        # Runs 0 and 4 of `ratio`: from 4 to 20, and with the bars from 3.7 to 20.3.
        line, bars = self.boxes(".chart:nth-child(3) .marks .curve")[:2]
        self.assertAlmostEqual(bars["height"] / line["height"], 16.6 / 16, delta=0.005)

    def test_a_sweep_says_what_a_goal_is_unless_that_is_varied(self):
        self.open("curve sweep")
        self.assertIn("peak of the curve", self.texts(".lead")[0])
        self.open("when sweep")
        self.assertEqual(self.texts("h3"), ["port against goal port / when"])
        self.assertNotIn("peak", self.texts("main")[0])

    def test_the_page_shows_what_the_program_wrote(self):
        goals = json.loads((self.root / "solved/run-0000/summary.json").read_text())["goals"]
        self.open("solved/run-0000")
        answers = [self.browser.evaluate(f"formatAnswer({one['goal']}, {one['error_bound']})")
                   for one in goals.values()]
        self.assertEqual([(row[0], row[2].split(" | ")[0]) for row in self.rows("#goals")],
                         list(zip(goals, answers)))
        self.assertEqual(self.texts("#verdict"), ["Tolerances met"])
        self.assertEqual(len(self.boxes("#curves .area")), 1)
        self.assertEqual(len(self.texts("details.goal .plot")), 2 * len(goals))
        self.assertEqual(self.texts("#sensitivities td.name"), ["D", "k", "extra"])
        self.assertIn("by the goal picture", self.accuracies()["Concentration"])

        self.open("solved")
        self.assertEqual(self.texts("h3"), [f"{name} against Definitions/k" for name in goals])
        self.assertEqual(self.rows("details")[0][3:8], answers)
        self.assertIn("peak of the curve", self.texts("figcaption")[0])

    def test_names_stay_text(self):
        for name, places in [("hostile", ["#answer b", "#goals .name", "#sensitivities .name"]),
                             ("hostile sweep", ["#answer b", "th"])]:
            self.open(name, width=360)
            for place in places:
                self.assertIn(HOSTILE, self.texts(place))
            self.assertIn("__proto__", self.texts("#answer b"))
            self.assertEqual(self.texts("img"), [])
            self.assertIsNone(self.browser.evaluate("window.ran"))


if __name__ == "__main__":
    unittest.main()
