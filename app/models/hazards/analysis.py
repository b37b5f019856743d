"""Ranks the hazards, fills the risk matrix, and measures the experts' agreement."""

from collections import Counter

import numpy as np

from app.core.description import Column, Fact, Problem, Table
from app.core.result import Context, Result
from app.core.tables.numbers import typed_number, typed_rows
from app.errors import InputError, Place
from app.models.hazards.item import FREQUENCY, SCALE_HEADINGS, SEVERITY, HazardsItem
from app.models.hazards.register import Register, matrix_cell
from app.risk.concordance import concordance
from app.text import counted, folded, number


def _scale(item: HazardsItem, field: str) -> dict[float, str]:
    rows = typed_rows([row[:1] for row in getattr(item, field)], SCALE_HEADINGS[field][:1], field)
    scale = {index: getattr(item, field)[row][1] for row, (index,) in rows}
    if not rows or len(scale) < len(rows):
        raise InputError("A scale needs some indices, each only once. Correct it.", Place(field))
    return dict(sorted(scale.items(), reverse=field == "frequencies"))


def _number(
    item: HazardsItem, row: int, heading: str, scale: dict[float, str], problems: list[Problem]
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
    if item.low_to >= item.high_from:
        raise InputError("The low region reaches into the high one. Lower it.", Place("low_to"))
    problems: list[Problem] = []
    register = Register(_scale(item, "frequencies"), _scale(item, "severities"), {})
    rows = range(len(item.hazards))
    for row in rows:
        frequency = _number(item, row, FREQUENCY, register.frequencies, problems)
        severity = _number(item, row, SEVERITY, register.severities, problems)
        if frequency is not None and severity is not None:
            register.indices[row] = frequency, severity
    risks = register.risks
    ranked = sorted(risks, key=lambda row: (-risks[row], -register.indices[row][1]))
    models = [_model_name(item, row, context, problems) for row in rows]
    high = [row for row in ranked if item.region(risks[row]) == "High"]
    bare = [row for row in high if not models[row]]
    problems += [
        Problem(
            "warning",
            f"“{item.label(row)}” ranks high, and no model quantifies it. Link one.",
            Place("hazards", row, "Model"),
        )
        for row in bare
    ]
    if unranked := len(rows) - len(ranked):
        problems.append(
            Problem(
                "warning",
                f"{counted(unranked, 'hazard')} without both indices, and so in no ranking.",
                Place("hazards", next(row for row in rows if row not in risks), FREQUENCY),
            )
        )

    sentences, facts = _agreement(item, problems)
    worksheet = [
        Column(heading, [hazard.cells.get(heading, "") for hazard in item.hazards]) for heading in item.headings
    ]
    scales = [
        Table.of_rows(f"Scale of {field}", titles, getattr(item, field)) for field, titles in SCALE_HEADINGS.items()
    ]
    return Result(
        sentences=[
            f"{counted(len(rows), 'hazard')}, {len(high)} of them high; {len(bare)} of those without a model.",
            *sentences,
        ],
        facts=facts,
        inputs=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            _ranking(item, register, ranked, models),
            _matrix(item, register),
            *scales,
            Table("Worksheet", worksheet, is_input=True),
        ],
        problems=problems,
        data={"ranking": [{"hazard": item.label(row), "risk_index": risks[row]} for row in ranked]},
        detail=register,
    )


def _ranking(item: HazardsItem, register: Register, ranked: list[int], models: list[str]) -> Table:
    risks = list(map(register.risks.__getitem__, ranked))
    ranks = {risk: rank for rank, risk in reversed(list(enumerate(risks, 1)))}  # Ties share the first of their ranks.
    columns = [
        Column("Rank", [ranks[risk] for risk in risks]),
        Column("Hazard", [item.label(row) for row in ranked]),
        Column(FREQUENCY, [register.indices[row][0] for row in ranked], key="f"),
        Column(SEVERITY, [register.indices[row][1] for row in ranked], key="s"),
        Column("Risk index", risks),
        Column("Check", risks, formula="{@f}+{@s}", check=True),
        Column("Region", [item.region(risk) for risk in risks]),
        Column("Model", [models[row] for row in ranked]),
    ]
    return Table("Ranking", columns)


def _model_name(item: HazardsItem, row: int, context: Context, problems: list[Problem]) -> str:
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


def _matrix(item: HazardsItem, register: Register) -> Table:
    counts = Counter(matrix_cell(register, row) for row in register.indices)
    columns = [Column("Frequency", [f"{number(index)} {name}" for index, name in register.frequencies.items()])]
    for severity, name in register.severities.items():
        cells = [
            item.region(one + severity) + (f": {counts[one, severity]}" if counts[one, severity] else "")
            for one in register.frequencies
        ]
        columns.append(Column(f"{number(severity)} {name}", cells))
    return Table("Risk matrix", columns, note="Each cell's region, and its number of hazards.")


def _agreement(item: HazardsItem, problems: list[Problem]) -> tuple[list[str], list[Fact]]:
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
    rough = " With so few hazards the test is rough." if scores.shape[1] <= 7 else ""
    sentence = (
        f"Over the {scores.shape[1]} hazards that all ranked, the experts agree with W = {w:.2f}, which is "
        f"{'more' if p < 0.05 else 'no more'} than chance would give at the 5% level.{rough}"
    )
    return [sentence], [
        Fact("Kendall's W", w, note="0 is no agreement and 1 full; corrected for ties."),
        Fact("Chi-square", statistic),
        Fact("p-value", p),
    ]
