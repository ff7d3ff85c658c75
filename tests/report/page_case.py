"""What the tests of the page share: a folder of reports, and a browser to read them with."""

import tempfile
import unittest
from pathlib import Path

from browser import Browser, find_browser

HOSTILE = '</script><img src=x onerror="window.ran=1"><!-- {{script}} "\' &amp; \\'


@unittest.skipUnless(find_browser(), "needs chromium or google-chrome")
class PageCase(unittest.TestCase):
    """A subclass has make_reports(root), which fills a folder for each report."""

    @classmethod
    def setUpClass(cls):
        cls.root, profile = (Path(cls.enterClassContext(
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True))) for _ in range(2))
        cls.make_reports(cls.root)
        cls.browser = Browser(profile)
        cls.addClassCleanup(cls.browser.close)

    def open(self, name, width=1280):
        file = self.root / name / "report.html"
        self.assertLess(file.stat().st_size, 5e6)
        self.browser.open(file, width)
        self.browser.evaluate(
            "document.querySelectorAll('details.goal').forEach((node) => node.open = true)")
        is_drawn = self.browser.wait_until(
            "!document.querySelector('.plot:empty, .gallery:not([data-time])')")
        self.assertEqual(self.browser.errors(), [])
        self.assertTrue(is_drawn)
        self.assertFalse(self.browser.evaluate(
            "/NaN|undefined|Infinity|null/.test(document.querySelector('main').innerHTML)"))
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), width)

    def texts(self, selector):
        return self.browser.evaluate(
            f"[...document.querySelectorAll('{selector}')].map((node) => node.textContent)")

    def hover(self, selector, place):
        """The tooltip at `place`, a function of the node and its box that gives [left, top]."""
        return self.browser.evaluate(f"""{{
            const node = document.querySelector('{selector}');
            const box = node.getBoundingClientRect();
            const [left, top] = ({place})(node, box);
            node.dispatchEvent(new PointerEvent(
              "pointermove", {{ clientX: box.left + left, clientY: box.top + top }}));
            document.getElementById("tooltip").textContent;
          }}""")
