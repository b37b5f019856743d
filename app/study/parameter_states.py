"""The values of the parameters, where each is used, and what is wrong with any."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.core.findings import Finding, Stake, caveat, error_finding, note
from app.core.items.changes import ChangedItem, ParameterTarget
from app.core.values.notation import as_literal
from app.core.values.parameter_units import point_unit
from app.core.values.parameters import COLUMNS, FIELD, Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.syntax import reference
from app.errors import InputError, Place, UpstreamError
from app.risk.uncertain.formulas import Formula, is_judged, is_random, plausible
from app.risk.uncertain.values import Random
from app.study.study import Study
from app.text import listed, span

UPGRADED = caveat("study.upgraded", "a change from an older format", Stake.EITHER, "{text}")
UNUSED = note("parameters.unused", "Nothing uses {names} yet.", "Type {names:its name|their names} into a cell.")
UNUSED_AND_WRONG = note("parameters.unused_and_wrong", "“{name}”: {reason}")
IDLE_CORRELATION = caveat(
    "parameters.idle_correlation",
    "a correlation with no effect",
    Stake.BAND,
    "The correlation of “{first}” and “{second}” has no effect, since one is no random value of its own.",
    "Remove it under Correlations.",
)


class ParameterUse(NamedTuple):
    item_id: str  # Blank for another parameter.
    owner: str
    label: str
    place: Place


@dataclass(frozen=True)
class ParameterState:
    parameter: Parameter
    uses: Sequence[ParameterUse]
    point: float | None = None
    kind: str = ""  # Exact, random, judged, or both of these.
    interval: str = ""  # At 90%.
    error: InputError | None = None
    doubts: Sequence[Finding] = ()  # On its unit.
    unit: str = ""  # Of its point value.

    @property
    def waits(self) -> bool:
        """Whether it is only a parameter which it names that is wrong."""
        return isinstance(self.error, UpstreamError) and self.error.__cause__ is not None

    @property
    def used_in(self) -> str:
        counts = Counter(use.owner for use in self.uses)
        return listed((owner if count == 1 else f"{owner} ({count})" for owner, count in counts.items()), 12)


def _uses(study: Study) -> dict[str, list[ParameterUse]]:
    uses: dict[str, list[ParameterUse]] = {}

    scope = Scope(study.parameters)

    def add(text: str, use: ParameterUse, unit: str = "") -> None:
        for key in dict.fromkeys(scope.keys_in(text, unit)):
            uses.setdefault(key, []).append(use)

    for row, parameter in enumerate(study.parameters):
        add(
            parameter.value,
            ParameterUse("", parameter.name, COLUMNS["value"], Place(FIELD, row, COLUMNS["value"])),
            parameter.unit,
        )
    for item in study.items if study.parameters else ():
        for entry in item.entries():
            add(entry.text, ParameterUse(item.id, item.name, entry.label, entry.place))
    names = {parameter.id: parameter.name for parameter in study.parameters}
    for option in study.of_kind(ChangedItem):
        for row, change in enumerate(option.changes):
            if isinstance(change.target, ParameterTarget) and (name := names.get(change.target.parameter)):
                add(
                    reference(name),
                    ParameterUse(option.id, option.name, f"Change {row + 1}", Place("changes", row, "Input")),
                )
    return uses


def parameter_states(study: Study) -> dict[str, ParameterState]:
    """By the parameters' ids, in their order."""
    uses, values = _uses(study), Reader(Scope(study.parameters))
    return {parameter.id: _state(parameter, uses.get(parameter.key, []), values) for parameter in study.parameters}


def _state(parameter: Parameter, uses: list[ParameterUse], values: Reader) -> ParameterState:
    try:
        measured, doubts = values.scope.checked_parameter(parameter)
        value = values.read(reference(parameter.name), "number").value
        point = values.number(reference(parameter.name), "")
    except InputError as error:
        return ParameterState(parameter, uses, error=error, unit=parameter.unit)
    kinds = [word for word, has in (("random", is_random(value)), ("judged", is_judged(value))) if has]
    # The range of a formula is found for what cannot be negative.
    has_range = kinds and not (isinstance(value, Formula) and plausible(value, 0.1)[0] == 0)
    interval = span(*plausible(value, 0.1)) if has_range else ""
    return ParameterState(
        parameter, uses, point, listed(kinds) or "exact", interval, None, doubts, point_unit(parameter, measured)
    )


def drawn_parameters(study: Study) -> dict[str, str]:
    """The names, by id, of those that are a distribution themselves. A formula only follows the ones that it names."""
    scope, names = Scope(study.parameters), {}
    for parameter in study.parameters:
        with suppress(InputError):
            if as_literal(parameter.value) and isinstance(
                Reader(scope).read(reference(parameter.name), "number").value, Random
            ):
                names[parameter.id] = parameter.name
    return names


def correlation_names(study: Study) -> list[tuple[str, str, float]]:
    names = {parameter.id: parameter.name for parameter in study.parameters}
    return [
        (names.get(pair.first, "(deleted)"), names.get(pair.second, "(deleted)"), pair.rank)
        for pair in study.correlations
    ]


def parameter_findings(study: Study, states: Mapping[str, ParameterState]) -> Iterator[Finding]:
    # These tell how the results differ from earlier ones, and put no share of the risk in doubt.
    yield from (UPGRADED(text=text, weight=0) for text in study.upgrade_notes)
    for row, state in enumerate(states.values()):
        place, name = Place(FIELD, row, COLUMNS["value"]), state.parameter.name
        if state.error and not state.uses:  # It stops no result.
            yield UNUSED_AND_WRONG(place, name=name, reason=str(state.error))
        elif state.error and not state.waits:
            yield replace(error_finding(state.error, place, f"“{name}”: "), item=None)
        yield from (doubt.at(place) for doubt in state.doubts if state.uses)
    if unused := [state.parameter.name for state in states.values() if not state.uses]:
        yield UNUSED(Place(FIELD), names=unused)
    random = drawn_parameters(study) if study.correlations else {}
    for pair, (first, second, _) in zip(study.correlations, correlation_names(study), strict=True):
        if not {pair.first, pair.second} <= set(random):
            yield IDLE_CORRELATION(Place(FIELD), first=first, second=second)
