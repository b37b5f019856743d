"""Where a German writes 250.000 for a quarter of a million, it must not pass for 250."""

import re

from PySide6.QtCore import QLocale

from app.errors import InputError

_GROUPED = re.compile(r"(?<![\w.,])([1-9]\d{0,2})([.,])(\d{3})(?![\w%]|[.,]\d)")
_VALUE = re.compile(r"[\d\s.,;%*×+-]*([a-z]+\s*\(.*\))?|\S+\s+(of|in)\s+\S+", re.IGNORECASE)


def _two_ways(found: re.Match[str]) -> InputError:
    return InputError(f"“{found[0]}” can be read in two ways. Write {found[1]}{found[3]} or {found[1]}.{found[3]}0.")


def refuse_grouped(text: str) -> None:
    """On a system whose decimal mark is a comma, refuses a value in which a point may group thousands."""
    if QLocale.system().decimalPoint() != "." and _VALUE.fullmatch(text):
        for found in _GROUPED.finditer(text):
            if found[2] == ".":
                raise _two_ways(found)


def ungrouped(text: str, whole: bool, persons: bool) -> str:
    """A setting's number. Where it is `whole`, or round and counts `persons`, three last digits are thousands."""
    if not (found := _GROUPED.fullmatch(text)):
        return text
    if whole or (persons and text.endswith("0")):
        return found[1] + found[3]
    if text.endswith("0") or QLocale.system().decimalPoint() != ".":
        raise _two_ways(found)
    return text
