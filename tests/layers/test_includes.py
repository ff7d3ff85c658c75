"""A folder includes only itself, those before it in SLABFLOW_LAYERS, and the public headers."""

import os
import re
import unittest

from runner import ROOT

LAYERS = os.environ["SLABFLOW_LAYERS"].split(",")
HEADERS = ROOT / "include" / "slabflow"
PUBLIC = {"slabflow/slabflow.h", "slabflow/custom_goal.h"}


def project_includes(text):
    names = re.findall(r'^\s*#\s*include\s*["<]([^">]+)[">]', text, re.MULTILINE)
    return [name for name in names if name.startswith(("slabflow/", "../"))]


def forbidden_includes(layer, text):
    allowed = tuple(f"slabflow/{name}/" for name in LAYERS[:LAYERS.index(layer) + 1])
    return [name for name in project_includes(text)
            if name not in PUBLIC and (not name.startswith(allowed) or ".." in name)]


class Includes(unittest.TestCase):
    def test_every_folder_is_a_layer(self):
        for top in (ROOT / "src", HEADERS):
            self.assertEqual({path.name for path in top.iterdir() if path.is_dir()}, set(LAYERS))

    def test_includes_go_one_way(self):
        for layer in LAYERS:
            files = [*(ROOT / "src" / layer).rglob("*.cpp"), *(ROOT / "src" / layer).rglob("*.h"),
                     *(HEADERS / layer).rglob("*.h")]
            self.assertTrue(files, layer)
            for file in files:
                with self.subTest(file=str(file.relative_to(ROOT))):
                    self.assertEqual(forbidden_includes(layer, file.read_text("utf-8")), [])

    def test_epetra_and_ml_stay_behind_one_file(self):
        trilinos = re.compile(r"#\s*include\s*<(Epetra|ml_|Amesos|Ifpack|deal.II/lac/trilinos)")
        files = [*(ROOT / "src").rglob("*.cpp"), *(ROOT / "src").rglob("*.h"),
                 *HEADERS.rglob("*.h")]
        users = [file for file in files if trilinos.search(file.read_text("utf-8"))]
        self.assertEqual(users, [ROOT / "src" / "algebra" / "trilinos.cpp"])

    def test_public_headers_include_no_private_one(self):
        self.assertEqual({f"slabflow/{path.name}" for path in HEADERS.glob("*.h")}, PUBLIC)
        for path in HEADERS.glob("*.h"):
            self.assertLessEqual(set(project_includes(path.read_text("utf-8"))), PUBLIC)

    def test_an_include_the_wrong_way_is_found(self):
        later, earlier = f"slabflow/{LAYERS[2]}/a.h", f"slabflow/{LAYERS[0]}/b.h"
        text = f'#include "{later}"\n#include "{earlier}"\n#include "../c.h"\n'
        self.assertEqual(forbidden_includes(LAYERS[1], text), [later, "../c.h"])


if __name__ == "__main__":
    unittest.main()
