"""The page of a hazard register."""

from collections import Counter
from collections.abc import Sequence

from app.core.pages.page import Colour, Column, Fact, Page, Table
from app.core.results.result import Result
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, MODEL, SEVERITY, HazardsItem
from app.models.hazards.register import Agreement, RankedHazards, Register, matrix_cell
from app.text import counted, number

_FILLS: dict[str, Colour] = {"High": "intolerable", "Medium": "alarp", "Low": "negligible"}


def describe(item: HazardsItem, result: Result) -> Page:
    ranking, tables, data = result.detail_as(RankedHazards), [], {}
    for key, register in (("ranking", ranking.people), ("environmental_ranking", ranking.spills)):
        if register:
            of_spills, risks = register is ranking.spills, register.risks
            tables += [_ranking(item, register, ranking.models, of_spills), _matrix(item, register, of_spills)]
            data[key] = [{"hazard": item.label(row), "risk_index": risks[row]} for row in register.ranked]
    scales = [Table.of_rows(f"Scale of {field}", titles, getattr(item, field)) for field, titles in item.scales.items()]
    worksheet = [
        Column(heading, [hazard.cells.get(heading, "") for hazard in item.hazards]) for heading in item.headings
    ]
    sentences, facts = _agreement(ranking.agreement) if item.experts >= 2 else ([], [])
    hazards, bare = counted(len(item.hazards), "hazard"), len(ranking.high_without_model)
    return Page(
        sentences=[f"{hazards}, {len(ranking.high)} of them high; {bare} of those without a model.", *sentences],
        facts=facts,
        settings=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[*tables, *scales, Table("Worksheet", worksheet, is_input=True)],
        data=data,
    )


def _ranking(item: HazardsItem, register: Register, models: Sequence[str], of_spills: bool) -> Table:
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
        Column(MODEL, [models[row] for row in ranked]),
    ]
    return Table(
        "Environmental ranking" if of_spills else "Ranking", columns, "spill_ranking" if of_spills else "ranking"
    )


def _matrix(item: HazardsItem, register: Register, of_spills: bool) -> Table:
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


def _agreement(agreement: Agreement | None) -> tuple[list[str], list[Fact]]:
    if not agreement:
        return ["Agreement needs at least two hazards that every expert has ranked, and not all tied."], []
    hazards, w, chi_square, p = agreement
    rough = " With so few hazards the test is only approximate." if hazards <= 7 else ""
    sentence = (
        f"Over the {hazards} hazards that all ranked, the experts agree with W = {w:.2f}, which is "
        f"{'more' if p < 0.05 else 'no more'} than chance would give at the 5% level.{rough}"
    )
    return [sentence], [
        Fact("Kendall's W", w, note="0 means no agreement, and 1 full agreement. It is corrected for equal ranks."),
        Fact("Chi-square", chi_square),
        Fact("p-value", p),
    ]
