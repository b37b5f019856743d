"""Finds the unit in a column's heading, such as “Spill (1000 t)” or “Frequency per month”."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from app.core.units.conversion import ANY, alternatives, conversion, is_open, shown_unit, two_sizes
from app.core.units.reader import FRACTION, PERSONS, read_unit
from app.errors import QuestionError

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]")
_QUALIFIERS = ("long", "short", "nautical", "statute", "cubic")
_PER = re.compile(r"(?i)\b(?:per|pro|par|por|je)\b")
_MARKED = re.compile(r"(?i)\bin\b|[x×'’^⁻]|e[+-]?\d|\b000")  # Outside brackets, a bare 1000 need not be a multiple.


@lru_cache(maxsize=4096)
def _candidates(heading: str) -> tuple[list[str], str]:
    """What stands in brackets, and the words outside them that can be a unit."""
    groups = [
        group.strip() for group in _BRACKETS.findall(heading) if not re.fullmatch(r"[\d\s–-]+(?<!000)|2000", group)
    ]
    outside = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_|,(?!\d)", " ", _BRACKETS.sub(" ", heading))
    before, per, after = outside, "", ""
    if match := _PER.search(outside):
        before, per, after = outside[: match.start()], match[0], outside[match.end() :]
    words, kept = re.sub(r"(?<=\w{3})/", " /", before).split(), []
    for place, word in enumerate(words):
        unit = read_unit(" ".join(words[place : place + 2]) if word.lower() in ("us", "uk", "imperial") else word)
        is_letter = len(word) == 1 and word.isalpha() and word != "x"
        is_known = not (unit.other_words or unit.is_unclear or unit.counts_persons) or word.lower() in _QUALIFIERS
        if is_known and not (is_letter and not 0 < place == len(words) - 1):
            kept.append(word)
    text = " ".join([*kept, per, *after.split()]).strip()
    is_bare = read_unit(text).is_scale and re.search(r"\d", text) and not _MARKED.search(text)
    text = re.sub(r"(?i)^(?:(?:in|of) )+|(?: (?:in|of))+$", "", text)
    return groups, "" if is_bare else text


def parts_of(heading: str, given: Mapping[str, str]) -> list[str]:
    """All that may be a column's unit, before it is known what the column holds. A `given` unit overrides it."""
    groups, outside = _candidates(heading)
    return [given[heading]] if given.get(heading) else [*filter(None, [outside]), *groups]


def without_unit(heading: str) -> str:
    """Without what stands in brackets, and without a unit that ends it, as in “Frequency per month”."""
    name, unit = re.sub(r"[(\[].*[)\]]", "", heading).replace("_", " ").strip(), _candidates(heading)[1]
    is_unit = len(unit) > 1 and not (read_unit(unit).is_label or read_unit(unit).other_words)
    return (re.sub(r"(?i),? (in )?$", "", name.removesuffix(unit)) if is_unit else name) or name


def currency_in(headings: Iterable[str], given: Mapping[str, str]) -> str:
    """The first currency that these columns name."""
    units = (read_unit(text) for heading in headings for text in parts_of(heading, given))
    currency = next((unit.currency for unit in units if unit.currency), "")
    return {"dollar": "$", "yen": "¥", "money": ""}.get(currency, currency)


def unit_in(heading: str, wanted: str) -> str:
    """The text of a heading's unit, as far as it bears on a column that is wanted in another. It may be blank.

    Raises QuestionError if it may change the numbers, and is not understood.
    """
    groups, outside = _candidates(heading)
    parts = [text for text in groups if _bears(text, wanted, heading)]
    if _bears(outside, wanted, heading, bool(_PER.search(outside))):
        parts.insert(0, outside)
    # “Ship-years (years)” says its unit twice.
    return "; ".join({read_unit(text)[:2]: text for text in parts}.values())


def _bears(text: str, wanted: str, heading: str, is_meant: bool = True) -> bool:
    """`is_meant` says that the text is surely meant as a unit, since it stands in brackets or after “per”."""
    unit = read_unit(text)
    # The heading of a count or a probability often has remarks, as in “Deaths (30 days)” or “Ships (year end)”.
    is_count = is_open(wanted) or not {ANY, PERSONS, FRACTION}.isdisjoint(alternatives(wanted))
    has_digits = bool(re.search(r"\d", text))
    if unit.is_unclear or (unit.is_scale and has_digits and unit.other_words and not unit.is_share):
        is_remark = is_count and (unit.is_unclear or len(unit.other_words) > 1) and not unit.has_per
        is_doubtful = is_meant and not is_remark
    elif unit.is_label or (unit.counts_persons and unit.multiple == 1):
        return False
    elif is_count and unit.has_per and unit.multiple != 1 and wanted != FRACTION:
        is_doubtful = not is_open(wanted) or read_unit(alternatives(wanted)[0]).multiple == 1
    elif conversion(text, wanted) or two_sizes(text):
        # “Frequency (x 1000)” may have been multiplied already.
        is_small = wanted == FRACTION or read_unit(alternatives(wanted)[0]).has_per
        if not (is_small and unit.is_scale and unit.multiple > 1):
            return True
        is_doubtful = True
    else:
        is_doubtful = (is_meant or unit.multiple != 1) and len(text) > 1 and not (is_count and unit.multiple == 1)
    if is_doubtful:
        example = shown_unit(wanted) or "x 0.001"
        raise QuestionError(
            f"it is not clear what “{text}” in the heading “{heading}” means for its numbers. Give the column's unit, "
            f"such as “{example}”.",
            setting="column_unit",
        )
    return False


def multiple_in(title: str) -> float:
    """What a title such as “Ships (thousands)” says that the numbers are counted in. “Per 1,000 ships” says none."""
    groups, outside = _candidates(title)
    units = (read_unit(text) for text in (*groups, outside))
    return next(
        (unit.multiple for unit in units if unit.multiple > 1 and not (unit.is_unclear or unit.other_words)), 1.0
    )
