"""Lets a worker have a report's pictures painted, which only the window's thread may do."""

from __future__ import annotations

from concurrent.futures import Future, wait

from PySide6.QtCore import QObject, Qt, Signal

from app.core.pages.page import Chart, Painter
from app.core.pages.sketch import Sketch
from app.progress import Progress


class Studio(QObject):
    _asked = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._asked.connect(self._paint, Qt.ConnectionType.QueuedConnection)

    def painter(self, progress: Progress) -> Painter:
        def paint(drawing: Chart | Sketch) -> bytes:
            answer: Future[bytes] = Future()
            self._asked.emit(drawing, answer)
            # The window may be closing, and waiting for this very job.
            while not wait([answer], timeout=0.05).done:
                progress(f"Drawing {drawing.title}", None)
            return answer.result()

        return paint

    def _paint(self, drawing: Chart | Sketch, answer: Future[bytes]) -> None:
        from widgets.plots.figure import picture  # It loads pyqtgraph.

        try:
            answer.set_result(picture(drawing))
        except Exception as error:  # The worker raises it, and its job tells the user.
            answer.set_exception(error)
