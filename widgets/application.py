"""Starts Qt, the log and the window."""

import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from app import RESOURCES, __version__
from widgets import home
from widgets.jobs import collect_in_this_thread, fault_message
from widgets.window.main_window import MainWindow
from widgets.window.theme import apply_theme, saved_theme

_log = logging.getLogger(__name__)


def start(path: Path | None = None) -> tuple[QApplication, MainWindow]:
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
    if path:
        window.open_path(path)
    return application, window


def run_window(path: Path | None) -> int:
    application, window = start(path)
    status = application.exec()
    window.session.jobs.close()
    return status
