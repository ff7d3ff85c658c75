"""What a run reports of a known solution is that solution."""

import re
import unittest
from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from common import PARABOLA, CaseTest


def exact(x, y, t):
    return (1 + t) * (x**2 + y)


class Values(CaseTest):
    def test_goals(self):
        point = {"Goal/Type": "point", "Goal/Point": "0.3; 0.5"}
        right = {"Mesh/Boundaries/right": "x > 0.99", "Goal/Boundary": "right"}
        for settings, expected in [
                ({}, 2 * 5 / 6),
                ({"Goal/Type": "integral", "Goal/Weight": "t"}, 14 / 3 * 5 / 6),
                (point, exact(0.3, 0.5, 1)),
                ({**point, "Goal/When": "final"}, exact(0.3, 0.5, 2)),
                # u v.n = t (1 + t) y (1 + y), and du/dn = 2 (1 + t).
                ({**right, "Goal/Type": "outflow"}, 14 / 3 * 5 / 6 - 8),
                # The shear stress is t.
                ({**right, "Goal/Type": "force", "Goal/Direction": "0; 1"}, -1)]:
            with self.subTest(settings):
                summary = self.solve(PARABOLA, settings).summary
                self.assertAlmostEqual(summary["goal"], expected, delta=1e-8)
                self.assertAlmostEqual(summary["error"], 0, delta=1e-8)
                self.assertAlmostEqual(summary["estimate"], 0, delta=1e-8)

    def test_history_and_probes(self):
        result = self.solve(PARABOLA, {"Output/Probes": "0.3; 0.9, 0.5; 0.5, 1; 0"})
        rows = result.table("history.csv")
        self.assertEqual([row["t"] for row in rows], [0, 0.5, 1, 1.5, 2])
        for row in rows:
            t = row["t"]
            expected = {"mass": (1 + t) * 5 / 6, "minimum": 0, "maximum": exact(1, 1, t),
                        "probe_1": exact(0.3, 0.9, t), "probe_2": exact(0.5, 0.5, t),
                        "probe_3": exact(1, 0, t)}
            for name, value in expected.items():
                self.assertAlmostEqual(row[name], value, delta=1e-8, msg=f"{name} at {t}")
        self.assertAlmostEqual(result.summary["maximum"], 6, delta=1e-8)
        self.assertLess(result.summary["mass_defect"], 1e-8)

    def test_fields_at_chosen_times(self):
        result = self.solve(PARABOLA, {"Output/Fields": "last", "Output/Times": "0, 0.7, 2"})
        files = list(ElementTree.parse(result.folder / "transport.pvd").iter("DataSet"))
        self.assertEqual([float(file.get("timestep")) for file in files], [0, 0.7, 2])
        for file in files:
            t = float(file.get("timestep"))
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(result.folder / file.get("file")))
            reader.Update()
            grid = reader.GetOutput()
            self.assertEqual(grid.GetNumberOfCells(), 16)
            fields = grid.GetPointData()
            for node in range(grid.GetNumberOfPoints()):
                x, y, _ = grid.GetPoint(node)
                self.assertAlmostEqual(fields.GetArray("concentration").GetValue(node),
                                       exact(x, y, t), delta=1e-6)
                self.assertAlmostEqual(fields.GetArray("velocity").GetComponent(node, 0), t * y,
                                       delta=1e-6)

    def test_a_nan_that_the_input_checks_miss_names_its_key_place_and_time(self):
        hole = "sqrt((x - 0.31)^2 + (y - 0.57)^2 + (t - 1.3)^2 - 1e-4)"
        result = self.solve(PARABOLA, {"Transport/Source": hole, "Transport/Initial refinements": 5,
                                       "Transport/Initial slabs": 20}, status=1)
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assertRegex(result.stderr, "Transport/Source gives NaN")
        numbers = re.findall(r"\d+\.\d+", result.stderr.partition("NaN")[2])
        for number, centre in zip(numbers, (0.31, 0.57, 1.3), strict=True):
            self.assertAlmostEqual(float(number), centre, delta=0.011)
        self.assertEqual(result.summary["status"], "failed")


if __name__ == "__main__":
    unittest.main()
