"""Reads the fields back with VTK, and checks them between the nodes, where their order matters."""

import itertools
import random
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkCommonDataModel import vtkGenericCell
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

import closed_form

CASES = list(itertools.product((2, 3), (1, 2, 3, 4)))
TIMES = {"transport": [2 / 3, 4 / 3, 2], "flow": [1, 2]}
# The box's edges along the reference directions.
EDGES = ((1, 0, 0), (0.2, 0.8, 0), (0, 0.1, 0.5))


def read_grid(file):
    is_parallel = file.suffix == ".pvtu"
    reader = vtkXMLPUnstructuredGridReader() if is_parallel else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def interpolate(grid, cell, weights, name):
    array = grid.GetPointData().GetArray(name)
    return [sum(weight * array.GetComponent(cell.GetPointId(node), component)
                for node, weight in enumerate(weights))
            for component in range(array.GetNumberOfComponents())]


class ReadBack(unittest.TestCase):
    def assert_close(self, values, expected):
        self.assertEqual(len(values), len(expected))
        for value, wanted in zip(values, expected):
            # Single precision.
            self.assertAlmostEqual(value, wanted, delta=2e-5 * max(1, abs(wanted)))

    def check_cell(self, grid, index, part, time, dim, degree):
        """Returns the cell's share of the domain."""
        cell = vtkGenericCell()
        grid.GetCell(index, cell)
        corner = grid.GetPoint(cell.GetPointId(0))
        size = grid.GetPoint(cell.GetPointId(1))[0] - corner[0]
        inside = [self.random.random() if d < dim else 0 for d in range(3)]
        point = [0.0] * 3
        weights = [0.0] * (degree + 1) ** dim
        self.assertEqual(cell.GetNumberOfPoints(), len(weights))
        cell.EvaluateLocation(reference(0), inside, point, weights)
        self.assert_close(point, [corner[d] + size * sum(inside[e] * EDGES[e][d] for e in range(3))
                                  for d in range(3)])

        expected = {"velocity": closed_form.velocity(point, time)}
        signed = [closed_form.dual_or_pressure(point, time)]
        if part == "transport":
            expected["concentration"] = [closed_form.concentration_in_box(point, time, degree)]
        expected["dual" if part == "transport" else "pressure"] = signed
        for name, values in expected.items():
            self.assert_close(interpolate(grid, cell, weights, name), values)
        self.assert_close([grid.GetCellData().GetArray("indicator").GetValue(index)],
                          [corner[0] + 1.2 * size])
        return size ** dim

    def check_series(self, folder, part, dim, degree, suffix):
        steps = ElementTree.parse(folder / f"{part}.pvd").findall("Collection/DataSet")
        self.assertEqual([float(step.get("timestep")) for step in steps], TIMES[part])
        for step, time in zip(steps, TIMES[part]):
            file = folder / step.get("file")
            self.assertEqual(file.suffix, suffix)
            grid = read_grid(file)
            self.assertEqual(grid.GetFieldData().GetArray("TimeValue").GetValue(0), time)
            shares = [self.check_cell(grid, index, part, time, dim, degree)
                      for index in range(grid.GetNumberOfCells())]
            self.assertAlmostEqual(sum(shares), 1, delta=1e-6)

    def check_all(self, ranks, suffix):
        self.random = random.Random(1)
        with tempfile.TemporaryDirectory() as root:
            folders = {case: Path(root, "{}d-q{}".format(*case)) for case in CASES}
            closed_form.write_analytic(*(word for case, folder in folders.items()
                                         for word in ("fields", folder, "box", *case, 2, 3, 2)),
                                       ranks=ranks)
            for (case, folder), part in itertools.product(folders.items(), TIMES):
                with self.subTest(case=case, part=part):
                    self.check_series(folder, part, *case, suffix)

    def test_one_process(self):
        self.check_all(None, ".vtu")

    def test_three_ranks_of_which_one_has_no_cells(self):
        self.check_all(3, ".pvtu")


if __name__ == "__main__":
    unittest.main()
