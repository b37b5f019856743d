"""A script's arguments, as a user would have typed them."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from pathlib import Path

import numpy as np

from app.core.items.item import ItemType
from app.errors import InputError
from app.text import exact

Value = float | str  # A number, or text in the notation of values.
FileName = str | os.PathLike[str]


def as_number(value: object) -> float | None:
    """None for what is no number. True is none either, though Python would count it as 1."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        return None
    if isinstance(value, int) and abs(value) > 1e308:
        return math.inf if value > 0 else -math.inf
    # Through its digits, or else 0.1 in single precision would become 0.10000000149.
    return float(str(value)) if isinstance(value, np.float32 | np.float16) else float(value)


def typed(value: object, name: str) -> str:
    if isinstance(value, str) and value.strip():
        return value.strip()
    if (amount := as_number(value)) is None or not math.isfinite(amount):
        raise InputError(f"“{name}” cannot be {value!r}. Give a finite number, or text such as “tri(1, 2, 4)”.")
    return exact(amount)


def with_amounts(item: ItemType, amounts: dict[str, Value | None]) -> ItemType:
    """By the paths of its number fields. Text is a formula, and None leaves a field as it is."""
    for path, value in amounts.items():
        if value is not None:
            text = typed(value, item.explain(path).label)
            item = item.with_formula(path, text if isinstance(value, str) else "")
            item = item if isinstance(value, str) else item.put(path, float(text))
    return item


def several(names: object) -> list[str]:
    """One name is not taken for a list of its letters."""
    every = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    return [str(name) if (amount := as_number(name)) is None else f"{amount:.15g}" for name in every]


def path_of(name: FileName) -> Path:
    return Path(name).expanduser()
