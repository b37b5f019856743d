"""Loads the libraries of the first chart while the user reads the Start page, without holding up the window."""

import gc
import importlib
from collections.abc import Iterator

from PySide6 import QtCore, QtGui, QtWidgets

from app.progress import Progress
from app.study.study import Study
from widgets.jobs import JobRunner

# These make no QObject as they load, so a worker may load them.
_LIBRARIES = ("pyqtgraph", "scipy.special", "pint")
_DELAY_MS = 150
_CLASSES_A_TURN = 40


def warm_up(jobs: JobRunner) -> None:
    turns = _turns(jobs)
    timer = QtCore.QTimer(jobs, interval=_DELAY_MS)

    def turn() -> None:
        timer.setInterval(0)
        if not next(turns, False):
            timer.stop()

    timer.timeout.connect(turn)
    timer.start()


def _turns(jobs: JobRunner) -> Iterator[bool]:
    # PySide builds a class when it is first named, and pyqtgraph names them all. That belongs in Qt's own thread.
    for module in (QtCore, QtGui, QtWidgets):
        for count, name in enumerate(dir(module)):
            getattr(module, name)
            if count % _CLASSES_A_TURN == 0:
                yield True
    for name in ("QtSvg", "QtOpenGL", "QtOpenGLWidgets", "QtTest"):
        importlib.import_module(f"PySide6.{name}")
        yield True
    jobs.start("warm-up", _load, _loaded, quiet=True)


def _load(progress: Progress) -> None:
    for name in _LIBRARIES:
        progress("Loading", None)
        importlib.import_module(name)
    Study()  # Builds every kind's schema.


def _loaded(_: None) -> None:
    importlib.import_module("widgets.plots.chart_view")
    gc.freeze()  # What has been loaded is never garbage, and need not be looked through again.
