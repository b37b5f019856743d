"""What there is to say of the parameters: their values, their problems and where each is used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from app.core.items.changes import ChangedItem, ParameterTarget
from app.core.pages.page import Column, Page, Problem, Table
from app.core.values.notation import as_literal
from app.core.values.parameters import COLUMNS, FIELD, Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.syntax import names_in, reference
from app.errors import InputError, Place
from app.risk.uncertain.formulas import Formula, is_judged, is_random, plausible
from app.risk.uncertain.values import Random
from app.study.study import Study
from app.text import counted, listed, name_key, quoted, span

TITLE = "Parameters"


class Use(NamedTuple):
    item_id: str  # Blank for another parameter.
    owner: str
    label: str
    place: Place


@dataclass(frozen=True)
class ParameterState:
    parameter: Parameter
    uses: Sequence[Use]
    point: float | None = None
    kind: str = ""  # Exact, random, judged, or both of these.
    interval: str = ""  # At 90%.
    error: str = ""

    @property
    def used_in(self) -> str:
        counts = Counter(use.owner for use in self.uses)
        return listed((owner if count == 1 else f"{owner} ({count})" for owner, count in counts.items()), 12)


def _uses(study: Study) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = {}

    def note(text: str, use: Use) -> None:
        for key in dict.fromkeys(name_key(one.name) for one in names_in(text)):
            uses.setdefault(key, []).append(use)

    for row, one in enumerate(study.parameters):
        note(one.value, Use("", one.name, COLUMNS["value"], Place(FIELD, row, COLUMNS["value"])))
    for item in study.items if study.parameters else ():
        for entry in item.entries():
            note(entry.text, Use(item.id, item.name, entry.label, entry.place))
    names = {one.id: one.name for one in study.parameters}
    for option in study.of_kind(ChangedItem):
        for row, change in enumerate(option.changes):
            if isinstance(change.target, ParameterTarget) and (name := names.get(change.target.parameter)):
                note(reference(name), Use(option.id, option.name, f"Change {row + 1}", Place("changes", row, "Input")))
    return uses


def parameter_states(study: Study) -> dict[str, ParameterState]:
    """By the parameters' ids, in their order."""
    uses, values = _uses(study), Reader(Scope(study.parameters))
    return {one.id: _state(one, uses.get(one.key, []), values) for one in study.parameters}


def _state(parameter: Parameter, uses: list[Use], values: Reader) -> ParameterState:
    try:
        values.scope.of_parameter(parameter)
        value = values.read(reference(parameter.name), "number").value
        point = values.number(reference(parameter.name), "")
    except InputError as error:
        return ParameterState(parameter, uses, error=str(error))
    kinds = [word for word, has in (("random", is_random(value)), ("judged", is_judged(value))) if has]
    # The range of a formula is found for what cannot be negative.
    has_range = kinds and not (isinstance(value, Formula) and plausible(value, 0.1)[0] == 0)
    return ParameterState(
        parameter, uses, point, listed(kinds) or "exact", span(*plausible(value, 0.1)) if has_range else ""
    )


def parameters_table(title: str, states: Iterable[ParameterState], key: str = "") -> Table:
    rows = list(states)
    columns = [
        Column("Name", [one.parameter.name for one in rows], key="name"),
        Column("As given", [one.parameter.value for one in rows], key="given"),
        Column("Point value", [one.point for one in rows], key="point"),
        Column("Unit", [one.parameter.unit for one in rows], key="unit"),
        Column("Kind", [one.kind for one in rows], key="kind"),
        Column("90% interval", [one.interval for one in rows], key="interval"),
        Column("Source", [one.parameter.source for one in rows], key="source"),
        Column("Used in", [one.used_in for one in rows], key="used_in"),
    ]
    return Table(title, columns, key)


def drawn_parameters(study: Study) -> dict[str, str]:
    """The names, by id, of those that are a distribution themselves. A formula only follows the ones that it names."""
    scope, found = Scope(study.parameters), {}
    for one in study.parameters:
        with suppress(InputError):
            if as_literal(one.value) and isinstance(Reader(scope).read(reference(one.name), "number").value, Random):
                found[one.id] = one.name
    return found


def parameters_page(study: Study, states: Mapping[str, ParameterState]) -> Page:
    problems = [Problem("warning", note) for note in study.upgrade_notes]
    for row, one in enumerate(states.values()):
        if one.error:
            # One that nothing uses stops no result.
            place = Place(FIELD, row, COLUMNS["value"])
            problems.append(Problem("error" if one.uses else "warning", f"“{one.parameter.name}”: {one.error}", place))
    if unused := [one.parameter.name for one in states.values() if not one.uses]:
        problems.append(Problem("note", f"Nothing uses {quoted(unused)} yet. Type its name into a cell.", Place(FIELD)))
    names, random = (
        {one.id: one.name for one in study.parameters},
        drawn_parameters(study) if study.correlations else {},
    )
    pairs = [
        (names.get(one.first, "(deleted)"), names.get(one.second, "(deleted)"), one.rank) for one in study.correlations
    ]
    for pair, (first, second, _) in zip(study.correlations, pairs, strict=True):
        if not {pair.first, pair.second} <= set(random):
            message = (
                f"The correlation of “{first}” and “{second}” has no effect, since one is no random value of its own."
            )
            problems.append(Problem("warning", f"{message} Remove it under Correlations.", Place(FIELD)))
    correlations = [Table.of_rows("Rank correlations", ("Parameter", "With", "Correlation"), pairs)] if pairs else []
    return Page(
        TITLE,
        "Each has one value in every model that names it",
        [f"The study has {counted(len(states), 'parameter')}."],
        problems=problems,
        tables=[parameters_table(TITLE, states.values(), "parameters"), *correlations] if states else [],
    )
