"""The units that a value may be typed with. None is ever converted: a value in another unit is refused."""

from __future__ import annotations

import re

from app.errors import InputError
from app.text import folded

PERSONS, TONNES, PER_YEAR = "persons", "tonnes", "per year"
_CURRENCIES = ("USD", "EUR", "GBP", "JPY", "CNY", "KRW", "NOK", "DKK", "SEK", "SGD", "AUD", "CAD", "CHF")
_SPELLINGS = {
    PERSONS: "person|people|pax|crew|passenger|fatalities|fatality|death|lives",
    TONNES: "t|tonne|mt",
    "kg": "kg",
    "m³": "m3|m³|cbm",
    "litres": "l|litre|liter",
    "barrels": "bbl|barrel",
    "seconds": "s|sec|second",
    "minutes": "min|minute",
    "hours": "h|hr|hour",
    "days": "d|day",
    "years": "y|yr|year",
    PER_YEAR: r"(per |an? |1?/ ?)(ship[- ]?|installation[- ])?(y|yr|year|annum)",
    "per hour": r"(per |an? |1?/ ?)(h|hr|hour)",
    "m": "m|metre|meter",
    "degrees": "deg|degree",
    "USD": r"usd|us\$",
    "EUR": "eur|euro|€",
    "GBP": "gbp|£",
    **{code: code.lower() for code in _CURRENCIES[3:]},
}
_PATTERNS = {unit: re.compile(f"(?:{spellings})s?") for unit, spellings in _SPELLINGS.items()}
_SIGNS = {"$": ("USD", "SGD", "AUD", "CAD"), "¥": ("JPY", "CNY")}


def known_unit(text: str) -> str:
    """The usual spelling of a unit, or nothing if it is not known here."""
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(folded(text))), "") if text else ""


def is_money(unit: str) -> bool:
    return unit.strip() in _SIGNS or known_unit(unit) in _CURRENCIES


def disagree(unit_name: str, other: str) -> bool:
    """Whether two known units differ. A user's own unit may mean the same as any other, and so never does."""
    first, second = (set(_SIGNS.get(unit.strip(), ())) or {known_unit(unit)} - {""} for unit in (unit_name, other))
    return bool(first and second) and first.isdisjoint(second)


def check_unit(typed: str, wanted: str, subject: str) -> None:
    if disagree(typed, wanted):
        raise InputError(
            f"{subject} is in {typed}, and {wanted} is needed here. KeelRisk does not convert units: convert the "
            "value yourself."
        )
