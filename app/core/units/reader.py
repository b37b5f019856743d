"""The one reader of units: for typed values, parameters, headings and the formats of cells."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from app.core.units import vocabulary
from app.core.units.vocabulary import CURRENCIES, FAMILIES, MONEY_MULTIPLES

T = TypeVar("T")
PERSONS, TONNES, PER_YEAR = "persons", "tonnes", "per year"
FRACTION = "a plain number"  # The unit of a probability.
SHARE_OF_YEAR = f"{FRACTION}|years"
MONEY = (*CURRENCIES, *FAMILIES)
PER = "per|pro|par|por|je"
_LONGEST = 120
_ADVERBS = {"annually|annual|yearly|p\\.a\\.?": "year", "monthly": "month", "weekly": "week"}
_ADVERBS |= {"daily": "day", "hourly": "hour"}
_TOKEN = re.compile(
    r"(?P<number>10\^\(?[+-]?\d+\)?|10-\d{1,2}\b|(?:\d+(?:\.\d+)?)?(?<![^\W\d])e[+-]?\d+"
    r"|\d{1,3}(?:[ ,.']000)+s?\b|\d+(?:\.\d+)?s?\b|\d+)"
    rf"|(?P<word>(?:{vocabulary.TWO_WORDS})s?\b|x(?=\d)|[^\W\d]*[$€£¥][^\W\d]*|[^\W\d]+|[%‰°&])"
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
    has_remark: bool = False  # Whether some of those stand loose, and not as in “fires per year” or “tonnes of oil”.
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
    text = re.sub(r"(?i)(?<=[a-z])(?:\(s\)|'s\b)|\b(?:of )?(?:the |a )?(?:price|value)s? of \d{4}", "", text)
    text = re.sub(r"(?i)\bper ?(cent|mille?)\b", lambda match: "%" if match[1].lower() == "cent" else "‰", text)
    # What a share is taken of has no part in its unit.
    text = re.sub(r"(?i)(^|[%‰]|\bpercent\w*|\bfraction|\bshare|\bpart) ?\bof\b.*?(?=\bper\b|$)", r"\1 ", text)
    text = re.sub(r"(?i)(/|\bper)\s*a\b(?! \w)", "/year", text)
    text = re.sub(
        r"(?i)\b(?:an?|each|every) (?=(?:ship.)?(?:year|month|week|day|hour|tonne|fatality|person)\b)", "/", text
    )
    for adverbs, period in _ADVERBS.items():
        text = re.sub(rf"(?i)\b(?:{adverbs})(?!\w)", f"(/{period})", text)
    text = re.sub(
        r"\b(\w)\.(\w)\b\.?|^0 ?(?:-|to|\.+) ?1$", r"\1\2", text
    )  # U.S., m.t., and the range of a probability.
    text = re.sub(r"\b(?:[SN]m\^?3|cu\.? ?m)\b", "cbm", text)
    text = re.sub("(百万|백만|[千万億亿천만억])", r" \1 ", re.sub(r"(?i)^in\.?$", "inch", text))
    return re.sub(rf"(?i)\b(?:{PER})\b|\b(?:pr\.?|al|в|за)(?= )", "/", text)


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


def _is_weak(word: str) -> bool:
    return word != "x" and bool(re.fullmatch(vocabulary.WEAK, word.lower()))


def _has_prefix(word: str) -> bool:
    """As in Mbbl, which can be a thousand barrels or a million."""
    return bool((match := re.fullmatch(r"(?i)(?:k|mm?)(\w{3,})", word)) and _unit_name(match[1]))


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    """Never fails: what is not understood is a label, or is marked as unclear."""
    if not (text := text.strip()) or re.fullmatch(r"[\"“„].*[\"”“]", text):
        return Unit()
    tokens = list(_TOKEN.finditer(_plain(text[:_LONGEST])))
    unit = _read(tokens, False)
    unit = _read(tokens, True) if unit.has_remark and len(tokens) > 1 else unit
    return unit._replace(is_unclear=True) if len(text) > _LONGEST else unit


def _read(tokens: Sequence[re.Match[str]], among_words: bool) -> Unit:
    words = [token["word"] or "" for token in tokens]
    of_money = any(_unit_name(word) in MONEY for word in words)
    multiple, powers, others = 1.0, Counter[str](), list[str]()
    is_share = has_persons = has_per = has_number = has_remark = is_unclear = False
    side, before = 1, ""  # The side of the fraction bar, and the token before this one.
    for place, (token, word) in enumerate(zip(tokens, words, strict=True)):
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
            # 10E6 is often written for a million.
            if (
                not 1e-30 < number < 1e30
                or token[0].lower().startswith("10e")
                or not (is_round or is_factor or before == "/")
            ):
                is_unclear = True
            else:
                multiple *= number ** (1 if is_factor else side)
                has_number |= side == 1 and number != 1
        elif among_words and side == 1 and word != "FIT" and not (of_money or token["power"]) and _is_weak(word):
            others.append(word)
        elif share := _meaning(word.lower(), vocabulary.SHARES):
            multiple, is_share = multiple * share, True
        elif size := _meaning(word.lower(), vocabulary.MULTIPLES):
            multiple *= size**side
        elif of_money and side == 1 and not token["power"] and word.lower() in ("m", "mm", "b", "miles"):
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
            telling = vocabulary.TELLING if side == 1 else f"{vocabulary.TELLING}|{vocabulary.PERIODS}"
            is_unclear |= bool(re.fullmatch(telling, word)) or _has_prefix(word)
            is_counted = any(later["sign"] == "/" for later in tokens[place + 1 : place + 3])
            has_remark |= side == 1 and not is_counted and "of" not in words[1:place]
        before = token[0].lower()
    # In “100 kt tanker”, the number is no multiple.
    is_unclear |= has_number and (is_share or has_remark)
    known = tuple(sorted((name, float(power)) for name, power in powers.items() if power))
    return Unit(multiple, known, is_share, has_persons, has_per, tuple(others), has_remark, is_unclear)
