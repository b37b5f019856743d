"""A sketch as a picture on a sheet: under its title, in rows of its own, and whole on one printed page."""

import math
from io import BytesIO
from typing import Any

from xlsxwriter.image import Image

from app.core.pages.page import Painter
from app.core.pages.sketch import PAGE_WIDTH, Sketch, Text
from app.reporting.excel.cells import clean
from app.reporting.excel.sheet import PIXEL, TALLEST_ROW, Picture, Sheet, SheetCell, SheetRow

_MARGIN = 4  # In pixels, on each side.
_SHARE_OF_WIDTH = 0.97  # Programs differ on the width of a column.
_ROW = TALLEST_ROW / 8  # Excel scrolls by whole rows, so tall ones would make the picture jump.
_LONGEST_TITLE, _LONGEST_DESCRIPTION = 300, 1000
_SCREEN_DPI = 96


def add_picture(sheet: Sheet, sketch: Sketch) -> None:
    sheet.gap()
    title = sheet.fitted([SheetCell(clean(sketch.title, _LONGEST_TITLE), "heading", span=len(sheet.widths))], True)
    title.unbreakable = True
    sheet.append(title)
    # Every sheet prints one page wide, so a wider sheet needs a larger picture for letters of the same size.
    across = (_SHARE_OF_WIDTH * sheet.points_wide / PIXEL - _MARGIN) / max(sketch.width, PAGE_WIDTH)
    down = ((sheet.page_height - title.height) / PIXEL - 3 * _MARGIN) / max(sketch.height, 1)
    scale = min(across, down)
    sheet.pictures.append(Picture(sketch, sheet.next_row, scale, _description(sketch)))
    rest = (math.ceil(sketch.height * scale) + 2 * _MARGIN) * PIXEL
    while rest > 0:
        sheet.append(SheetRow((), min(rest, _ROW), keep_with_next=rest > _ROW, unbreakable=rest > _ROW))
        rest -= _ROW


def add_note_for_picture(sheet: Sheet, sketch: Sketch) -> None:
    sheet.heading(sketch.title)
    sheet.paragraph("This drawing is left out. A report that is exported from KeelRisk's window has it.", "note")


def insert_picture(target: Any, picture: Picture, painter: Painter) -> None:
    image = Image(BytesIO(painter(picture.sketch)))
    # XlsxWriter sizes a picture by the resolution that its file states, which depends on the painter's screen.
    options = {
        "x_scale": picture.scale * picture.sketch.width / image.width * image.x_dpi / _SCREEN_DPI,
        "y_scale": picture.scale * picture.sketch.height / image.height * image.y_dpi / _SCREEN_DPI,
        "x_offset": _MARGIN,
        "y_offset": _MARGIN,
        "description": picture.description,
    }
    target.insert_image(picture.row - 1, 0, image, options)


def _description(sketch: Sketch) -> str:
    """The alternative text, which a screen reader speaks."""
    words = "; ".join(shape.text for shape in sketch.shapes if isinstance(shape, Text) and shape.text.strip())
    return clean(f"Drawing: {sketch.title}." + (f" It reads: {words}" if words else ""), _LONGEST_DESCRIPTION)
