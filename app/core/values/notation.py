"""One notation for a value, in cells, spreadsheets and the study file. It is parsed, never evaluated as code."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from app.core.tables.numbers import readings, typed_number
from app.core.units.conversion import size_of
from app.core.units.reader import is_money, read_unit
from app.errors import InputError
from app.risk.uncertain.values import Exact, Judged, Random, Value, from_counts
from app.text import name_key, number

Meaning = Literal["probability", "frequency", "amount", "number"]  # Only a number can be negative.

FORMS = {
    "beta": ("a", "b"),
    "gamma": ("shape", "rate"),
    "lognormal": ("median", "error factor"),
    "uniform": ("least", "most"),
    "normal": ("mean", "standard deviation"),
    "histogram": ("least", "upper edge", "weight", "upper edge", "weight", "…"),
    "tri": ("least", "likeliest", "most"),
    "trap": ("least", "likely from", "likely to", "most"),
    "interval": ("least", "most"),
}
_CALL = re.compile(r"([a-z]+)\s*\((.*)\)")
_COUNTS = re.compile(r"(\S+)\s+(?:of|in)\s+(\S+)")
_NUMBER_END = re.compile(r"[\d)\]%](?![\d.,])|\d\s*(?:k|thousand|million)(?=\s)", re.IGNORECASE)
# After a slash only a year or an hour is a unit, since 1/months may well divide by a parameter.
_TYPED_UNIT = re.compile(
    r"(?!(?:x|of|in)\b)(?:[^\W\d]|[$€£¥‰°])(?:[\w $€£¥⁻]|(?<=\w)[/-](?=\w)|(?<=\w)\^-?(?=\d)|(?<=\d)[.,](?=\d))*"
    r"|/\s*(?:ship.)?(?:y|yr|year|h|hr|hour)s?"
)
_CURRENCY = re.compile(r"US\$|USD|EUR|GBP|[$€£¥]")
_MULTIPLE = re.compile(r"(.*\d)\s*(k|thousand|million)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
LARGEST = 1e15
NO_PERSONS = "A percentage is a share of the persons on board. Give their number, or a plain amount."


class Notation(NamedTuple):
    """A value without names or arithmetic, taken apart."""

    factors: tuple[str, ...]
    form: str  # One of FORMS, “counts”, or nothing for a number.
    numbers: tuple[str, ...]
    unit: str

    @property
    def has_multiple(self) -> bool:
        return any(map(_MULTIPLE.fullmatch, self.numbers))

    @property
    def percentages(self) -> list[bool]:
        """Whether each of its numbers is a percentage. A 0 is the same either way, and is left out."""
        return [number.endswith("%") for number in self.numbers if number != "0"]


def is_rest(text: str) -> bool:
    return text.strip().lower() == "rest"


def without_sign(text: str) -> str:
    return text.strip().removeprefix("=").strip()


def _is_number(text: str) -> bool:
    multiple = _MULTIPLE.fullmatch(text)
    return readings(multiple[1] if multiple else text) != (None, None)


def plain_number(text: str, grouped: bool = False) -> float:
    """Reads a number that may have a thousands mark, or a multiple such as “5 million”.

    150,000 is always read as thousands. 1,500 can be 1.5, and is read as thousands only if `grouped`, as money is.
    """
    if multiple := _MULTIPLE.fullmatch(text):
        return typed_number(multiple[1]) * (1e6 if multiple[2].lower() == "million" else 1e3)
    if _THOUSANDS.fullmatch(digits := _CURRENCY.sub("", text).strip()) and (grouped or digits.endswith("000")):
        return float(digits.replace(",", ""))
    return typed_number(text)


def typed_unit(text: str) -> str:
    """The unit that a text after a number is, if it can be nothing else. In round brackets it is freer."""
    if bracketed := re.fullmatch(r"\((.+)\)", text):
        unit = read_unit(bracketed[1])
        is_paired = "(" not in bracketed[1].partition(")")[2] or "(" in bracketed[1].partition(")")[0]
        is_unit = not unit.is_label and (unit.is_share or not unit.is_scale) and is_paired
        return bracketed[1].strip() if is_unit else ""
    unit, (before, *_) = read_unit(text), re.split(r"(?i)\bper\b", text)
    if not _TYPED_UNIT.fullmatch(text) or unit.is_label or (unit.is_scale and not unit.is_share):
        return ""
    # An unknown word may be the name of a parameter, except right after “per”.
    is_joined = any(re.search(rf"[/-]\s*{re.escape(word)}|{re.escape(word)}\s*/", text) for word in unit.other_words)
    return "" if is_joined or read_unit(before).other_words else text


@lru_cache(maxsize=32768)
def as_literal(text: str) -> Notation | None:
    text = without_sign(text)
    if (notation := _without_unit(text)) or len(text) > 300:
        return notation
    for end in reversed([*_NUMBER_END.finditer(text)]):
        if (unit := typed_unit(text[end.end() :].strip())) and (notation := _without_unit(text[: end.end()])):
            return _in_unit(notation, f"{notation.unit} {unit}".strip() if read_unit(unit).currency == "" else unit)
    return None


def _in_unit(notation: Notation, unit: str) -> Notation:
    spelling = read_unit(unit)
    if spelling.is_scale and notation.form in ("counts", "beta"):  # These are fractions by their nature.
        return notation
    if notation.form == "counts" and not spelling.has_per:  # 3 in 1000 years is a rate.
        return notation._replace(unit=f"per {unit}")
    if not spelling.is_scale or notation.form == "gamma":
        return notation._replace(unit=unit)
    # It is a share. As percentages, its numbers are a share of those on board among deaths.
    numbers = (
        text
        if text.endswith("%") or is_shape(notation.form, index)
        else f"{plain_number(text) * spelling.multiple * 100:.14e}%"
        for index, text in enumerate(notation.numbers)
    )
    return notation._replace(numbers=tuple(numbers))


def is_shape(form: str, index: int) -> bool:
    """Whether this number of a distribution is a pure one, whatever the unit of the others."""
    return (form == "lognormal" and index == 1) or (form == "histogram" and index > 0 and index % 2 == 0)


def _without_unit(text: str) -> Notation | None:
    *factors, core = (part.strip() for part in re.split(r"[*×]", text))
    form, numbers = "", [core]
    if counts := _COUNTS.fullmatch(core.lower()):
        form, numbers = "counts", list(counts.groups())
    elif core[:1] + core[-1:] == "[]":
        form, numbers = "interval", arguments("interval", core[1:-1])
    elif (call := _CALL.fullmatch(core.lower())) and call[1] in FORMS:
        form, numbers = call[1], arguments(call[1], core[call.start(2) : -1])
    numbers = [number.strip() for number in numbers]
    if not all(map(_is_number, (*factors, *numbers))):
        return None
    currency = _CURRENCY.search(text)
    return Notation(tuple(factors), form, tuple(numbers), currency[0] if currency else "")


@lru_cache(maxsize=32768)
def parse_value(text: str, meaning: Meaning, persons: float | None = 1.0, unit: str = "") -> Value:
    """A value without names, in its own unit. A percentage is a share of `persons`; with None it is refused."""
    if not (notation := as_literal(text)):
        raise InputError(
            f"“{text.strip()[:80]}” is not a value. Write it like 0.14, 14%, 32 of 62, beta(11, 10.3) or "
            "tri(0, 0.1, 0.3)."
        )
    value = _core(notation, meaning, persons, any(map(is_money, (*unit.split("|"), notation.unit))))
    for factor in notation.factors:
        value = value.scaled(_number(factor, 1.0))
    check_value(value, meaning, text.strip())
    return value


def same_value(text: str, other: str) -> bool:
    """Whether two texts mean the same value, as 0.2 and 20% do."""
    try:
        units = [read_unit(notation.unit) for notation in map(as_literal, (text, other)) if notation]
        sizes, kinds = {size_of(unit).factor for unit in units}, {unit.powers for unit in units} - {()}
        return parse_value(text, "number") == parse_value(other, "number") and len(sizes) == 1 and len(kinds) < 2
    except InputError:
        return name_key(without_sign(text)) == name_key(without_sign(other))


def check_value(value: Value, meaning: Meaning, text: str) -> None:
    if not abs(value.point) <= LARGEST:
        raise InputError("This value is too large. Check it.")
    if value.point < 0 and meaning != "number":
        raise InputError(f"“{text}” is {number(value.point)}, and this cannot be negative. Correct it.")
    top = value.point
    if isinstance(value, Judged):
        top = value.d
    elif isinstance(value, Random) and value.family in ("uniform", "histogram"):
        top = value.q * value.factor
    if meaning == "probability" and top > 1 + 1e-12:
        raise InputError(f"A probability cannot be above 1, but “{text}” goes above 1. Correct it.")


def _number(text: str, persons: float | None, grouped: bool = False) -> float:
    value = plain_number(text, grouped)
    if value < 0 or value > LARGEST:
        raise InputError(f"“{text}” is out of range: a value lies from 0 to {LARGEST:g}. Correct it.")
    if not text.endswith("%"):
        return value
    if persons is None:
        raise InputError(NO_PERSONS, setting="persons")
    return float(f"{value * persons:.15g}")


def _core(notation: Notation, meaning: Meaning, persons: float | None, grouped: bool) -> Value:
    form, numbers = notation.form, notation.numbers
    if form == "counts":
        count, size = (_number(part, None, grouped=True) for part in numbers)
        if size < 1e-6 or 0 < count < 1e-3 or meaning == "amount" or (count > size and meaning == "probability"):
            raise InputError(
                f"“{' of '.join(numbers)}” is not a valid {meaning}. Write a count out of a total, like 32 of 62, for "
                "a probability or a rate."
            )
        return from_counts(count, size, meaning == "frequency" or count > size)
    if meaning in ("probability", "frequency") and not form and _THOUSANDS.fullmatch(numbers[0]):
        return Exact(typed_number(numbers[0]))  # Which refuses it: here 1,000 is as likely to be 1.
    if not form:
        is_negative = meaning == "number" and numbers[0].startswith(("-", "−"))
        return Exact(plain_number(numbers[0], grouped) if is_negative else _number(numbers[0], persons, grouped))
    if form != "histogram" and len(numbers) != len(FORMS[form]):
        raise InputError(f"Write it as {form}({', '.join(FORMS[form])}).")
    return value_of_form(form, [_number(part, persons, grouped) for part in numbers])


def arguments(name: str, inside: str) -> list[str]:
    """Splits the arguments of a form. Beside decimal commas, a semicolon or a comma and a space parts them."""
    parts = inside.split(";" if ";" in inside else ",")
    if name == "histogram":
        return parts if ";" in inside or ", " not in inside else inside.split(", ")
    if len(parts) == len(FORMS[name]) and not (", " in inside and re.search(r"\d,\d{3}(?![\d.])", inside)):
        return parts
    return inside.split(", ")


def _histogram(numbers: list[float]) -> Random:
    edges, weights = [numbers[0], *numbers[1::2]], numbers[2::2]
    if len(numbers) % 2 == 0 or not any(weights) or edges != sorted(set(edges)):
        raise InputError(
            f"Write it as histogram({', '.join(FORMS['histogram'])}), with edges that ascend and a weight above 0."
        )
    return Random("histogram", edges[0], edges[-1], bins=tuple(zip(edges[1:], weights, strict=True)))


def value_of_form(name: str, numbers: list[float]) -> Value:
    if min(numbers) < 0:
        raise InputError(f"The numbers of {name} cannot be negative. Correct them.")
    if name in ("beta", "gamma"):
        if min(numbers) < 1e-6:
            raise InputError(f"Both numbers of {name} must be above 0. Correct them.")
        return Random("beta" if name == "beta" else "gamma", *numbers[:2])  # type: ignore[arg-type]
    if name == "lognormal":
        if numbers[0] <= 0 or not 1 <= numbers[1] <= 1e4:
            raise InputError("The median must be above 0, and the error factor from 1 to 10,000. Correct them.")
        return Random("lognormal", numbers[0], numbers[1])
    if name == "normal":
        if not 0 < 3 * numbers[1] <= numbers[0] * (1 + 1e-12):
            raise InputError(
                "The standard deviation must be above 0 and at most a third of the mean, or too many draws would be "
                "negative. Correct it, or use lognormal or gamma."
            )
        return Random("normal", numbers[0], numbers[1])
    if name == "histogram":
        return _histogram(numbers)
    if numbers != sorted(numbers):
        raise InputError(f"The numbers must ascend: {name}({', '.join(FORMS[name])}).")
    if name == "uniform":
        return Random("uniform", numbers[0], numbers[1])
    a, b, c, d = (
        numbers[index] for index in {"tri": (0, 1, 1, 2), "trap": (0, 1, 2, 3), "interval": (0, 0, 1, 1)}[name]
    )
    return Judged(a, b, c, d) if a < d else Exact(a)
