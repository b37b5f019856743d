"""The start of the window, and its memory. Each figure comes from a process of its own, off screen."""

import os
import sys
import time
from pathlib import Path

from tests.benchmarks.measure import Figure, process, start_off_screen, window_lines

BARE = """
import os, pyqtgraph
from PySide6.QtWidgets import QApplication, QMainWindow
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget()); window.show(); application.processEvents(); os._exit(0)
"""
OURS = (
    "import os; from widgets.application import start; application, window = start(); application.processEvents(); "
    "os._exit(0)"
)


def walk(folder):
    """Prints the resident megabytes after each part of a long random walk. Linux only."""
    import gc

    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from tests.support.user import User
    from tests.support.walk import Walk
    from widgets.runtime import prepare_for_threads

    class Waiter:
        def __getattr__(self, name):
            return getattr(QTest, name)  # The keys and the mouse, as pytest-qt has them.

        def waitUntil(self, done, timeout):
            while not done():
                application.processEvents()
                time.sleep(0.002)

    application = QApplication([])
    prepare_for_threads(application)
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))
    walker = Walk(User(Waiter()), folder, 3)
    for _ in range(6):
        walker.run(500)
        walker.settle()
        gc.collect()
        print(int(Path("/proc/self/statm").read_text().split()[1]) / 256, flush=True)
    walker.user.quit()


def run(folder):
    start_off_screen(folder)
    # In turns, so that a busy spell slows both alike.
    rounds = [[process(sys.executable, "-c", code)[0] for code in (BARE, OURS)] for _ in range(7)]
    bare, ours = map(min, zip(*rounds, strict=True))
    yield Figure(
        "Start of the window: times a bare PySide6 and pyqtgraph one",
        ours / bare,
        at_most=1.5,
        detail=f"{ours:.2f} s against {bare:.2f} s",
    )
    if sys.platform == "linux":
        sizes = [float(line) for line in window_lines(folder, "-m", __name__, folder)]
        yield Figure(
            "A random walk: memory after 3,000 steps over that after 1,000",
            sizes[-1] / sizes[1],
            at_most=1.2,
            detail=f"{sizes[-1]:.0f} MB",
        )


if __name__ == "__main__":
    walk(Path(sys.argv[1]))
