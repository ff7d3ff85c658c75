"""The relative links of the README and the manual lead to files and headings that exist."""

import re
import unittest

from runner import ROOT

README = ROOT / "README.md"
MANUAL = sorted((ROOT / "doc").glob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def links(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub names them."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.+)", prose(page), re.M)}


class Links(unittest.TestCase):
    def test_they_resolve(self):
        for page in [README, *MANUAL]:
            for file, anchor in links(page):
                with self.subTest(page=page.name, file=file.name, anchor=anchor):
                    self.assertTrue(file.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(file))

    def test_the_readme_lists_every_page(self):
        self.assertEqual(set(MANUAL) - {file for file, _ in links(README)}, set())


if __name__ == "__main__":
    unittest.main()
