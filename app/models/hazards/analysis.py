"""Ranks the hazards, fills the risk matrix, and measures the experts' agreement."""

from collections import Counter
from dataclasses import replace

import numpy as np

from app.core.findings import Finding, Problem
from app.core.pages.page import Colour, Column, Fact, Table
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_number, typed_rows
from app.errors import InputError, Place
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, SCALE_HEADINGS, SEVERITY, UNCHECKED, HazardsItem
from app.models.hazards.register import Register, matrix_cell
from app.risk.concordance import concordance
from app.text import counted, folded, number

_FILLS: dict[str, Colour] = {"High": "intolerable", "Medium": "alarp", "Low": "negligible"}


def _scale(item: HazardsItem, field: str) -> dict[float, str]:
    rows = typed_rows([row[:1] for row in getattr(item, field)], SCALE_HEADINGS[field][:1], field)
    scale = {index: getattr(item, field)[row][1] for row, (index,) in rows}
    if not rows or len(scale) < len(rows):
        raise InputError("A scale needs some indices, each only once. Correct it.", Place(field))
    return dict(sorted(scale.items(), reverse=field == "frequencies"))


def _number(
    item: HazardsItem, row: int, heading: str, scale: dict[float, str], problems: list[Finding]
) -> float | None:
    """An index may be given by its name on the scale."""
    if not (text := item.hazards[row].cells.get(heading, "").strip()):
        return None
    try:
        named = [index for index, name in scale.items() if folded(name) == folded(text)]
        value = named[0] if named else typed_number(text)
        if scale and not min(scale) <= value <= max(scale):
            raise InputError(f"The scale runs from {number(min(scale))} to {number(max(scale))}. Correct it.")
    except InputError as error:
        problems.append(
            Problem("warning", f"Row {row + 1}, {heading}, is not counted: {error}", Place("hazards", row, heading))
        )
        return None
    return value


def evaluate(item: HazardsItem, context: Context) -> Result:
    regions = {"low_to": item.high_from} | (
        {"environment_low_to": item.environment_high_from} if item.ranks_spills else {}
    )
    for path, high_from in regions.items():
        if item.get(path) >= high_from:
            raise InputError("The low region overlaps the high one. Lower the limit of the low region.", Place(path))
    problems: list[Finding] = []
    rows, frequencies = range(len(item.hazards)), _scale(item, "frequencies")
    often = [_number(item, row, FREQUENCY, frequencies, problems) for row in rows]

    def register_of(field: str, heading: str) -> Register:
        scale = _scale(item, field)
        pairs = {row: (often[row], _number(item, row, heading, scale, problems)) for row in rows}
        return Register(
            frequencies, scale, {row: (f, s) for row, (f, s) in pairs.items() if f is not None and s is not None}
        )

    register = register_of("severities", SEVERITY)
    spills = register_of("spills", ENVIRONMENT) if item.ranks_spills else None
    risks, of_spills = register.risks, spills.risks if spills else {}
    models = [_model_name(item, row, context, problems) for row in rows]
    high = [row for row in register.ranked if item.region(risks[row]) == "High"]
    high += [row for row, risk in of_spills.items() if item.region(risk, True) == "High" and row not in high]
    if of_spills and item.has_default_spills:
        problems.append(Problem("warning", UNCHECKED, Place("spills")))
    bare = [row for row in high if not models[row]]
    problems += [
        Problem(
            "warning",
            f"“{item.label(row)}” ranks high, and no model quantifies it. Link one.",
            Place("hazards", row, "Model"),
        )
        for row in bare
    ]
    if unranked := [row for row in rows if row not in risks and row not in of_spills]:
        problems.append(
            Problem(
                "warning",
                f"{counted(len(unranked), 'hazard')} cannot be ranked without both indices. Give the frequency index "
                "and the severity index.",
                Place("hazards", unranked[0], FREQUENCY),
            )
        )

    sentences, facts = _agreement(item, problems)
    worksheet = [
        Column(heading, [hazard.cells.get(heading, "") for hazard in item.hazards]) for heading in item.headings
    ]
    scales = [Table.of_rows(f"Scale of {field}", titles, getattr(item, field)) for field, titles in item.scales.items()]
    return Result(
        sentences=[
            f"{counted(len(rows), 'hazard')}, {len(high)} of them high; {len(bare)} of those without a model.",
            *sentences,
        ],
        facts=facts,
        inputs=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            _ranking(item, register, models),
            _matrix(item, register),
            *([_ranking(item, spills, models, True), _matrix(item, spills, True)] if spills else []),
            *scales,
            Table("Worksheet", worksheet, is_input=True),
        ],
        findings=problems,
        data={"ranking": [{"hazard": item.label(row), "risk_index": risks[row]} for row in register.ranked]}
        | (
            {
                "environmental_ranking": [
                    {"hazard": item.label(row), "risk_index": of_spills[row]} for row in spills.ranked
                ]
            }
            if spills
            else {}
        ),
        detail=replace(register, of_spills=spills),
    )


def _ranking(item: HazardsItem, register: Register, models: list[str], of_spills: bool = False) -> Table:
    ranked = register.ranked
    risks = list(map(register.risks.__getitem__, ranked))
    ranks = {risk: rank for rank, risk in reversed(list(enumerate(risks, 1)))}  # Ties share the first of their ranks.
    columns = [
        Column("Rank", [ranks[risk] for risk in risks]),
        Column("Hazard", [item.label(row) for row in ranked]),
        Column(FREQUENCY, [register.indices[row][0] for row in ranked], key="f"),
        Column(ENVIRONMENT if of_spills else SEVERITY, [register.indices[row][1] for row in ranked], key="s"),
        Column("Risk index", risks),
        Column("Check", risks, formula="{@f}+{@s}", check=True),
        Column("Region", [item.region(risk, of_spills) for risk in risks]),
        Column("Model", [models[row] for row in ranked]),
    ]
    return Table(
        "Environmental ranking" if of_spills else "Ranking", columns, "spill_ranking" if of_spills else "ranking"
    )


def _model_name(item: HazardsItem, row: int, context: Context, problems: list[Finding]) -> str:
    try:
        return context.name(item.hazards[row].model) if item.hazards[row].model else ""
    except InputError:
        problems.append(
            Problem(
                "warning",
                f"The model of “{item.label(row)}” was deleted. Link another.",
                Place("hazards", row, "Model"),
            )
        )
        return ""


def _matrix(item: HazardsItem, register: Register, of_spills: bool = False) -> Table:
    counts = Counter(matrix_cell(register, row) for row in register.indices)
    columns = [Column("Frequency", [f"{number(index)} {name}" for index, name in register.frequencies.items()])]
    for severity, name in register.severities.items():
        regions = {frequency: item.region(frequency + severity, of_spills) for frequency in register.frequencies}
        cells = [
            region + (f": {counts[frequency, severity]}" if counts[frequency, severity] else "")
            for frequency, region in regions.items()
        ]
        fills = [_FILLS[region] for region in regions.values()]
        columns.append(Column(f"{number(severity)} {name}", cells, fills=fills))
    return Table(
        "Environmental risk matrix" if of_spills else "Risk matrix",
        columns,
        "spill_matrix" if of_spills else "matrix",
        note="Each cell's region, and its number of hazards.",
    )


def _agreement(item: HazardsItem, problems: list[Finding]) -> tuple[list[str], list[Fact]]:
    if item.experts < 2:
        return [], []
    scores = np.array(
        [
            [_number(item, row, heading, {}, problems) for row in range(len(item.hazards))]
            for heading in item.expert_headings
        ],
        dtype=float,
    )
    scores = scores[:, ~np.isnan(scores).any(axis=0)]
    if not (found := concordance(scores)):
        return ["Agreement needs at least two hazards that every expert has ranked, and not all tied."], []
    w, statistic, p = found
    rough = " With so few hazards the test is only approximate." if scores.shape[1] <= 7 else ""
    sentence = (
        f"Over the {scores.shape[1]} hazards that all ranked, the experts agree with W = {w:.2f}, which is "
        f"{'more' if p < 0.05 else 'no more'} than chance would give at the 5% level.{rough}"
    )
    return [sentence], [
        Fact("Kendall's W", w, note="0 means no agreement, and 1 full agreement. It is corrected for equal ranks."),
        Fact("Chi-square", statistic),
        Fact("p-value", p),
    ]
