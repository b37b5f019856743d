"""One notation for a value, in cells, spreadsheets and the study file. It is parsed, never evaluated as code."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from app.core.tables.numbers import typed_number
from app.errors import InputError
from app.risk.uncertain.values import Exact, Judged, Random, Value, from_counts
from app.text import exact

Meaning = Literal["probability", "frequency", "amount"]

FORMS = {
    "beta": ("a", "b"),
    "gamma": ("shape", "rate"),
    "lognormal": ("median", "error factor"),
    "uniform": ("least", "most"),
    "tri": ("least", "likeliest", "most"),
    "trap": ("least", "likely from", "likely to", "most"),
    "interval": ("least", "most"),
}
_CALL = re.compile(r"([a-z]+)\s*\((.*)\)")
_COUNTS = re.compile(r"(\S+)\s+(?:of|in)\s+(\S+)")
_LARGEST = 1e15


def is_rest(text: str) -> bool:
    return text.strip().lower() == "rest"


@lru_cache(maxsize=32768)
def parse_value(text: str, meaning: Meaning, persons: float | None = 1.0) -> Value:
    """A percentage is a share of `persons`; with None it is refused."""
    text = text.strip().lower()
    if len(text) > 300:
        raise InputError("This is too long for a value. Shorten it.")
    *factors, core = re.split(r"[*×]", text)
    value = _core(core.strip(), meaning, persons)
    for factor in factors:
        value = value.scaled(_number(factor, 1.0))
    if not value.point <= _LARGEST:
        raise InputError("This value is too large. Check it.")
    top = value.point
    if isinstance(value, Judged):
        top = value.d
    elif isinstance(value, Random) and value.family == "uniform":
        top = value.q * value.factor
    if meaning == "probability" and top > 1 + 1e-12:
        raise InputError(f"A probability cannot pass 1, and “{text}” does. Correct it.")
    return value


def scaled_text(text: str, factor: float) -> str:
    return f"{exact(factor)} * {text}"


def _number(text: str, persons: float | None) -> float:
    value = typed_number(text.strip())
    if value < 0 or value > _LARGEST:
        raise InputError(f"“{text.strip()}” is out of range: a value lies from 0 to {_LARGEST:g}. Correct it.")
    if not text.strip().endswith("%"):
        return value
    if persons is None:
        raise InputError(
            "A percentage is a share of the persons on board. Give their number (--persons), or a plain amount."
        )
    return float(f"{value * persons:.12g}")


def _core(text: str, meaning: Meaning, persons: float | None) -> Value:
    if counts := _COUNTS.fullmatch(text):
        count, size = (_whole(part) for part in counts.groups())
        if size < 1e-6 or 0 < count < 1e-3 or meaning == "amount" or (count > size and meaning == "probability"):
            raise InputError(
                f"“{text}” is no {meaning}. Write so many of so many, like 32 of 62, for a probability or a rate."
            )
        return from_counts(count, size, meaning == "frequency")
    call = _CALL.fullmatch(text)
    if not call:
        if re.search(r"[a-df-z(]", text.replace("usd", "").replace("eur", "")):
            raise InputError(
                f"“{text}” is not a value. Write it like 0.14, 14%, 32 of 62, beta(11, 10.3) or tri(0, 0.1, 0.3)."
            )
        return Exact(_number(text, persons))
    name = call[1]
    if name not in FORMS:
        raise InputError(f"There is no “{name}”. Choose from {', '.join(FORMS)}.")
    parts = arguments(name, call[2])
    if len(parts) != len(FORMS[name]):
        raise InputError(f"Write it as {name}({', '.join(FORMS[name])}).")
    return _form(name, [_number(part, persons) for part in parts])


def arguments(name: str, inside: str) -> list[str]:
    """Beside decimal commas, they are told apart by a semicolon, or a comma and a space."""
    parts = inside.split(";" if ";" in inside else ",")
    return parts if len(parts) == len(FORMS[name]) else inside.split(", ")


def _whole(text: str) -> float:
    """A count's comma can only group thousands."""
    return _number(text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text, None)


def _form(name: str, numbers: list[float]) -> Value:
    if name in ("beta", "gamma"):
        if min(numbers) < 1e-6:
            raise InputError(f"Both numbers of {name} must be above 0. Correct them.")
        return Random("beta" if name == "beta" else "gamma", *numbers[:2])  # type: ignore[arg-type]
    if name == "lognormal":
        if numbers[0] <= 0 or not 1 <= numbers[1] <= 1e4:
            raise InputError("The median must be above 0, and the error factor from 1 to 10,000. Correct them.")
        return Random("lognormal", numbers[0], numbers[1])
    if numbers != sorted(numbers):
        raise InputError(f"The numbers must ascend: {name}({', '.join(FORMS[name])}).")
    if name == "uniform":
        return Random("uniform", numbers[0], numbers[1])
    a, b, c, d = (
        numbers[index] for index in {"tri": (0, 1, 1, 2), "trap": (0, 1, 2, 3), "interval": (0, 0, 1, 1)}[name]
    )
    return Judged(a, b, c, d) if a < d else Exact(a)
