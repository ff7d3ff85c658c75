"""The C++ in the manual compiles."""

import os
import re
import subprocess
import unittest

from runner import ROOT

# A snippet that includes nothing is a function of src/adapt.
IN_ADAPT = '#include "slabflow/adapt/strategy.h"\nnamespace slabflow::adapt {{\n{}}}\n'


class Snippets(unittest.TestCase):
    def test_they_compile(self):
        page = (ROOT / "doc" / "extending.md").read_text(encoding="utf-8")
        snippets = re.findall(r"^```cpp\n(.*?)^```", page, flags=re.M | re.S)
        self.assertTrue(snippets)
        compiler = os.environ.get("SLABFLOW_CXX", "c++")
        for snippet in snippets:
            result = subprocess.run(
                [compiler, "-std=c++17", "-fsyntax-only", f"-I{ROOT / 'include'}", "-xc++", "-"],
                input=snippet if "#include" in snippet else IN_ADAPT.format(snippet),
                capture_output=True, text=True)
            self.assertEqual(result.returncode, 0, result.stderr)


if __name__ == "__main__":
    unittest.main()
