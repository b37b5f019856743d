"""Each figure comes from a process of its own, off screen."""

import os
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.measure import ROOT, Figure, process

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


def stalls(folder):
    """Prints the longest time for which each job kept the window from answering."""
    from PySide6.QtCore import QEventLoop, QTimer

    from tests.support.paths import EXAMPLES
    from widgets.application import start

    _, window = start()
    session = window.session

    def watch(name, act):
        loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]
        timer.timeout.connect(
            lambda: (ticks.append(time.perf_counter()), session.jobs.busy or len(ticks) < 30 or loop.quit())
        )
        timer.start()
        act()
        loop.exec()
        if name:
            print(f"{name}\t{max(b - a for a, b in zip(ticks, ticks[1:], strict=False))}", flush=True)  # noqa: RUF007

    def change(kind, **values):
        item = next(one for one in session.study.items if one.kind == kind)
        session.edit_item("Change", item.id, lambda old: old.changed(**values))
        session.compute(long_work=True)

    time.sleep(0.3)
    watch("the warm-up just after the start", lambda: None)
    watch("opening an example", lambda: window.open_path(EXAMPLES / "ropax-fit.keelrisk"))
    watch("a fit and its bootstrap", lambda: change("fit", resamples=100, cap=7000))
    watch("reading 100,000 rows", lambda: window.open_path(folder / "large.xlsx"))
    watch("their curve", window.importer.finish)
    watch("saving them", lambda: window.files.save_to(folder / "large.keelrisk"))
    watch("", lambda: window.open_path(EXAMPLES / "assessment.keelrisk"))
    watch("a million draws", lambda: change("tree", samples=1_000_000))
    watch("a report", lambda: window.files.export(folder / "report.xlsx"))
    session.jobs.close()


def walk(folder):
    """Prints the resident megabytes after each part of a long random walk. Linux only."""
    import gc

    from PySide6.QtWidgets import QApplication

    from tests.support.user import User
    from tests.support.walk import Walk

    class Waiter:
        def waitUntil(self, done, timeout):
            while not done():
                application.processEvents()
                time.sleep(0.002)

    application = QApplication([])
    gc.disable()
    sys.setswitchinterval(0.0002)
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))
    walker = Walk(User(Waiter()), folder, 3)
    for _ in range(6):
        walker.run(500)
        walker.settle()
        gc.collect()
        print(int(Path("/proc/self/statm").read_text().split()[1]) / 256, flush=True)
    walker.user.quit()


def run(folder):
    from tests.benchmarks.bench_import import write_casualties

    def lines(part):
        return subprocess.check_output(
            [sys.executable, "-m", __name__, part, folder], cwd=ROOT, text=True, stderr=subprocess.DEVNULL
        ).splitlines()

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # A user's second start has its bytecode.
    os.environ.update(QT_QPA_PLATFORM="offscreen", KEELRISK_HOME=str(folder))
    bare, ours = (min(process(sys.executable, "-c", code)[0] for _ in range(5)) for code in (BARE, OURS))
    yield Figure(
        "Start of the window: times a bare PySide6 and pyqtgraph one",
        ours / bare,
        at_most=1.5,
        detail=f"{ours:.2f} s against {bare:.2f} s",
    )
    write_casualties(folder / "large.xlsx", 100_000)
    for name, longest in (line.split("\t") for line in lines("stalls")):
        yield Figure(f"Longest stall during {name}: seconds", float(longest), at_most=0.1)
    if sys.platform == "linux":
        sizes = [float(line) for line in lines("walk")]
        yield Figure(
            "A random walk: memory after 3,000 steps over that after 1,000",
            sizes[-1] / sizes[1],
            at_most=1.2,
            detail=f"{sizes[-1]:.0f} MB",
        )


if __name__ == "__main__":
    {"stalls": stalls, "walk": walk}[sys.argv[1]](Path(sys.argv[2]))
