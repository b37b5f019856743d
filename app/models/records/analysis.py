"""From selected accidents to their curve."""

from dataclasses import replace
from functools import partial

import numpy as np

from app.core.findings import Problem
from app.core.items.consequences import Loss
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Column, Fact, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts, source_problems
from app.core.results.result import Context, Result
from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable
from app.core.values.units import YEAR
from app.errors import Place
from app.models.records import rates, trend
from app.models.records.item import CASUALTY_ROLES, FLEET_ROLES, RecordsItem, SelectionItem, SubsetItem
from app.models.records.selection import Selection, select
from app.models.windows.analysis import Window
from app.models.windows.item import WindowItem
from app.risk.curve import Curve
from app.risk.poisson import loss_interval, poisson_band, poisson_interval
from app.risk.uncertain.counts import CountedModel
from app.text import counted, number, rough

_MOST_BEHIND = 2000
_READ = {
    "date": "the date",
    "id": "the id",
    "severe": "severe injuries",
    "minor": "minor injuries",
    "spill": "spills",
    "cost": "costs",
}
_READ_OF_FLEET = {"exposure": "the exposure", "year": "the year", "type": "the ship type"}
_NO_ACCIDENTS = "no selected accident has a consequence, which does not show that the risk is zero"


def evaluate(item: SelectionItem, context: Context) -> Result:
    if isinstance(item, SubsetItem) and item.window:
        context.item(item.window, WindowItem)
        window = context.result(item.window).detail_as(Window)
        item = item.changed(first_year=window.first, last_year=window.last)
    selection = select(item, context)
    records, exposure, units = selection.records, selection.exposure.total, selection.exposure.units
    confidence = item.confidence / 100
    counts, curve, model = _counted(item, selection, "")
    common = Result(
        units=units,
        curve=curve,
        no_verdict=_NO_ACCIDENTS if counts.empty else "",
        people=item.people.over(records.people),
        of_fleet=units.key[1] == YEAR,
        losses={key: _loss(item, selection, key) for key in selection.accidents.others},
        model=model,
        unseen=selection.unseen_scale * float(poisson_interval(0, exposure, confidence)[1]),
        detail=selection,
    )
    if records.factors:
        return replace(common, facts=curve_facts(item, curve, units), findings=selection.problems)
    band = poisson_band(counts, exposure, confidence, selection.reach)
    interval = loss_interval(counts, exposure, confidence, selection.reach)

    tables, charts = rates.by_year(selection, confidence)
    trend_facts, trend_charts = trend.described(selection, confidence)
    charts += trend_charts
    header = item.breakdown or next(iter(records.casualties.role("type")), "")
    if header in records.casualties.headers:
        more_tables, more_charts = rates.by_category(selection, header, confidence)
        tables, charts = tables + more_tables, charts + more_charts
    problems = [*source_problems(records.casualties), *(source_problems(records.fleet) if records.fleet else ())]
    problems += selection.problems
    if records.largest and (worst := float(counts.n.max(initial=0))) > records.largest:
        message = (
            f"An accident has N = {number(worst)}, above the largest possible N. It is still counted. Check the "
            "accident and that setting."
        )
        problems.append(Problem("warning", message, Place("largest")))
    if curve.empty:
        limit = float(poisson_interval(0, exposure, confidence)[1])
        message = (
            f"No selected accident has any {units.consequence}. The frequency may still be up to {number(limit)} "
            f"{units.frequency}."
        )
        problems.append(Problem("warning", message))
    extra = [Column("Accidents with exactly N", counts.f), Column("Accidents with at least N", counts.F)]
    facts = _facts(selection, counts, any(table.key == "years" for table in tables)) + trend_facts
    left_out, unknown = sum(selection.left_out.values()), int(selection.selected.sum()) - len(selection.n)
    return replace(
        common,
        sentences=[
            f"{counted(int(selection.selected.sum()), 'accident')} with {number(counts.pll)} {units.consequence} in an "
            f"exposure of {number(exposure)} ({units.exposure}): {units.loss_name} {number(curve.pll)} {units.loss}."
            + (f" The consequence of {unknown:,} of them is unknown, and adds nothing." if unknown else "")
            + (
                f" Left out of the whole table: {counted(left_out - unknown, 'other record')}."
                if left_out > unknown
                else ""
            ),
            _interval_sentence(selection, counts, interval, item.confidence),
            reading_sentence(records.casualties, {"consequence": f"the {units.consequence}", **_READ}),
            *([_fleet_sentence(records.fleet, selection.exposure.types)] if records.fleet else []),
            *([selection.exposure.basis] if selection.exposure.types else []),
        ],
        facts=[
            *curve_facts(item, curve, units),
            *(
                Fact(f"{units.loss_name}, {number(item.confidence)}% {end}", value, units.loss, key=f"pll_{end}")
                for end, value in zip(("low", "high"), interval, strict=True)
            ),
            *facts,
        ],
        inputs=_inputs(item, records),
        tables=[
            steps_table(curve, units, band, extra, 'COUNTIF({accidents.n},">="&{@n})/{exposure}'),
            *tables,
            *_shares_table(curve, units.consequence),
            *_accident_tables(selection),
            *(_input_tables(item) if isinstance(item, RecordsItem) else ()),
        ],
        charts=charts,
        findings=problems,
        data={
            "curve": {"count": counts.F.astype(int).tolist()},
            "exposure": exposure,
            "pll_interval": list(interval),
            "total": int(counts.pll) if counts.whole else counts.pll,
            "accidents": int(selection.selected.sum()),
            "left_out": left_out,
            "years": [min(years), max(years)] if (years := selection.exposure.by_year) else None,
        },
        band=band,
        draw_band=item.show_band,
        uncounted=selection.uncounted,
        marks=[
            Problem("warning", f"Unknown, since it is {cell.kind}.", Place("casualties", cell.row, cell.header))
            for cell in selection.unknown_cells
        ],
        behind=partial(_accidents_behind, selection),
    )


def _interval_sentence(selection: Selection, counts: Curve, interval: tuple[float, float], percent: float) -> str:
    records, units, worst = selection.records, selection.exposure.units, float(counts.n.max(initial=0))
    low, high = (rough(end, (interval[1] - interval[0]) / 20) for end in interval)
    said = f"At {number(percent)}% confidence it is from {low} to {high}"
    if not selection.reach:
        return f"{said}, if no accident can be worse than the worst so far. Otherwise give the largest possible N."
    said += (
        ", which includes the possibility of accidents, not yet recorded, of up to "
        f"{number(max(selection.reach, worst))} {units.consequence}."
    )
    is_default = not records.largest and not records.people.on_board and selection.reach > worst
    return said + " Give the largest possible N, to narrow it (--largest)." * is_default


def _shares_table(curve: Curve, unit: str) -> list[Table]:
    """As in tables 31 to 34 of Doupkaris (2014)."""
    shares = curve.f / (curve.frequency or 1)
    columns = [
        Column("N", curve.n, unit),
        Column("g(N), exactly N", shares),
        Column("G(N), at most N", np.cumsum(shares)),
    ]
    return (
        []
        if curve.empty
        else [Table("Sizes of the accidents", columns, "sizes", "Shares of the accidents with a loss.")]
    )


def _counted(item: SelectionItem, selection: Selection, key: str) -> tuple[Curve, Curve, CountedModel | None]:
    """One consequence's numbers of accidents, its curve, and its model."""
    harmful, exposure = selection.harmful(key), selection.exposure.total
    sizes = selection.accidents.sizes(key)[harmful]
    counts = Curve.from_outcomes(sizes, np.ones(len(sizes)))
    weighted = Curve.from_outcomes(sizes, selection.factors[harmful]) if selection.records.factors else counts
    scales = (weighted.at(counts.n) - weighted.at(np.nextafter(counts.n, np.inf))) / counts.f
    reach = 0.0 if key else selection.reach or 0.0
    draws = f"{item.id}/{key}" if key else item.id
    model = (
        CountedModel(draws, counts, exposure, scales, reach, selection.unseen_scale)
        if reach or not counts.empty
        else None
    )
    return counts, Curve(weighted.n, weighted.f / exposure, weighted.F / exposure), model


def _loss(item: SelectionItem, selection: Selection, key: str) -> Loss:
    counts, curve, model = _counted(item, selection, key)
    loss = Loss.of(key, selection.exposure.units.exposure, selection.records.currency, curve, model)
    if selection.records.factors:
        return loss
    return replace(loss, band=poisson_band(counts, selection.exposure.total, item.confidence / 100))


def _facts(selection: Selection, counts: Curve, by_year: bool) -> list[Fact]:
    exposure, units = selection.exposure, selection.exposure.units
    accidents = int(selection.selected.sum())
    return [
        Fact(
            "Exposure",
            exposure.total,
            units.exposure,
            exposure.basis,
            "exposure",
            "SUM({years.exposure})" if by_year else "",
        ),
        Fact("Accidents", accidents, note="With or without a consequence.", key="accidents"),
        Fact("Accident rate", accidents / exposure.total, units.frequency, check="{accidents}/{exposure}"),
        Fact("Total", counts.pll, units.consequence, check="" if counts.empty else "SUM({accidents.n})"),
        Fact(
            "Records left out",
            sum(selection.left_out.values()),
            note="; ".join(f"{reason}: {count:,}" for reason, count in selection.left_out.items()),
        ),
    ]


def _inputs(item: SelectionItem, records: RecordsItem) -> list[Fact]:
    facts = source_facts(records.casualties, "Casualty file", CASUALTY_ROLES)
    if records.fleet:
        facts += source_facts(records.fleet, "Fleet file", FLEET_ROLES)
    if item is not records:
        facts.insert(0, Fact("Subset of", records.name))
    return facts + [Fact("Filter", str(condition)) for condition in item.conditions]


def _accident_tables(selection: Selection) -> list[Table]:
    accidents, table = selection.accidents, selection.records.casualties
    harmful = np.flatnonzero(selection.counted & (accidents.n > 0))
    harmful = harmful[np.argsort(-accidents.n[harmful], kind="stable")]
    rows = accidents.first_row[harmful].tolist()
    columns = [
        Column("Row in the file", [table.row_label(row) for row in rows]),
        Column("Year", accidents.year[harmful], style="year"),
        Column("N", accidents.n[harmful], selection.records.units.consequence, "n"),
    ]
    for header in dict.fromkeys((*table.role("type"), *table.role("id"), table.headers[0])):
        cells = table.column(header)
        columns.append(Column(header, [cell_text(cells[row]) for row in rows]))
    tables = [Table("Accidents in the curve", columns, "accidents")] if rows else []
    if unknown := selection.unknown_cells:
        cells_of = {header: table.column(header) for header in accidents.unknown_cells}
        columns = [
            Column("Cell", [table.address(cell.row, cell.header) for cell in unknown]),
            Column("Column", [cell.header for cell in unknown]),
            Column("Holds", [cell_text(cells_of[cell.header][cell.row]) for cell in unknown]),
            Column("Unknown because it is", [cell.kind for cell in unknown]),
        ]
        tables.append(Table("Unknown cells", columns, note="Unknown is not zero: these add nothing to the curve."))
    return tables


def _accidents_behind(selection: Selection, n: float) -> Table:
    table, rows = selection.records.casualties, selection.rows_with_at_least(n)[:_MOST_BEHIND].tolist()
    columns = [Column("Row", [table.row_label(row) for row in rows])]
    for header in table.headers:
        cells = table.column(header)
        columns.append(Column(header, [cell_text(cells[row]) for row in rows]))
    cut = f", the first {_MOST_BEHIND:,} rows" if len(rows) == _MOST_BEHIND else ""
    return Table(f"{counted(int((selection.n >= n).sum()), 'accident')} with at least {number(n)}{cut}", columns)


def _input_tables(item: RecordsItem) -> list[Table]:
    tables = input_tables(item.casualties, "Records") + (input_tables(item.fleet, "Fleet") if item.fleet else [])
    merged = [(header, *pair) for header, spellings in item.spellings.items() for pair in spellings.items()]
    if merged:
        tables.append(Table.of_rows("Merged spellings", ("Column", "Spelling", "Counted as"), merged))
    return tables


def _fleet_sentence(fleet: DataTable, types: tuple[str, ...]) -> str:
    """Where each type has a column, those of the selected types stand in for the whole fleet's."""
    used = fleet.with_role("exposure", types) if types and not fleet.role("type") else fleet
    return reading_sentence(used, _READ_OF_FLEET)
