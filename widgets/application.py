"""Starts Qt, the log and the window."""

from __future__ import annotations

import gc
import importlib
import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from app import RESOURCES, __version__
from widgets import home
from widgets.jobs import collect_in_this_thread, fault_message
from widgets.window.theme import apply_theme, saved_theme

if TYPE_CHECKING:
    from widgets.window.main_window import MainWindow

_WARM_UP_MS = 150
_log = logging.getLogger(__name__)


def start(path: Path | None = None) -> tuple[QApplication, MainWindow]:
    gc.disable()  # Loading makes no garbage, and collecting would take a tenth of its time.
    from widgets.window.main_window import MainWindow

    application = QApplication(["keelrisk"])
    application.setApplicationName("KeelRisk")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "keelrisk.png")))
    application.setStyle("Fusion")
    apply_theme(saved_theme())
    with suppress(OSError):  # A locked-down profile must not keep the program from starting.
        home.folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(home.log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8")
        logging.basicConfig(handlers=[handler], format="%(asctime)s %(name)s %(message)s")
    # Each call from Qt into Python waits this long for a busy worker, and one repaint makes hundreds.
    sys.setswitchinterval(0.0002)
    window = MainWindow()

    def unexpected(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        _log.error("Unexpected error", exc_info=(kind, error, trace))
        window.banner.say(fault_message(error))

    sys.excepthook = unexpected
    collect_in_this_thread(application)
    window.show()
    # Once the window is there, and while the user is still reading it.
    QTimer.singleShot(_WARM_UP_MS, window, _warm_up)
    if path:
        window.open_path(path)
    return application, window


def _warm_up() -> None:
    """Loading a compiled library holds up every thread, which would otherwise be felt during the first job."""
    from app.study.study import Study

    for module in ("widgets.plots.chart_view", "scipy.special"):
        importlib.import_module(module)
    Study()
    gc.freeze()


def run_window(path: Path | None) -> int:
    application, window = start(path)
    status = application.exec()
    window.session.jobs.close()
    return status
