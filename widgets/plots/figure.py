"""A chart as a figure for a report: one size and light colours, whatever the window shows. GUI thread only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import shiboken6
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QApplication, QGraphicsScene

from app.core.pages.page import Chart
from app.core.pages.sketch import Sketch
from app.errors import InputError
from app.files import write_bytes
from widgets.plots.scene_export import check_suffix, png_bytes, scene_bytes, scene_image
from widgets.plots.sketching import SketchItem
from widgets.plots.theme import Theme

_PAGE = QRectF(0, 0, 900, 600)
_FONT_PIXELS = 14


def figure_bytes(chart: Chart, suffix: str, highlighted: str = "") -> bytes:
    """The curve of the `highlighted` item is bold and on top, as in the window."""
    check_suffix(suffix)
    with _scene(chart, highlighted) as scene:
        return scene_bytes(scene, _PAGE, suffix)


def sketch_bytes(sketch: Sketch, suffix: str) -> bytes:
    _report_font()
    scene = QGraphicsScene()
    try:
        scene.addItem(item := SketchItem(sketch))
        if suffix.lower() == ".png":
            return png_bytes(scene_image(scene, item.boundingRect()))
        return scene_bytes(scene, item.boundingRect(), suffix)
    finally:
        shiboken6.delete(scene)


def picture(drawing: Chart | Sketch) -> bytes:
    """For a report."""
    return figure_bytes(drawing, ".png") if isinstance(drawing, Chart) else sketch_bytes(drawing, ".png")


def save_figure(chart: Chart, path: Path) -> None:
    """Write the kind of file that the path's suffix names. Needs no display."""
    write_bytes(path, figure_bytes(chart, path.suffix))


def platform_for_figures(system: str) -> str:
    """On Windows, Qt's offscreen platform does not see the system's fonts, and the usual one needs no display."""
    return "windows" if system == "win32" else "offscreen"


def _report_font() -> QFont:
    if QApplication.instance() is None:
        QApplication(["keelrisk", "-platform", platform_for_figures(sys.platform)])  # PySide keeps it alive.
    font = QApplication.font()
    if not QFontMetrics(font).inFontUcs4(ord("N")):
        raise InputError("The figure was not drawn: no font was found, so every letter would be a box. Install a font.")
    font.setPixelSize(_FONT_PIXELS)
    return font


@contextmanager
def _scene(chart: Chart, highlighted: str) -> Iterator[QGraphicsScene]:
    from widgets.plots.canvas import Canvas  # Slow to load, and a workbook's pictures do without it.

    font = _report_font()
    canvas = Canvas(titled=True, legend_share=0.4)
    try:
        canvas.resize(_PAGE.size().toSize())
        canvas.restyle(Theme(), font)
        canvas.highlight(highlighted)
        canvas.draw(chart)
        yield canvas.scene()
    finally:
        # At once: the command line has no event loop, and the garbage collector may run in a worker thread.
        canvas.close()
        shiboken6.delete(canvas)
