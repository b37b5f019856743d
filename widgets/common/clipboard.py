"""Tables on the clipboard, as Excel writes and reads them."""

import csv
import io
from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from app.inert import inert, restored

EXCEL_XML = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
MAY_BE_ROUNDED = (
    "The numbers were pasted as the spreadsheet shows them, so they may be rounded. "
    "For their full values, show more decimals before you copy, or import the file."
)


class _Pastes(QObject):
    rounded = Signal()  # A spreadsheet gave only the numbers that it shows.


pastes = _Pastes()


class LinePastes(QObject):
    """A spreadsheet's cell that is pasted into any line of text brings its full value too."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._watch)

    def _watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit):
            focused.installEventFilter(self)

    def eventFilter(self, line: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.matches(QKeySequence.StandardKey.Paste)
            and isinstance(line, QLineEdit)
            and not line.isReadOnly()
            and (text := clipboard_reader()()) != QGuiApplication.clipboard().text()
        ):
            line.insert(text.strip())
            return True
        return False


def copy_rows(rows: Iterable[Iterable[str]]) -> str:
    """A cell with a line break stays one cell, and none becomes a formula. Returns the text that was copied."""
    text = _text_of([inert(cell.replace("\r\n", "\n").replace("\r", "\n")) for cell in row] for row in rows)
    QGuiApplication.clipboard().setText(text)
    return text


def clipboard_reader() -> Callable[[], str]:
    """Takes what the clipboard holds now. Any thread can then read it as text, with the numbers in full."""
    held = QGuiApplication.clipboard().mimeData()
    text, excel_xml = (held.text(), bytes(held.data(EXCEL_XML).data())) if held else ("", b"")
    page = held.html() if held and not excel_xml else ""

    def read() -> str:
        if not excel_xml and not page:
            return text
        from app.importing.hidden_decimals import restore_decimals  # Not at start-up: it loads the parser of XML.

        rows = _rows_of(text)
        if restore_decimals(rows, excel_xml, page):
            pastes.rounded.emit()
        return text if rows == _rows_of(text) else _text_of(rows)

    return read


def clipboard_rows() -> list[list[str]]:
    return [[restored(cell) for cell in row] for row in _rows_of(clipboard_reader()())]


def _text_of(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _rows_of(text: str) -> list[list[str]]:
    text = text.rstrip("\r\n")
    try:
        return list(csv.reader(io.StringIO(text, newline=None), "excel-tab", strict=True))
    except csv.Error:
        return [line.split("\t") for line in text.splitlines()]
