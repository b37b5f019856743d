"""Finds the unit in a column's heading, such as “Spill (1000 t)” or “Frequency per month”."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from app.core.units.conversion import (
    ANY,
    Conversion,
    alternatives,
    conversion,
    is_open,
    shown_unit,
    size_of,
    to_place,
    two_sizes,
)
from app.core.units.reader import FRACTION, PER, PERSONS, read_unit
from app.core.units.vocabulary import WEAK
from app.errors import QuestionError

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]")
_FULL_WIDTH = str.maketrans("（）［］，", "()[],")
_QUALIFIERS = ("long", "short", "nautical", "statute", "cubic")
_PER = re.compile(rf"(?i)\b(?:{PER})\b")
# An exposure that is surely counted in such spans, unlike “Ships (day)” or “Ships active for 12 months”.
_SPAN = re.compile(r"(?i)(?:ship|vessel)[- ](?:day|hour|week|month)|(?<!\d[ -])\b(?:days|hours|hrs|weeks|months|km)\b")
_MARKED = re.compile(r"(?i)\bin\b|[x×'’^⁻]|e[+-]?\d|\b000")  # Outside brackets, a bare 1000 need not be a multiple.


@lru_cache(maxsize=4096)
def _candidates(heading: str) -> tuple[list[str], str]:
    """What stands in brackets, and the words outside them that can be a unit."""
    heading = heading.translate(_FULL_WIDTH)
    groups = [
        part.strip()
        for group in _BRACKETS.findall(heading)
        for part in re.split(r",(?!\d)", group)
        if not re.fullmatch(r"[\d\s–-]*(?<!000)|\s*2000", part)
    ]
    outside = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_|,(?!\d)", " ", _BRACKETS.sub(" ", heading))
    before, per, after = outside, "", ""
    if match := _PER.search(outside):
        before, per, after = outside[: match.start()], match[0], outside[match.end() :]
    words, kept = re.sub(r"(?<=\w{3})/", " /", before).split(), []
    for place, word in enumerate(words):
        unit = read_unit(" ".join(words[place : place + 2]) if word.lower() in ("us", "uk", "imperial") else word)
        is_weak = re.fullmatch(WEAK, word.lower()) and word not in ("x", "FIT")
        is_known = not (unit.other_words or unit.is_unclear or unit.counts_persons) or word.lower() in _QUALIFIERS
        if is_known and not (is_weak and (word.lower() == "fit" or not 0 < place == len(words) - 1)):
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
    name, unit = (
        re.sub(r"[(\[].*[)\]]", "", heading.translate(_FULL_WIDTH)).replace("_", " ").strip(),
        _candidates(heading)[1],
    )
    is_unit = len(unit) > 1 and not (read_unit(unit).is_label or read_unit(unit).other_words)
    return (
        re.sub(r"(?i),? (in )?$", "", name.removesuffix(unit).removeprefix(f"{unit} ")) if is_unit else name
    ) or name


def currency_in(headings: Iterable[str], given: Mapping[str, str]) -> str:
    """The first currency that these columns name."""
    units = (read_unit(text) for heading in headings for text in parts_of(heading, given))
    currency = next((unit.currency for unit in units if unit.currency), "")
    return {"dollar": "$", "yen": "¥", "krone": "kr", "money": ""}.get(currency, currency)


def unit_in(heading: str, wanted: str) -> str:
    """The text of a heading's unit, as far as it bears on a column that is wanted in another. It may be blank.

    Raises QuestionError if it may change the numbers, and is not understood.
    """
    groups, outside = _candidates(heading)
    parts = [text for text in groups if _bears(text, wanted, heading)]
    if _bears(outside, wanted, heading, bool(_PER.search(outside))):
        parts.insert(0, outside)
    parts.sort(key=lambda text: read_unit(text).multiple == 1)
    return "; ".join(text for place, text in enumerate(parts) if not _repeats(text, parts[:place]))


def _repeats(text: str, earlier: Iterable[str]) -> bool:
    """As the last part of “Cost (kUSD) ($)” or of “Annual frequency (per year)” does."""
    unit = read_unit(text)
    changes = ((conversion(other, text), read_unit(other).multiple) for other in earlier if read_unit(other).powers)
    return bool(unit.powers) and any(change in (Conversion(), Conversion(multiple)) for change, multiple in changes)


def _bears(text: str, wanted: str, heading: str, is_meant: bool = True) -> bool:
    """`is_meant` says that the text may well be meant as a unit, since it stands in brackets or after “per”."""
    if text.lower() == wanted or re.search(r"[<>≥≤]|\w\+(?!\d)", text):  # A limit, as in “Spill (>7 t)”, is a remark.
        return False
    is_count = is_open(wanted) or not {ANY, PERSONS, FRACTION}.isdisjoint(alternatives(wanted))
    bears = _bears_on_count(text, wanted, heading) if is_count else _bears_on_amount(text, wanted)
    if bears is None and (is_meant or (not read_unit(text).is_label and read_unit(text).multiple != 1)):
        unit = shown_unit(wanted).replace("money", "USD")
        scaled = f"x {0.001 if _is_small(wanted) else 1000} {unit}".strip()
        raise QuestionError(
            f"it is not clear what “{text}” in the heading “{heading}” means for its numbers. Give the column's unit, "
            f"such as “{unit or 1}” or “{scaled}”.",
            setting="column_unit",
        )
    return bool(bears)


def _is_small(wanted: str) -> bool:
    return wanted == FRACTION or read_unit(alternatives(wanted)[0]).has_per


def _bears_on_amount(text: str, wanted: str) -> bool | None:
    """Of a column of frequencies, tonnes, money and the like. None if it is in doubt."""
    unit = read_unit(text)
    change = conversion(text, wanted) if not unit.is_unclear else unit.powers and to_place(size_of(unit), wanted)
    if unit.is_unclear:
        # A source or a grade, as in “Table 3” or “IFO 380”, has no word that could change a number.
        has_telling_word = any(read_unit(word).is_unclear for word in unit.other_words)
        is_remark = (
            unit.has_remark and not has_telling_word and unit.multiple == 1 and (not change or change == Conversion())
        )
        return False if is_remark or re.search(r"\d/\d+/\d", text) else None
    if unit.is_label or (unit.counts_persons and unit.multiple == 1):
        return False
    if change or two_sizes(text):
        # “Frequency (x 1000)” may have been multiplied already, and “Frequency (fit)” may come from a fit.
        return None if text == "fit" or (_is_small(wanted) and unit.is_scale and unit.multiple > 1) else True
    return False if unit.has_remark or re.fullmatch(WEAK, text.lower()) else None


def _bears_on_count(text: str, wanted: str, heading: str) -> bool | None:
    """Of a column of persons, ships or probabilities, whose heading often has remarks: “Ships (day ferries)”."""
    unit, has_digits = read_unit(text), bool(re.search(r"\d", text))
    if unit.has_per and unit.multiple != 1 and not re.search(r"\d/\d", text):
        is_wanted = wanted == FRACTION or read_unit(alternatives(wanted)[0]).multiple != 1
        return True if is_wanted and not (unit.is_unclear or unit.powers) else None
    if has_digits and unit.multiple != 1 and (unit.has_persons or unit.has_remark):
        # “Deaths (1000 pax)” speaks of the ship's size. “Exposure (1000 trips)” may be a multiple.
        return None if wanted != PERSONS and len(unit.other_words) + unit.has_persons == 1 else False
    if unit.is_label or (text.isalpha() and len(text) == 1):
        return None if re.search(r"^k$|(?i:\b(?:mil|kilo|mega))", text) and (unit.is_unclear or text == "k") else False
    if unit.powers and not (conversion(text, wanted) and not unit.has_remark and _SPAN.search(heading)):
        return None if unit.multiple != 1 and not conversion(text, wanted) else unit.multiple != 1
    return (
        None
        if unit.multiple > 1 and has_digits and wanted in (PERSONS, FRACTION)
        else unit.multiple != 1 or bool(unit.powers)
    )


def multiple_in(title: str) -> float:
    """What a title such as “Ships (thousands)” says that the numbers are counted in. “Per 1,000 ships” says none."""
    groups, outside = _candidates(title)
    units = (read_unit(text) for text in (*groups, outside))
    return next(
        (unit.multiple for unit in units if unit.multiple > 1 and not (unit.is_unclear or unit.other_words)), 1.0
    )
