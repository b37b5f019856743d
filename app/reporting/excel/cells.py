"""What Excel accepts in a cell or as a sheet's name, and how much room it takes."""

import math
import re
import textwrap
import unicodedata
from functools import lru_cache

from app.core.pages.page import Style, Value

SMALL = 0.01  # Below this, numbers are in scientific notation.
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as the letter A.
_LOOKS_LIKE_CALL = re.compile(r"(?<=[A-Z])\(")  # XlsxWriter would rewrite FILTER( in a formula, even in a sheet's name.


def clean(text: str, limit: int = _LONGEST_TEXT) -> str:
    """Text that XML can hold, within `limit` as Excel counts it: in units of UTF-16."""
    text = _NOT_XML.sub("\ufffd", text)
    if 2 * len(text) > limit and len(units := text.encode("utf-16-le")) > 2 * limit:
        return units[: 2 * limit - 2].decode("utf-16-le", "ignore") + "…"
    return text


def stored(value: Value) -> Value:
    if isinstance(value, str):
        return clean(value) or None
    if value is None or math.isnan(value):
        return None
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    return float(value)


def number_format(value: Value, style: Style = "auto", among_small: bool = False) -> str:
    """The number format for a value. `among_small` keeps a column of frequencies in one notation."""
    if value is None or isinstance(value, str) or not math.isfinite(value):
        return "General"
    size = abs(value)
    if style == "year":
        return "0" if value == int(value) else "General"
    if style == "percent" and (size == 0 or 1e-4 <= size < 1e4):
        return "0.000%" if 0 < size < 0.01 else "0.0%"
    if style == "changing" and size < 1000 and size == round(size, 2):
        return "General"  # A format of whole numbers would show a 0.4 that is typed over a 2 as 0.
    if size >= 1e10 or 0 < size < (1 if among_small else SMALL):
        return "0.000E+00"
    if size >= 1000 or value == int(value) or (style == "money" and size >= 100):
        return "#,##0"
    return "0." + "0" * (3 - math.floor(math.log10(size)))


def text_width(text: str) -> float:
    """The width of a text in digits, which is Excel's unit for columns. It is generous, since fonts differ."""
    if text.isascii():
        return len(text) + 0.3 * sum(map(str.isupper, text))
    return sum(2.1 if unicodedata.east_asian_width(c) in "WF" else 1.3 if c.isupper() else 1.05 for c in text)


@lru_cache(maxsize=4096)  # Items of one kind share their labels and notes.
def line_count(text: str, width: float) -> int:
    """How many lines the text takes when wrapped in a cell of that width."""
    count = 0
    for line in text[:5000].split("\n"):  # More than that overfills the tallest row.
        needed = text_width(line)
        if needed <= width - 1:
            count += 1
        else:
            count += len(textwrap.wrap(line, max(1, int((width - 1) * len(line) / needed)))) or 1
    return count


class SheetNames:
    """Hands out legal names, none twice."""

    def __init__(self) -> None:
        self._taken = {"history"}  # Excel keeps this one for itself.

    def take(self, title: str) -> str:
        legal = clean(title).translate(str.maketrans("[]:*?/\\", "()-  --"))
        legal = _LOOKS_LIKE_CALL.sub(" (", legal)
        legal = " ".join(_LOOKS_ESCAPED.sub(" ", legal).split()).strip("' ") or "Sheet"
        name, count = clean(legal, _LONGEST_NAME), 1
        while name.casefold() in self._taken:
            count += 1
            suffix = f" ({count})"
            name = clean(legal, _LONGEST_NAME - len(suffix)) + suffix
        self._taken.add(name.casefold())
        return name


@lru_cache
def quoted(sheet: str) -> str:
    """A sheet's name as a formula or a link spells it."""
    return "'" + sheet.replace("'", "''") + "'"
