"""What a spreadsheet's number format says of the number in a cell, such as that 0.2 stands for 20%."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

PERCENT = "0%"
BUILT_IN = dict.fromkeys((9, 10, 67, 68), PERCENT)  # By their ids. The last two are those of Thai Excel.
SHOWN_NUMBER = re.compile(r"([.,]?\d+(?:[.,]\d+|[\s'’]\d{3}(?!\d))*)(?:[eE]([+-]?\d{1,3}))?")
# A text in quotes, an escaped character, a currency, something else in brackets, padding, or one character.
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|(\[[^\]]*\]|[_*].)|(General|[Ee][+-]|.)', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d*\.?\d+)\]")
_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "ne"}
_THREE_DECIMALS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


class Display(NamedTuple):
    """A number is shown multiplied by the factor, with the label beside it.

    The factor is 100 for a percentage, and 0.001 for a format that shows thousands.
    """

    factor: float = 1.0
    label: str = ""


class _Section(NamedTuple):
    """A format has up to four, with semicolons between them."""

    display: Display | None  # None if it shows no number, but a date or a text.
    condition: tuple[Callable[[float, float], bool], float] | None


@lru_cache(maxsize=4096)
def _sections(code: str) -> list[_Section]:
    parts: list[list[tuple[str, ...]]] = [[]]
    for token in _TOKEN.findall(code[:255] or "General"):
        if token[-1] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return list(map(_section, parts))


def _section(tokens: list[tuple[str, ...]]) -> _Section:
    signs, label, condition = "", "", None
    for *texts, other, sign in tokens:
        signs += "0" if sign.lower() in ("general", "#", "?") else sign
        label += " " if sign[1:] or sign in tuple("0#?.,%") else "".join(texts) + sign
        if match := _CONDITION.fullmatch(other):
            condition = getattr(operator, _COMPARISONS[match[1]]), float(match[2])
    if "0" not in signs or ":" in signs:
        return _Section(None, condition)
    thousands = sum(map(len, re.findall(r"(?<=[0.]),+(?![,0])", signs)))
    factor = 100.0 if "%" in signs else 1000.0**-thousands
    return _Section(Display(factor, " ".join(label.split()).strip("+- ")), condition)


def display_of(code: str, value: float) -> Display | None:
    """How a format shows a value. None if not as a number. A negative number has the unit of a positive one."""
    for display, condition in _sections(code):
        if not condition or condition[0](value, condition[1]):
            return display
    return Display()


def is_telling(code: str) -> bool:
    """Whether a format can do more to a number than round it."""
    return any(section.display not in (None, Display()) for section in _sections(code))


def rounds_to(value: float, shown: re.Match[str]) -> bool:
    """Whether a value, without its sign, rounds to a `SHOWN_NUMBER`, whichever mark that has for its decimals."""
    digits, decimals = re.sub(r"\D", "", shown[1]), re.search(r"(?<=[.,])\d+$|$", shown[1])
    steps = (float(f"1e{int(shown[2] or 0) - places}") for places in (0, len(decimals[0]) if decimals else 0))
    return any(abs(abs(value) - float(digits) * step) <= 0.5 * step + 1e-14 * abs(value) for step in steps)


def format_showing(value: float, text: str) -> str:
    """A format that shows a value as this text, for a file that holds the text beside the value."""
    if shown := SHOWN_NUMBER.search(text):
        if "%" in text and rounds_to(100 * value, shown) and not rounds_to(value, shown):
            return PERCENT
        for commas in range(4):
            if rounds_to(value / 1000**commas, shown):
                return f'"{text[: shown.start()]}"0{"," * commas}"{text[shown.end() :]}"'
    return ""


def in_full(value: float) -> str:
    """With the 15 digits that a spreadsheet keeps. 12.345 gains a 0, so that nobody can take it for 12,345."""
    text = f"{value:.15g}"
    return f"{text}0" if _THREE_DECIMALS.fullmatch(text) else text
