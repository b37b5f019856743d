"""The one reader of units: for typed values, parameters, headings and the formats of cells."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

from app.core.units import vocabulary
from app.core.units.vocabulary import CURRENCIES, FAMILIES, MONEY_MULTIPLES

T = TypeVar("T")
PERSONS, TONNES, PER_YEAR = "persons", "tonnes", "per year"
FRACTION = "a plain number"  # The unit of a probability.
SHARE_OF_YEAR = f"{FRACTION}|years"
MONEY = (*CURRENCIES, *FAMILIES)
_LONGEST = 120
_ADVERBS = {"annually|annual|yearly|p\\.a\\.?": "year", "monthly": "month", "weekly": "week"}
_ADVERBS |= {"daily": "day", "hourly": "hour"}
_TOKEN = re.compile(
    r"(?P<number>10\^\(?[+-]?\d+\)?|10-\d{1,2}\b|(?:\d+(?:\.\d+)?)?(?<![^\W\d])e[+-]?\d+"
    r"|\d{1,3}(?:[ ,.']000)+s?\b|\d+(?:\.\d+)?s?\b|\d+)"
    rf"|(?P<word>(?:{vocabulary.TWO_WORDS})s?\b|x(?=\d)|[^\W\d]*[$€£¥][^\W\d]*|[^\W\d]+|[%‰°])"
    r"(?P<power>\^?-\d(?![\d.])|\^\d|\d(?![\d.]))?"
    r"|(?P<sign>[/*()\[\],;<>=≥≤+])",
    re.IGNORECASE,
)


class Unit(NamedTuple):
    """A unit's text, taken apart. “kUSD per 100 voyages” has the multiple 10, and the powers {USD: 1}."""

    multiple: float = 1.0
    powers: tuple[tuple[str, float], ...] = ()  # By the names that `vocabulary` defines.
    is_share: bool = False  # A percentage, or the like.
    has_persons: bool = False
    has_per: bool = False
    other_words: tuple[str, ...] = ()  # Such as “valves”. They only count things.
    is_unclear: bool = False  # It has a number, a prefix or a word of time that is not understood.

    @property
    def is_scale(self) -> bool:
        """Whether it names no kind of quantity, as “thousands” does."""
        return not (self.powers or self.has_persons or self.has_per)

    @property
    def is_label(self) -> bool:
        """Whether it says nothing that could change a number."""
        return self.is_unclear or (self.is_scale and self.multiple == 1)

    @property
    def counts_persons(self) -> bool:
        return self.has_persons and not (self.powers or self.has_per or self.is_share or self.other_words)

    @property
    def currency(self) -> str:
        return next((name for name, power in self.powers if name in MONEY and power > 0), "")


def is_money(text: str) -> bool:
    unit = read_unit(text)
    return bool(unit.currency) and len(unit.powers) == 1


def as_label(text: str) -> str:
    """A unit in quotation marks is never read, and so converts nothing."""
    return f"“{text.strip()}”"


def _plain(text: str) -> str:
    """With one spelling for each sign and each way of saying “per”."""
    text = re.sub(r"[⁰¹²³⁴-⁹⁻]+", lambda match: f"^{match[0]}", text)
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–×·’_", "--**' "))
    text = re.sub(r"(?i)(?<=[a-z])\(s\)|\b(?:of )?(?:the |a )?(?:price|value)s? of \d{4}", "", text)
    text = re.sub(r"(?i)\bper ?(cent|mille?)\b", lambda match: "%" if match[1].lower() == "cent" else "‰", text)
    # What a share is taken of has no part in its unit.
    text = re.sub(r"(?i)(^|[%‰]|\bpercent\w*|\bfraction|\bshare|\bpart) ?\bof\b.*?(?=\bper\b|$)", r"\1 ", text)
    text = re.sub(r"(?i)(/|\bper)\s*a\b(?! \w)", "/year", text)
    text = re.sub(
        r"(?i)\b(?:an?|each|every) (?=(?:ship.)?(?:year|month|week|day|hour|tonne|fatality|person)\b)", "/", text
    )
    for adverbs, period in _ADVERBS.items():
        text = re.sub(rf"(?i)\b(?:{adverbs})(?!\w)", f"(/{period})", text)
    return re.sub(r"(?i)\b(?:per|pro|par|por|je)\b", "/", text)


def _meaning(word: str, meanings: Mapping[str, T]) -> T | None:
    return next((meaning for pattern, meaning in meanings.items() if re.fullmatch(f"(?:{pattern})s?", word)), None)


@lru_cache(maxsize=4096)
def _unit_name(word: str) -> str:
    if word in ("M", "Mt") or word.lower() in ("ms", "ds", "ss", "ts", "ls", "gs", "hs", "ys"):
        return ""  # M may be a million, and Mt a million tonnes.
    return _meaning(word.lower(), {pattern: name for name, pattern in vocabulary.SPELLINGS.items()}) or ""


def _money(word: str) -> tuple[str, float] | None:
    """A currency with its multiple, if they are written as one word."""
    for sign, multiple in MONEY_MULTIPLES.items():
        for rest in (word.lower().removeprefix(sign), word.lower().removesuffix(sign)):
            if len(rest) < len(word) and _unit_name(rest) in MONEY:
                return _unit_name(rest), multiple
    return None


def _number(text: str) -> float:
    text = text.lower().removesuffix("s")
    if power := re.fullmatch(r"(?:10\^\(?|10(?=-)|e)([+-]?\d+)\)?", text):
        return float(f"1e{power[1]}")
    text = re.sub(r"[ ,.'](?=000(?!\d))", "", text)
    return float(f"1{text}" if text in ("000", "000000") else text)


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    """Never fails: what is not understood is a label, or is marked as unclear."""
    if not (text := text.strip()) or re.fullmatch(r"[\"“„].*[\"”“]", text):
        return Unit()
    tokens = list(_TOKEN.finditer(_plain(text[:_LONGEST])))
    words = [token["word"] or "" for token in tokens]
    of_money = any(_unit_name(word) in MONEY for word in words)
    multiple, powers, others = 1.0, Counter[str](), list[str]()
    is_share = has_persons = has_per = has_number = is_unclear = False
    side, before = 1, ""  # The side of the fraction bar, and the token before this one.
    for token, word in zip(tokens, words, strict=True):
        power = side * int((token["power"] or "1").removeprefix("^"))
        if token["sign"] == "/":
            side, has_per = -1, True
        elif token["sign"] in (",", ";", ")", "]") or (token["sign"] in ("(", "[") and before != "/"):
            side = 1
        elif token["sign"]:
            is_unclear |= token["sign"] in "<>=≥≤+"
        elif token["number"]:
            number, is_factor = _number(token["number"]), before in ("x", "*")
            if of_money and 1950 < number < 2100 and not is_factor and before != "/":
                continue  # The year of the prices.
            is_round = 0 < number < math.inf and math.log10(number) % 1 == 0 and number != 10
            if not 1e-30 < number < 1e30 or not (is_round or is_factor or before == "/"):
                is_unclear = True
            else:
                multiple *= number ** (1 if is_factor else side)
                has_number |= side == 1 and number != 1
        elif share := _meaning(word.lower(), vocabulary.SHARES):
            multiple, is_share = multiple * share, True
        elif size := _meaning(word.lower(), vocabulary.MULTIPLES):
            multiple *= size**side
        elif of_money and side == 1 and not token["power"] and word.lower() in ("m", "mm", "b"):
            multiple *= MONEY_MULTIPLES[word.lower()]
        elif name := _unit_name(word):
            powers[name] += power
        elif money := _money(word):
            powers[money[0]] += power
            multiple *= money[1] ** power
        elif re.fullmatch(f"(?:{vocabulary.PERSONS})s?", word.lower()):
            has_persons = True
        elif not re.fullmatch(f"(?:{vocabulary.COUNTED})s?|x|in|of", word.lower()):
            others.append(word)
            is_unclear |= bool(re.fullmatch(vocabulary.TELLING, word))
        before = token[0].lower()
    is_unclear |= (is_share and has_number) or len(text) > _LONGEST
    known = tuple(sorted((name, float(power)) for name, power in powers.items() if power))
    return Unit(multiple, known, is_share, has_persons, has_per, tuple(others), is_unclear)
