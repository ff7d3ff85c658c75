"""Runs a program, and measures its wall time, CPU time and peak memory."""

import os
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence

GRACE_SECONDS = 5


class Failure(Exception):
    """A measurement could not be made."""


@dataclass(frozen=True)
class Usage:
    exit_status: int
    seconds: float
    cpu_seconds: float
    memory_mb: float
    was_stopped: bool


def measure(command: Sequence[str], log: Path, cap: Optional[float] = None) -> Usage:
    """Runs the command in the log's folder, and stops it after cap seconds."""
    with log.open("w") as output:
        start = time.perf_counter()
        try:
            child = subprocess.Popen(command, cwd=log.parent, stdin=subprocess.DEVNULL,
                                     stdout=output, stderr=subprocess.STDOUT)
        except OSError as error:
            raise Failure(f"cannot start {command[0]}: {error.strerror}") from error
    timers = [] if cap is None else [threading.Timer(cap, child.terminate),
                                     threading.Timer(cap + GRACE_SECONDS, child.kill)]
    for timer in timers:
        timer.start()
    try:
        _, status, resources = os.wait4(child.pid, 0)
    except KeyboardInterrupt:
        child.terminate()
        raise
    finally:
        for timer in timers:
            timer.cancel()
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    return Usage(child.returncode, seconds, resources.ru_utime + resources.ru_stime,
                 resources.ru_maxrss / 1024, cap is not None and seconds >= cap)
