"""Fields keep what single precision would round away."""

import unittest

from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

from common import CaseTest, loops


class Precision(CaseTest):
    def check(self, origin, level, ranks, types):
        case = self.scratch / "ramp.prm"
        case.write_text("subsection Flow\n  set Model = prescribed\nend\n")
        folder = self.solve(case, {
            **loops(1), "Output/Fields": "last", "Output/Times": 1,
            "Mesh/Arguments": f"{origin} : {origin + 1} : false", "Flow/Velocity": "0; 0.3",
            "Transport/Exact solution": f"{level} + 1e-3 * (x - {origin})",
            "Transport/Initial value": "exact", "Transport/Boundary default/Type": "value",
            "Transport/Boundary default/Value": "exact", "Solver/Type": "direct",
        }, ranks=ranks).folder
        reader = vtkXMLPUnstructuredGridReader() if ranks else vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(folder / "fields" / f"transport-0000.{'pvtu' if ranks else 'vtu'}"))
        reader.Update()
        grid = reader.GetOutput()
        values = grid.GetPointData().GetScalars()
        self.assertEqual((values.GetName(), grid.GetNumberOfPoints()), ("concentration", 16 * 9))
        self.assertEqual([array.GetDataTypeAsString()
                          for array in (grid.GetPoints().GetData(), values)], types)
        for node in range(grid.GetNumberOfPoints()):
            x = grid.GetPoint(node)[0] - origin
            self.assertAlmostEqual(values.GetValue(node), level + 1e-3 * x, delta=1e-8)
            self.assertAlmostEqual(grid.GetPointData().GetVectors().GetComponent(node, 1), 0.3)

    def test_an_ordinary_case_has_single_precision(self):
        self.check(0.1, 0, None, ["float", "float"])

    def test_a_small_variation_on_a_site_in_map_coordinates(self):
        for ranks in (None, 2):
            self.check(500000.1, 300, ranks, ["double", "double"])


if __name__ == "__main__":
    unittest.main()
