"""The formats of cells. Each is made once, and shared by all the cells that look alike."""

from typing import Any

from app.core.pages.page import Colour
from app.core.pages.palette import tint
from app.reporting.excel.sheet import FONT_SIZE, FONT_SIZES, Look

# Every system has Arial, or a font of the same widths. Column widths count digits of the default font.
DEFAULT_FONT = {"font_name": "Arial", "font_size": FONT_SIZE}
_NAVY = "#1F3A5F"
_COLOURS: dict[Look, str] = {
    "title": _NAVY,
    "heading": _NAVY,
    "header": "#FFFFFF",
    "note": "#555555",
    "check": "#00604A",
    "link": "#0563C1",
    "error": "#B00020",
    "warning": "#8A5200",
}

# The look, the number format, whether it stands to the right, whether it has a rule below, and the fill.
FormatKey = tuple[Look, str, bool, bool, Colour | None]


class Formats(dict[FormatKey, Any]):
    def __init__(self, book: Any) -> None:
        super().__init__()
        self._book = book

    def __missing__(self, key: FormatKey) -> Any:
        look, digits, right, ruled, fill = key
        properties = {
            "font_size": FONT_SIZES.get(look, FONT_SIZE),
            "font_color": _COLOURS.get(look, "#000000"),
            "bold": look in ("title", "heading", "header"),
            "italic": look == "check",
            "underline": int(look == "link"),
            "align": "right" if right else "left",
            "valign": "vcenter",
            "text_wrap": True,
            "indent": int(ruled and not right),
            "num_format": digits,
        }
        if look == "header":
            properties |= {"bg_color": _NAVY, "right": 1, "right_color": "#FFFFFF"}
        elif fill is not None:
            properties |= {"bg_color": tint(fill), "border": 1, "border_color": "#FFFFFF"}
        elif ruled:
            properties |= {"bottom": 1, "bottom_color": "#DDDDDD"}
        self[key] = self._book.add_format(properties)
        return self[key]
