"""Formats figures and tables, and puts them between a page's markers."""

import re
from pathlib import Path
from typing import Iterable, Mapping, Optional, Sequence

NOT_MEASURED = "not measured"


def figure(value: Optional[float], style: str) -> str:
    if value is None:
        return "–"
    return re.sub(r"e\+?(-?)0*(\d)", r"e\1\2", format(value, style))


def count(value: Optional[float]) -> str:
    return figure(value, ",.0f")


def small(value: Optional[float]) -> str:
    return figure(value, ".2e")


def plain(value: Optional[float]) -> str:
    """About three digits, without an exponent."""
    return count(value) if value is None or abs(value) >= 100 else figure(
        value, ".1f" if abs(value) >= 10 else ".2f")


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Short rows are filled with empty cells."""
    lines = ["| " + " | ".join([*row, *[""] * (len(heading) - len(row))]) + " |"
             for row in (heading, *rows)]
    if len(lines) == 1:
        return NOT_MEASURED.capitalize() + "."
    return "\n".join([lines[0], "|" + "---|" * len(heading), *lines[1:]])


def fill(page: Path, blocks: Mapping[str, str]) -> None:
    """Replaces what is between <!-- bench:NAME --> and <!-- /bench -->, for each NAME given."""
    def replace(match: re.Match[str]) -> str:
        name = match[1]
        if name not in blocks:
            return match[0]
        return f"<!-- bench:{name} -->\n{blocks[name]}\n<!-- /bench -->"

    page.write_text(re.sub(r"<!-- bench:(\S+) -->.*?<!-- /bench -->", replace,
                           page.read_text(encoding="utf-8"), flags=re.DOTALL), encoding="utf-8")
