"""The page of the parameters."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from app.core.findings import PARAMETERS
from app.core.pages.page import Column, Page, Table
from app.core.values.reader import Converted
from app.study.computed import Computed
from app.study.pages.caveats import findings_on_page
from app.study.parameter_states import ParameterState, correlation_names
from app.text import counted

TITLE = "Parameters"


def parameters_table(title: str, states: Iterable[ParameterState], key: str = "") -> Table:
    rows = list(states)
    columns = [
        Column("Name", [state.parameter.name for state in rows], key="name"),
        Column("As given", [state.parameter.value for state in rows], key="given"),
        Column("Point value", [state.point for state in rows], key="point"),
        Column("Unit", [state.unit for state in rows], key="unit"),
        Column("Kind", [state.kind for state in rows], key="kind"),
        Column("90% interval", [state.interval for state in rows], key="interval"),
        Column("Source", [state.parameter.source for state in rows], key="source"),
        Column("Used in", [state.used_in for state in rows], key="used_in"),
    ]
    return Table(title, columns, key)


def converted_table(values: Sequence[Converted]) -> Table:
    columns = [
        Column("As given", [value.text for value in values], key="given"),
        Column("Value used", [value.point for value in values], key="point"),
        Column("Unit", [value.unit for value in values], key="unit"),
    ]
    return Table("Converted values", columns, "converted")


def parameters_page(computed: Computed) -> Page:
    states, pairs = computed.parameters, correlation_names(computed.study)
    correlations = [Table.of_rows("Rank correlations", ("Parameter", "With", "Correlation"), pairs)] if pairs else []
    return Page(
        TITLE,
        "Each has one value in every model that names it",
        [f"The study has {counted(len(states), 'parameter')}."],
        findings=findings_on_page(computed, PARAMETERS),
        tables=[parameters_table(TITLE, states.values(), "parameters"), *correlations] if states else [],
    )
