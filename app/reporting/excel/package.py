"""Opening and saving an XlsxWriter workbook, so that a failure leaves nothing behind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from traceback import clear_frames
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from app.reporting.excel.cell_formats import DEFAULT_FONT
from app.reporting.excel.cell_writer import CellWriter
from app.reporting.excel.streaming import StreamedCells

STREAMED_FROM = 20_000  # Rows. XlsxWriter keeps fewer in memory, where more would take hundreds of megabytes.


@contextmanager
def new_workbook(
    path: Path, rows: int, with_results: bool, rows_done: Callable[[int], None]
) -> Iterator[tuple[Any, CellWriter | StreamedCells]]:
    """A workbook that is saved if the block ends well, and what writes its cells."""
    # XlsxWriter would leave a file of its own open on failure, and Windows then cannot remove it.
    packed = BytesIO()
    book = Workbook(packed, {"default_format_properties": DEFAULT_FONT, "use_zip64": True, "in_memory": True})
    book.set_properties({"author": "KeelRisk"})
    if rows < STREAMED_FROM:
        yield book, CellWriter(book, with_results, rows_done)
        _close(book)
        path.write_bytes(packed.getvalue())
    else:
        with TemporaryFile(prefix="keelrisk-") as store:
            yield book, (cells := StreamedCells(book, store, with_results, rows_done))
            cells.finish()
            _close(book)
            cells.save(packed, path)


def _close(book: Any) -> None:
    try:
        book.close()
    except FileCreateError as error:
        cause = error.args[0]  # The system's own error, from which the plain message is made.
        clear_frames(cause.__traceback__)  # Frees the half-made zip now: later, closing it would fail aloud.
        raise cause from None
