"""Ranks the hazards, and measures the experts' agreement."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from app.core.findings import Detail, Finding, FindingType
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_number, typed_rows
from app.errors import InputError, Place
from app.models.hazards.findings import (
    CELLS_NOT_COUNTED,
    MODEL_DELETED,
    NO_HAZARDS_YET,
    NO_MODEL,
    NOT_RANKED,
    UNCHECKED_SCALE,
)
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, MODEL, SCALE_HEADINGS, SEVERITY, HazardsItem
from app.models.hazards.register import Agreement, RankedHazards, Register
from app.risk.concordance import concordance
from app.text import folded, number

_Unusable = dict[Place, InputError]  # The worksheet's cells that give no number, each with the reason.


def compute(item: HazardsItem, context: Context) -> Result:
    regions = {"low_to": item.high_from} | (
        {"environment_low_to": item.environment_high_from} if item.ranks_spills else {}
    )
    for path, high_from in regions.items():
        if item.get(path) >= high_from:
            raise InputError("The low region overlaps the high one. Lower the limit of the low region.", Place(path))
    unusable, frequencies = _Unusable(), _scale(item, "frequencies")
    often = _column(item, FREQUENCY, frequencies, unusable)

    def register_of(field: str, heading: str) -> Register:
        scale = _scale(item, field)
        pairs = enumerate(zip(often, _column(item, heading, scale, unusable), strict=True))
        return Register(frequencies, scale, {row: (f, s) for row, (f, s) in pairs if f is not None and s is not None})

    people = register_of("severities", SEVERITY)
    spills = register_of("spills", ENVIRONMENT) if item.ranks_spills else None
    risks, spill_risks = people.risks, spills.risks if spills else {}
    high = [row for row in people.ranked if item.region(risks[row]) == "High"]
    high += [row for row, risk in spill_risks.items() if item.region(risk, True) == "High" and row not in high]
    models = [_model_name(hazard.model, context) for hazard in item.hazards]
    ranking = RankedHazards(people, spills, models, high, _agreement(item, unusable))
    # An empty register keeps its detail, from which the panel draws the empty matrix.
    return Result(findings=list(_findings(item, ranking, unusable)), detail=ranking)


def _scale(item: HazardsItem, field: str) -> dict[float, str]:
    rows = typed_rows([row[:1] for row in getattr(item, field)], SCALE_HEADINGS[field][:1], field)
    scale = {index: getattr(item, field)[row][1] for row, (index,) in rows}
    if not rows or len(scale) < len(rows):
        raise InputError("A scale needs some indices, each only once. Correct it.", Place(field))
    return dict(sorted(scale.items(), reverse=field == "frequencies"))


def _column(item: HazardsItem, heading: str, scale: Mapping[float, str], unusable: _Unusable) -> list[float | None]:
    """The number in each row, if it has one. An index may be given by its name on the scale."""
    values: list[float | None] = [None] * len(item.hazards)
    for row, hazard in enumerate(item.hazards):
        if not (text := hazard.cells.get(heading, "").strip()):
            continue
        try:
            named = [index for index, name in scale.items() if folded(name) == folded(text)]
            value = named[0] if named else typed_number(text)
            if scale and not min(scale) <= value <= max(scale):
                raise InputError(f"The scale runs from {number(min(scale))} to {number(max(scale))}. Correct it.")
            values[row] = value
        except InputError as error:
            unusable[Place("hazards", row, heading)] = error
    return values


def _model_name(model_id: str, context: Context) -> str:
    try:
        return context.name(model_id) if model_id else ""
    except InputError:
        return ""


def _agreement(item: HazardsItem, unusable: _Unusable) -> Agreement | None:
    if item.experts < 2:
        return None
    scores = np.array([_column(item, heading, {}, unusable) for heading in item.expert_headings], dtype=float)
    scores = scores[:, ~np.isnan(scores).any(axis=0)]
    return Agreement(scores.shape[1], *test) if (test := concordance(scores)) else None


def _findings(item: HazardsItem, ranking: RankedHazards, unusable: _Unusable) -> Iterator[Finding]:
    def on_hazards(finding_type: FindingType, cells: Sequence[tuple[int, str]]) -> Finding:
        details = [Detail(item.label(row), Place("hazards", row, heading)) for row, heading in cells]
        return finding_type(details[0].place, details=details, hazards=[detail.text for detail in details])

    if not item.hazards:
        yield NO_HAZARDS_YET(Place("hazards"))
    if ranking.high_without_model:
        yield on_hazards(NO_MODEL, [(row, MODEL) for row in ranking.high_without_model])
    unmodelled = [row for row, name in enumerate(ranking.models) if not name]
    if deleted := [(row, MODEL) for row in unmodelled if item.hazards[row].model and row not in ranking.high]:
        yield on_hazards(MODEL_DELETED, deleted)

    # The experts' ranks enter only their agreement, and cannot hide a high hazard.
    misread = {place.row for place in unusable if place.column not in item.expert_headings}
    if unusable:
        details = [
            Detail(f"Row {(place.row or 0) + 1}, {place.column}, is not counted: {error}", place)
            for place, error in unusable.items()
        ]
        finding = CELLS_NOT_COUNTED(details[0].place, details=details, cells=[detail.text for detail in details])
        yield finding if misread else finding.as_note()

    spill_indices = ranking.spills.indices if ranking.spills else {}
    unranked = [
        (row, SEVERITY if hazard.cells.get(FREQUENCY, "").strip() else FREQUENCY)
        for row, hazard in enumerate(item.hazards)
        if "".join(hazard.cells.values()).strip()
        if row not in ranking.people.indices and row not in spill_indices and row not in misread
    ]
    if unranked:
        finding = on_hazards(NOT_RANKED, unranked)
        # The risk of a hazard with a model is counted, however it would rank.
        yield finding.as_note() if all(ranking.models[row] for row, _ in unranked) else finding
    if spill_indices and item.has_default_spills:
        yield UNCHECKED_SCALE(Place("spills"))
