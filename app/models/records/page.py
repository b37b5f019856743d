"""The page of casualty records, and of a subset of them."""

from functools import partial

import numpy as np

from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Column, Fact, Page, Plot, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts
from app.core.results.result import Result
from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable
from app.models.records import rates, trend
from app.models.records.doubtful_cells import places, reason_unknown
from app.models.records.item import CASUALTY_ROLES, FLEET_ROLES, RecordsItem, SelectionItem, SubsetItem
from app.models.records.selection import Selection
from app.risk.curve import Curve
from app.text import counted, number, quoted, rough, year_runs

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


def plot(item: SelectionItem, result: Result) -> Plot:
    return Plot(draws_band=item.show_band)


def describe(item: SelectionItem, result: Result) -> Page:
    selection, curve, units, interval = result.detail_as(Selection), result.main.curve, result.units, result.interval
    if interval is None:  # An option has scaled its frequencies.
        return Page(facts=curve_facts(item, curve, units))
    records, exposure, counts = selection.records, selection.exposure.total, selection.counts()
    confidence = item.confidence / 100
    tables, charts = rates.by_year(selection, confidence)
    trend_facts, trend_charts = trend.described(selection, confidence)
    charts += trend_charts
    header = item.breakdown or next(iter(records.casualties.role("type")), "")
    if header in records.casualties.headers:
        more_tables, more_charts = rates.by_category(selection, header, confidence)
        tables, charts = tables + more_tables, charts + more_charts
    extra = [Column("Accidents with exactly N", counts.f), Column("Accidents with at least N", counts.F)]
    facts = _facts(selection, counts, any(table.key == "years" for table in tables)) + trend_facts
    left_out, unknown = sum(selection.left_out.values()), int(selection.selected.sum()) - len(selection.n)
    return Page(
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
            *([_exposure_basis(selection)] if selection.exposure.types else []),
        ],
        facts=[
            *curve_facts(item, curve, units),
            *(
                Fact(f"{units.loss_name}, {number(item.confidence)}% {end}", value, units.loss, key=f"pll_{end}")
                for end, value in zip(("low", "high"), interval, strict=True)
            ),
            *facts,
        ],
        settings=_inputs(item, records),
        tables=[
            steps_table(curve, units, result.band, extra, 'COUNTIF({accidents.n},">="&{@n})/{exposure}'),
            *tables,
            *_shares_table(curve, units.consequence),
            *_accident_tables(selection),
            *(_input_tables(item) if isinstance(item, RecordsItem) else ()),
        ],
        charts=charts,
        data={
            "curve": {"count": counts.F.astype(int).tolist()},
            "exposure": exposure,
            "pll_interval": list(interval),
            "total": int(counts.pll) if counts.whole else counts.pll,
            "accidents": int(selection.selected.sum()),
            "left_out": left_out,
            "years": [min(years), max(years)] if (years := selection.exposure.by_year) else None,
        },
        uncounted=[
            (records.casualties.row_label(row), reason)
            for reason, flags in selection.dropped.items()
            for row in selection.accidents.first_row[flags].tolist()
        ],
        behind=partial(_accidents_behind, selection),
    )


def _interval_sentence(selection: Selection, counts: Curve, interval: tuple[float, float], percent: float) -> str:
    units, worst = selection.exposure.units, float(counts.n.max(initial=0))
    low, high = (rough(end, (interval[1] - interval[0]) / 20) for end in interval)
    said = f"At {number(percent)}% confidence it is from {low} to {high}"
    if not selection.reach:
        return f"{said}, if no accident can be worse than the worst so far."
    return (
        f"{said}, which includes the possibility of accidents, not yet recorded, of up to "
        f"{number(max(selection.reach, worst))} {units.consequence}."
    )


def _exposure_basis(selection: Selection) -> str:
    records, exposure = selection.records, selection.exposure
    years = year_runs(list(exposure.by_year))
    if records.fleet:
        return f"The fleet{f' of {quoted(exposure.types)}' if exposure.types else ''}, summed over {years}."
    if records.exposure is None:
        return f"The number of years in {years}."
    if exposure.spread_over:
        return f"The share of {years} in the {number(records.exposure)} given for {year_runs(exposure.spread_over)}."
    return f"As given, for {years}. For yearly rates it is divided equally among the years." if years else "As given."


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


def _facts(selection: Selection, counts: Curve, by_year: bool) -> list[Fact]:
    exposure, units = selection.exposure, selection.exposure.units
    accidents = int(selection.selected.sum())
    return [
        Fact(
            "Exposure",
            exposure.total,
            units.exposure,
            _exposure_basis(selection),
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
    if isinstance(item, SubsetItem):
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
    if unknown := places(selection.unknown_cells):
        cells_of = {header: table.column(header) for header in {header for _, header in unknown}}
        held = [(header, cells_of[header][row]) for row, header in unknown]
        reasons = {content: reason_unknown(table, *content) for content in set(held)}
        columns = [
            Column("Cell", [table.address(row, header) for row, header in unknown]),
            Column("Column", [header for header, _ in held]),
            Column("Holds", [cell_text(cell) for _, cell in held]),
            Column("Unknown because it is", [reasons[content] for content in held]),
        ]
        tables.append(
            Table("Unknown cells", columns, note="Unknown is not zero, but an unknown loss adds nothing to the curve.")
        )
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
