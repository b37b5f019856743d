"""Findings: what an analysis has noticed, as data that can be ranked, merged, accepted and worded later.

Each package declares its types of finding in a `findings.py`, with `caveat` or `note`. An analysis calls a type with
its values, and writes no sentence itself. A template names those values in braces:

    {largest}              a number as people read it, a text as it is, or some names in quotation marks
    {rows:listed}          some texts, without quotation marks
    {count:# accident}     “1 accident”, “2 accidents”; an irregular plural follows after a bar
    {count:is|are}         the first word for 1, or for a list of one
    {share:.0%}            any of Python's own formats
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from string import Formatter
from typing import Any, Literal, NamedTuple

from app.core.fields import derived_id
from app.errors import Answer, EmptyItemError, InputError, Place, QuestionError, UpstreamError
from app.text import counted, listed, number, quoted

FindingKind = Literal["error", "question", "caveat", "note"]
PARAMETERS = ""  # In place of an item's id, for a finding that arises among the parameters.
_MOST_NAMED = 5


class Stake(IntEnum):
    """What a caveat could change."""

    UNJUDGED = 0  # A part of the risk is missing from the verdict, so the risk is never called negligible for certain.
    HIGHER = 1  # The risk may be higher than shown.
    EITHER = 2  # The risk, or its limit, may be off in either direction.
    LOWER = 3  # The risk may be lower than shown.
    ADVICE = 4  # The risk stands, but what is advised may not: a cost, a price or a comparison is in doubt.
    BAND = 5  # The point values stand, but their band may be too narrow.


class Detail(NamedTuple):
    """One of the lines beneath a finding, such as a cell's address. With a place, that cell is marked too."""

    text: str
    place: Place | None = None


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        is_list = isinstance(value, list | tuple)
        count = len(value) if is_list else value
        if format_spec.startswith("# "):
            return counted(int(count), *format_spec[2:].split("|"))
        if "|" in format_spec:
            return format_spec.split("|")[count != 1]
        if is_list:
            return (listed if format_spec == "listed" else quoted)(map(str, value), _MOST_NAMED)
        return format(value, format_spec) if format_spec or isinstance(value, str) else number(value)


def worded(template: str, values: Mapping[str, Any]) -> str:
    return _Wording().vformat(template, (), values)


@dataclass(frozen=True)
class FindingType:
    """Calling it with the values that its templates name gives a finding."""

    kind: FindingKind
    key: str  # It stands in the JSON output and in saved acceptances, and so never changes.
    template: str  # What is so. A report prints this alone.
    remedy: str = ""  # What the author can do about it. It names no flag, key or button.
    setting: str = ""  # As in `InputError`.
    title: str = ""  # A few words by which a caveat is named beside a conclusion.
    stake: Stake | None = None
    marks_as_new: bool = False

    def __call__(
        self,
        place: Place | None = None,
        *,
        item: str | None = None,
        details: Sequence[Detail] = (),
        weight: float = 1.0,
        answers: Sequence[Answer] = (),
        **values: Any,
    ) -> Finding:
        return Finding(self, values, place or Place(), item, details, weight, answers)


def caveat(key: str, title: str, stake: Stake, template: str, remedy: str = "", setting: str = "") -> FindingType:
    """The number is right, but this could change a conclusion."""
    return FindingType("caveat", key, template, remedy, setting, title, stake)


def note(key: str, template: str, remedy: str = "", setting: str = "") -> FindingType:
    """How something was read or computed. It stands on its item's own page."""
    return FindingType("note", key, template, remedy, setting)


def nothing_yet(key: str, template: str, first_step: str) -> FindingType:
    """A note for an empty item that has a result all the same, so that nothing has to wait for it."""
    return FindingType("note", key, template, first_step, marks_as_new=True)


@dataclass(frozen=True)
class Finding:
    type: FindingType
    values: Mapping[str, Any] = field(default_factory=dict)
    place: Place = field(default_factory=Place)
    item: str | None = None  # The id of the item in which it can be mended, if that is not the one which found it.
    details: Sequence[Detail] = ()
    weight: float = 1.0  # The share of its item's expected loss that it concerns. Caveats are ranked by this.
    answers: Sequence[Answer] = ()  # The edits that would settle it.

    @property
    def kind(self) -> FindingKind:
        return self.type.kind

    @property
    def key(self) -> str:
        return self.type.key

    @property
    def message(self) -> str:
        return worded(self.type.template, self.values)

    @property
    def remedy(self) -> str:
        return worded(self.type.remedy, self.values)

    @property
    def for_author(self) -> str:
        """The message with its remedy."""
        return f"{self.message} {self.remedy}" if self.type.remedy else self.message

    @property
    def for_reader(self) -> str:
        """As a report states it. The message of an empty item is its first step, which is for the author alone."""
        return "It is not filled in yet." if self.key == FIRST_STEP.key and self.item is None else self.message

    @property
    def is_error(self) -> bool:
        """Whether it is bad input. A question is, until it is answered."""
        return self.kind in ("error", "question")

    @property
    def stops_result(self) -> bool:
        return self.is_error or self.key == FIRST_STEP.key

    @property
    def fingerprint(self) -> str:
        """Equal for the same finding with the same values, as far as they are shown, however it is worded."""
        shown = (
            sorted(map(str, value)) if isinstance(value, list | tuple) else worded("{value}", {"value": value})
            for _, value in sorted(self.values.items())
        )
        return derived_id(self.key, *shown)

    def at(self, place: Place) -> Finding:
        return replace(self, place=place)

    def as_note(self) -> Finding:
        """For a caveat that is shown to change no conclusion."""
        return replace(self, type=replace(self.type, kind="note", stake=None))


BAD_INPUT = FindingType("error", "input.unusable", "{where}{reason}")
TWO_READINGS = FindingType("question", "input.two_readings", BAD_INPUT.template)
FIRST_STEP = note("item.empty", BAD_INPUT.template)


def error_finding(error: InputError | str, place: Place | None = None, where: str = "") -> Finding:
    """For an analysis that collects its errors, and so does not raise the first.

    `where` begins the message, as in “Row 3, ”. It is kept apart for a front end that names places its own way.
    """
    error = InputError(error) if isinstance(error, str) else error
    causes = list(error.chain)
    finding_type = TWO_READINGS if any(isinstance(cause, QuestionError) for cause in causes) else BAD_INPUT
    finding_type = FIRST_STEP if any(isinstance(cause, EmptyItemError) for cause in causes) else finding_type
    origin = next((cause.origin for cause in causes if isinstance(cause, UpstreamError)), None)
    answers = next((cause.answers for cause in causes if isinstance(cause, QuestionError) and cause.answers), ())
    return replace(finding_type, setting=error.setting)(
        place or error.place, item=origin, answers=answers, where=where, reason=str(error)
    )
