"""What the benchmarks share. Each module has `run(folder)`, which yields Figures."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

from app import RESOURCES

ROOT = RESOURCES.parent


@dataclass
class Figure:
    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    def __str__(self):
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}" if self.at_most else ""
        met = (self.at_least or -1) <= self.value <= (self.at_most or self.value)
        return f"| {self.what} | {self.value:.3g} | {target}{'' if met else ': **missed**'} | {self.detail} |"


def seconds(work, repeats=1):
    """The best of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*command):
    """The seconds and peak megabytes of a whole process. Not on Windows."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def keelrisk(*arguments):
    return process(sys.executable, "main.py", *map(str, arguments))
