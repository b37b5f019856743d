"""Tables on the clipboard, as Excel writes and reads them."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtGui import QGuiApplication

from app.inert import inert, restored


def copy_rows(rows: Iterable[Iterable[str]]) -> str:
    """A cell with a line break stays one cell, and none becomes a formula. Returns the text that was copied."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        [inert(cell.replace("\r\n", "\n").replace("\r", "\n")) for cell in row] for row in rows
    )
    QGuiApplication.clipboard().setText(text.getvalue())
    return text.getvalue()


def clipboard_rows() -> list[list[str]]:
    text = QGuiApplication.clipboard().text().rstrip("\r\n")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[restored(cell) for cell in row] for row in rows]
