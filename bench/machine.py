"""Names the hardware that a figure was measured on."""

import os
import platform
import re
from pathlib import Path


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (f"{len(os.sched_getaffinity(0))} cores ({model[1] if model else platform.machine()}) "
            f"with {memory:.0f} GiB")
