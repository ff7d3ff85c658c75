"""Mesh files that hold less, more or something else than a whole Gmsh mesh."""

import re
import shlex
import subprocess
import unittest

from input_cases import TWO_SQUARES, InputTest, condition

SCRIPT = TWO_SQUARES + 'Physical Curve("outlet") = {3};\n'
OUTLET = condition("Flow", "outlet", "outflow")
FORMATS = (["-format", "msh41"], ["-format", "msh22"], ["-format", "msh41", "-bin"],
           ["-format", "msh22", "-bin"])


class GmshOptions(InputTest):
    def test_save_all_loses_the_names_in_format_2_only(self):
        mesh = self.gmsh(SCRIPT, "-save_all", "-format", "msh22")
        self.assertIn("without Mesh.SaveAll, or in format 4.1", self.refusal(mesh, OUTLET))
        self.assert_warns(self.check(mesh), "Mesh.SaveAll")
        self.assert_silent(self.gmsh(SCRIPT, "-save_all", "-format", "msh41"), OUTLET)

    def test_a_piece_is_not_taken_for_the_whole(self):
        for options in (*FORMATS, ["-part_ghosts"]):
            with self.subTest(options):
                self.gmsh(SCRIPT, "-part", "2", "-part_split", *options)
                for piece in ("mesh_1.msh", "mesh_2.msh"):
                    self.assertIn("only one piece", self.refusal({"Mesh/File": piece}))

    def test_all_partitions_in_one_file_are_the_whole(self):
        # The cut between the partitions must not count as faces of the group with the same number.
        script = TWO_SQUARES + 'Physical Curve("outlet", 9) = {3};\n'
        for options in FORMATS[:2]:
            self.assert_silent(self.gmsh(script, "-part", "3", *options, name="all_1.msh"), OUTLET)

    def test_periodic_pairs_are_not_dropped_in_silence(self):
        script = SCRIPT + "Periodic Curve{3} = {-6} Translate{2, 0, 0};\n"
        for options in FORMATS:
            mesh = self.gmsh(script, *options)
            file = self.scratch / "mesh.msh"
            # Not every version of Gmsh writes the pairs in format 2.2.
            if "msh22" in options and b"$Periodic" not in file.read_bytes():
                file.write_bytes(file.read_bytes() + b"$Periodic\n1\n1 3 6\n0\n$EndPeriodic\n")
            result = self.check(mesh)
            self.assertRegex(result.stdout, r"Note: .*\$Periodic")
            self.assertEqual(result.stderr, "")


class OtherFormats(InputTest):
    def follow_advice(self, message):
        """Runs the message's first Gmsh command, and returns the setting that reads its result."""
        words = shlex.split(re.search(r": (gmsh .*?)( ;|$)", message.strip()).group(1))
        subprocess.run(words, cwd=self.scratch, check=True, capture_output=True)
        return {"Mesh/File": words[-1]}

    def test_the_advised_command_converts_the_file(self):
        for file, options, name in (("a b.vtk", [], "VTK"), ("binary.vtk", ["-bin"], "VTK"),
                                    ("c.bdf", [], "Nastran"), ("d.mesh", [], "Medit"),
                                    ("e.unv", [], "I-DEAS")):
            with self.subTest(file):
                message = self.refusal(self.gmsh(SCRIPT, *options, name=file))
                self.assertIn(name, message)
                self.assertIn("8 coarse cells", self.check(self.follow_advice(message)).stdout)

    def test_the_advised_script_fills_a_surface(self):
        box = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3}; Mesh.MeshSizeMin = 3;\n'
        for options in ([], ["-bin"]):
            message = self.refusal(self.gmsh(box, *options, name="box.stl"))
            self.assertIn("an STL file", message)
            line = re.search(r"the line '(.*?)' to fill.geo", message).group(1)
            (self.scratch / "fill.geo").write_text(line + "\n", encoding="utf-8")
            result = self.check({"Dimension": 3}, self.follow_advice(message))
            self.assertIn("to (1, 2, 3)", result.stdout)

    def test_formats_that_gmsh_does_not_read_are_named(self):
        self.assertRegex(self.refusal(self.gmsh(SCRIPT, name="mesh.inp")), "an Abaqus file.*meshio")
        (self.scratch / "mesh.vtu").write_text('<?xml version="1.0"?>\n<VTKFile type="Grid">\n')
        self.assertRegex(self.refusal({"Mesh/File": "mesh.vtu"}), "a VTK XML file.*meshio")


if __name__ == "__main__":
    unittest.main()
