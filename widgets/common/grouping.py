"""Where a German writes 250.000 for a quarter of a million, it must not pass for 250."""

import re

from PySide6.QtCore import QLocale

from app.core.values.syntax import UNCLEAR
from app.errors import InputError

_GROUPED = re.compile(r"(?<![\w.,])([1-9]\d{0,2})([.,])(\d{3})(?![\d%eE]|[.,]\d)")
_VALUE = re.compile(r"[\d\s.,;%*×+-]*([a-z]+\s*\(.*\))?|\S+\s+(of|in)\s+\S+", re.IGNORECASE)


def _two_ways(match: re.Match[str]) -> InputError:
    return InputError(f"“{match[0]}” can be read in two ways. Write {match[1]}{match[3]} or {match[1]}.{match[3]}0.")


def _decimal_comma() -> bool:
    return QLocale.system().decimalPoint() != "."


def refuse_grouped(text: str, is_value: bool = False) -> None:
    """On a system whose decimal mark is a comma, refuses a number that Excel there would read in another way.

    Unless the text `is_value`, it is checked only if it looks like one.
    """
    if _decimal_comma() and (is_value or _VALUE.fullmatch(text)):
        for match in _GROUPED.finditer(text):
            if match[2] == "." or match[3] == "000":
                raise _two_ways(match)


def marked_if_grouped(text: str) -> str:
    """For a cell of values. A number with two readings is kept, with a mark that stops its model until it is mended."""
    try:
        refuse_grouped(text, is_value=True)
    except InputError:
        return text if text.endswith(UNCLEAR) else text + UNCLEAR
    return text


def ungrouped(text: str, whole: bool, persons: bool) -> str:
    """A setting's number. Where it is `whole`, or round and counts `persons`, three last digits are thousands."""
    if not (match := _GROUPED.fullmatch(text)):
        return text
    if whole or (persons and text.endswith("0")) or (text.endswith(",000") and not _decimal_comma()):
        return match[1] + match[3]
    if text.endswith("0") or _decimal_comma():
        raise _two_ways(match)
    return text
