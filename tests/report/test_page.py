"""Opens reports in Chromium, and looks at them as a reader would."""

import json
import math
import unittest

import closed_form
from folders import write_run, write_sweep
from page_case import HOSTILE, PageCase

ESTIMATES = ("eta_space", "eta_time", "eta_flow", "estimate", "error_bound", "effectivity")
TRANSPORT = ("transport_slabs", "transport_max_cells", "transport_unknowns")
RINGS = ("cells", "pixels", "slice", "ranks")


def make_reports(root):
    for name in RINGS:
        write_run(root / name)
    write_run(root / "hostile", status="failed", case=HOSTILE, goal_type=HOSTILE, message=HOSTILE)
    write_run(root / "empty", loops=0, slabs=0, status="failed", message="the disk is full")
    write_run(root / "stopped", loops=3, status="limit", message="Maximum loops was reached")
    write_run(root / "no estimate", without=ESTIMATES, status="completed", relative_tolerance=0)
    write_run(root / "flow", slabs=0, without=(*ESTIMATES, *TRANSPORT, "goal", "error"),
              status="completed", goal_type="none", relative_tolerance=0)
    write_run(root / "killed")
    (root / "killed/summary.json").unlink()
    write_run(root / "huge", loops=40, slabs=2500, probes=300)
    write_sweep(root / "sweep", {
        "Transport/Diffusion": ["1e-2", "1e-3", "1e-4", "1e-6"],
        "Adaptivity/Strategy": ["automatic", "uniform", "fixed fractions"]})
    write_sweep(root / "hostile sweep", {HOSTILE: [HOSTILE, "b"], "c": ["1", "2"]}, case=HOSTILE)
    write_sweep(root / "huge sweep", {key: [str(i) for i in range(17)] for key in "abc"})

    closed_form.write_analytic("pictures", root / "ranks", "ring", 2, 3, 16, 4, 2, ranks=3)
    closed_form.write_analytic(
        "pictures", root / "cells", "ring", 2, 3, 16, 4, 2,
        "pictures", root / "pixels", "ring", 2, 2, 70, 4, 2,
        "pictures", root / "slice", "ring", 3, 4, 10, 4, 0,
        "pictures", root / "flow", "strip", 2, 2, 8, 0, 4,
        "pictures", root / "huge", "ring", 2, 3, 36, 2500, 500,
        *(word for folder in root.iterdir() for word in ("report", folder)))


class Page(PageCase):
    make_reports = staticmethod(make_reports)

    def hover_on_ring(self, canvas, x, y):
        return self.hover(f"#{canvas}",
                          f"(_, box) => [box.width * {(1 + x) / 2}, box.height * {(1 - y) / 2}]")

    def test_the_answer_comes_first(self):
        self.open("cells")
        self.assertEqual(self.texts("#answer"), ["(1.0549 ± 0.0049) × 10−3"])
        self.assertEqual(self.texts("#verdict"), ["Tolerance met"])
        self.assertEqual(len(self.texts(".plot svg")), 8)
        self.assertIn("error bound: 1.552e−4\nloop 2", self.hover(".plot", """(node) => {
            const { x, y } = node.querySelector(".curve").getPointAtLength(0);
            return [x, y];
          }"""))

    def test_an_error_bar_is_never_rounded_down(self):
        self.open("empty")
        for value, bound, text in [
                (0.25, 0.00121, "0.2500 ± 0.0013"), (-3.14159, 0.1, "−3.14 ± 0.10"),
                (123456, 2500, "(1.235 ± 0.025)e5"), (-1e-9, 0.5, "0.00 ± 0.50"),
                (2e-7, None, "2.00000e−7"), (0, 0, "0.00000 ± 0.00000")]:
            self.assertEqual(self.browser.evaluate(f"formatAnswer({value}, {json.dumps(bound)})"),
                             text)

    def test_axes_hold_constant_and_extreme_values(self):
        self.open("empty")
        for values in ([0], [5, 5], [1, 1 + 1e-11], [-3e-200, 1e-200], [1e15, 3e15], [0.02, 0.021]):
            for log in {False, min(values) > 0}:
                shares, labels = self.browser.evaluate(f"""{{
                    const axis = makeAxis({json.dumps({"log": log})}, {values}, 200, 36);
                    [{values}.map(axis.share), axis.ticks.map((tick) => tick.label)];
                  }}""")
                self.assertTrue(all(-0.01 < share < 1.01 for share in shares), (values, shares))
                self.assertGreaterEqual(len(labels), 2)
                self.assertEqual(len(set(labels)), len(labels), labels)
                self.assertLessEqual(max(map(len, labels)), 10, labels)

    def test_pictures_show_the_field_and_follow_the_slider(self):
        picture = "document.getElementById('transport-concentration').toDataURL()"
        for name in RINGS:
            with self.subTest(name):
                self.open(name)
                before = self.browser.evaluate(picture)
                self.browser.evaluate("""{ const slider = document.getElementById("time");
                    slider.value = 1; slider.dispatchEvent(new Event("input")); }""")
                self.assertTrue(
                    self.browser.wait_until("document.querySelector('[data-time=\"0.5\"]')"))
                self.assertNotEqual(self.browser.evaluate(picture), before)
                for radius, angle in [(0.7, 1.885), (0.55, 1.6), (0.97, 2), (0.43, 2.3), (0.8, 5)]:
                    point = (radius * math.cos(angle), radius * math.sin(angle))
                    for canvas, exact in (("concentration", closed_form.concentration_in_ring),
                                          ("dual", closed_form.dual_or_pressure)):
                        tooltip = self.hover_on_ring(f"transport-{canvas}", *point)
                        value = float(tooltip.split("≈")[1].split()[0].replace("−", "-"))
                        self.assertAlmostEqual(value, exact(point, 0.5), delta=0.025)
                for outside in [(0, 0), (0.26, 0.26), (-0.73, 0.73)]:
                    self.assertEqual(self.hover_on_ring("transport-mesh", *outside), "")
                is_sliced = "A slice at z = 0.25" in self.texts("#pictures")[0]
                self.assertEqual(is_sliced, name == "slice")

    def test_a_spike_does_not_take_the_colour_scale_of_a_pressure(self):
        self.open("cells")
        scale = """{{
            const ramp = Uint8ClampedArray.from({{ length: 1000 }}, (_, pixel) => pixel % 20);
            ramp[0] = 255;
            const sheet = {{ layers: [{{ minimum: 0, maximum: 255 }}] }};
            const raster = {{ planes: [ramp.map(() => 1), ramp] }};
            const {{ low, high }} = layerSubject("flow", "{}", 0).scale([sheet], raster);
            [low, high].map(Math.round) }}"""
        self.assertEqual(self.browser.evaluate(scale.format("pressure")), [0, 19])
        self.assertEqual(self.browser.evaluate(scale.format("concentration")), [0, 255])

    def test_every_kind_of_run_is_legible_on_a_phone(self):
        for name, verdict, phrase in [
                ("empty", "Failed", "the disk is full"),
                ("stopped", "Tolerance not met", "above the tolerance"),
                ("no estimate", "Completed", "accuracy of this value is unknown"),
                ("flow", "Completed", "y is stretched 5 times"),
                ("killed", "Not finished", "1.0549"),
                ("huge", "Tolerance met", "250 of 300"),
                ("huge sweep", "1 run failed", "4,910 of 4,913 runs")]:
            with self.subTest(name):
                self.open(name, width=360)
                self.assertEqual(self.texts("#verdict"), [verdict])
                self.assertIn(phrase, self.texts("main")[0])

    def test_a_sweep_has_a_chart_a_key(self):
        self.open("sweep")
        self.assertEqual(self.texts("h3"), ["Mean concentration against Transport/Diffusion",
                                            "Mean concentration against Adaptivity/Strategy"])
        self.assertIn("Adaptivity/Strategy = uniform", self.texts(".legend span"))
        self.assertEqual(len(self.texts(".plot .crosses")), 2)
        self.assertEqual(self.texts(".chart:first-child text[text-anchor=end]"),
                         ["1.0e−3", "1.5e−3", "2.0e−3", "2.5e−3"])
        self.assertIn("the solver broke down", self.texts("tr.bad")[0])

    def test_hostile_text_stays_text(self):
        for name, place in [("hostile", ".message"), ("hostile sweep", "td.text")]:
            self.open(name, width=360)
            self.assertIn(HOSTILE, self.texts("h1")[0])
            self.assertIn(HOSTILE, self.texts(place))
            self.assertEqual(self.texts("img"), [])
            self.assertIsNone(self.browser.evaluate("window.ran"))


if __name__ == "__main__":
    unittest.main()
