"""What the benchmarks share. Each module has `run(folder)`, which yields Figures."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

from app import RESOURCES

ROOT = RESOURCES.parent
SPEED = ROOT.parent / "shared" / "speed"
FIRST_RELEASE = "879a9cb"
# A child starts with its parent's peak memory, so a small process has to stand between.
WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass
class Figure:
    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def is_met(self):
        return (self.at_least or -1) <= self.value <= (self.at_most or self.value)

    def __str__(self):
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}" if self.at_most else ""
        return f"| {self.what} | {self.value:.3g} | {target}{'' if self.is_met else ': **missed**'} | {self.detail} |"


def seconds(work, repeats=1):
    """The best of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*command, cwd=ROOT):
    """The seconds and peak megabytes of a whole process. Not on Windows."""
    elapsed, peak = subprocess.check_output([sys.executable, "-c", WATCHER, *command], cwd=cwd).split()
    return float(elapsed), float(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def keelrisk(*arguments, cwd=ROOT):
    return process(sys.executable, "main.py", *map(str, arguments), cwd=cwd)


def first_release(folder):
    """A checkout to measure against. It needs the project's git history."""
    (checkout := folder / "release").mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x", "-C", checkout], input=archive, check=True)
    keelrisk("--version", cwd=checkout)  # A user's second start has its bytecode.
    return checkout


def start_off_screen(folder):
    """For the processes that follow."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # A user's second start has its bytecode.
    os.environ.update(QT_QPA_PLATFORM="offscreen", KEELRISK_HOME=str(folder))


def window_lines(folder, *arguments):
    """What a Python process with a window prints."""
    start_off_screen(folder)
    return subprocess.check_output(
        [sys.executable, *arguments], cwd=ROOT, text=True, stderr=subprocess.DEVNULL
    ).splitlines()
