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

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from app import RESOURCES, __version__
from widgets import home
from widgets.jobs import fault_message
from widgets.runtime import prepare_for_threads
from widgets.window.theme import start_theme

if TYPE_CHECKING:
    from widgets.window.main_window import MainWindow

_log = logging.getLogger(__name__)


def start(path: Path | None = None) -> tuple[QApplication, MainWindow]:
    gc.disable()  # Loading makes no garbage, and collecting would take a tenth of its time.
    from widgets.warm_up import warm_up
    from widgets.window.main_window import MainWindow

    application = QApplication(["keelrisk"])
    application.setApplicationName("KeelRisk")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "keelrisk.png")))
    application.setStyle("Fusion")
    start_theme()
    with suppress(OSError):  # A locked-down profile must not keep the program from starting.
        home.folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(home.log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8")
        logging.basicConfig(handlers=[handler], format="%(asctime)s %(name)s %(message)s")
    prepare_for_threads(application)
    window = MainWindow()

    def unexpected(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        _log.error("Unexpected error", exc_info=(kind, error, trace))
        window.banner.say(fault_message(error))

    sys.excepthook = unexpected
    gc.freeze()
    if path:  # Its chart is wanted at once, so loading the library for it later would only freeze the window.
        importlib.import_module("widgets.plots.chart_view")
        window.open_path(path)
    window.show()
    warm_up(window.session.jobs)
    return application, window


def run_window(path: Path | None) -> int:
    application, window = start(path)
    status = application.exec()
    window.session.jobs.close()
    return status


def show_problem(problem: str) -> None:
    """Say why the program is about to end, where there is no console to say it in."""
    if QApplication.instance() is None:
        QApplication(["keelrisk"])  # PySide keeps it alive.
    box = QMessageBox(QMessageBox.Icon.Critical, "KeelRisk", problem)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setWindowIcon(QIcon(str(RESOURCES / "icons" / "keelrisk.png")))
    box.exec()
