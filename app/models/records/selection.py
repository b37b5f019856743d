"""Which accidents a curve counts, and what was left out and why."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from app.core.findings import Finding, Problem
from app.core.results.result import Context
from app.core.tables.categories import Categories, categories
from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import approximate_readings, number_column, why_unknown
from app.core.tables.table import BY_USER, RAGGED, SLIPPED, DataTable
from app.errors import InputError, Place
from app.models.records.accidents import FIELD, Accidents, Flags, read_accidents
from app.models.records.exposure import Exposure, exposure_of
from app.models.records.item import Condition, RecordsItem, SelectionItem
from app.models.records.plausibility import MOST_ON_BOARD
from app.risk.curve import Floats, Integers
from app.text import counted, folded, listed, quoted, year_runs


@dataclass(frozen=True)
class UnknownCell:
    row: int
    header: str
    kind: str


@dataclass(frozen=True)
class Selection:
    records: RecordsItem
    accidents: Accidents
    exposure: Exposure
    meeting: Flags  # Its conditions, in whatever year.
    selected: Flags  # In the years and meeting the conditions, whether or not the consequence is known.
    left_out: dict[str, int]  # By reason.
    uncounted: list[tuple[str, str]]  # Those that were not left out by hand or on reading: the row, and why.
    unknown_cells: list[UnknownCell]
    problems: list[Finding]

    @property
    def reach(self) -> float | None:
        """The largest consequence that an accident can have. None where nothing tells it."""
        if self.records.largest or not self.exposure.units.of_lives:
            return self.records.largest
        return self.records.people.on_board or MOST_ON_BOARD

    @property
    def unseen_scale(self) -> float:
        """The largest of the selected accidents' factors, those with no loss among them."""
        own = self.factors[self.selected]
        return float(own.max()) if len(own) else self.records.factors.get("", 1.0)

    @property
    def counted(self) -> Flags:
        return self.selected & ~np.isnan(self.accidents.n)

    @property
    def n(self) -> Floats:
        return self.accidents.n[self.counted]

    def harmful(self, key: str) -> Flags:
        """The selected accidents that have some of a consequence."""
        return self.selected & (self.accidents.sizes(key) > 0)

    @property
    def factors(self) -> Floats:
        """For each accident, by what an option has scaled its frequency."""
        factors = self.records.factors
        each = np.full(len(self.accidents), factors.get("", 1.0))
        for header in self.records.casualties.role("type")[:1] if factors else ():
            kinds = self.categories(header)
            each *= np.array([factors.get(label, 1.0) for label in kinds.labels])[kinds.codes[self.accidents.first_row]]
        return each

    def categories(self, header: str) -> Categories:
        return column_categories(self.records, header)

    def rows_with_at_least(self, n: float) -> Integers:
        """The table's rows of the accidents behind F(n), the smallest first."""
        accidents = self.accidents
        behind = (self.counted & (accidents.n >= n))[accidents.accident_of_row]
        return accidents.rows[behind][np.argsort(accidents.n[accidents.accident_of_row[behind]], kind="stable")]


def column_categories(records: RecordsItem, header: str) -> Categories:
    return categories(records.casualties.column(header), records.spellings.get(header))


def select(item: SelectionItem, context: Context) -> Selection:
    records = item if isinstance(item, RecordsItem) else context.item(item.records_id, RecordsItem)
    reading = (records.casualties, records.merge, records.severe_weight, records.minor_weight, records.units)
    accidents = context.memo(("accidents", *reading), lambda: read_accidents(records))
    exposure = exposure_of(item, records, accidents)
    problems = [*accidents.problems, *exposure.problems]

    wanted = np.ones(len(accidents), dtype=bool)
    for condition in item.conditions:
        wanted &= _meeting(condition, records, accidents, problems)
    meeting = wanted.copy()
    undated, outside = np.isnan(accidents.year), np.zeros(len(accidents), dtype=bool)
    by_years = bool(records.casualties.role("date") and (item.first_year or item.last_year))
    wanted &= ~(accidents.year < (item.first_year or 0)) & ~(accidents.year > (item.last_year or np.inf))
    if exposure.by_year:
        outside = wanted & ~undated & ~np.isin(accidents.year, list(exposure.by_year))
    selected = wanted & ~outside & ~(undated & by_years)
    dropped = {
        "consequence unknown": selected & np.isnan(accidents.n),
        "year unknown": wanted & undated & by_years,
        "no exposure in their year": outside,
    }
    uncounted = [
        (records.casualties.row_label(row), why)
        for why, flags in dropped.items()
        for row in accidents.first_row[flags].tolist()
    ]
    left_out = {
        BY_USER: sum(one.reason == BY_USER for one in records.casualties.omissions),
        **{why: sum(one.reason == why for one in records.casualties.omissions) for why in (RAGGED, SLIPPED)},
        **{why: int(flags.sum()) for why, flags in dropped.items()},
    }
    left_out = {reason: count for reason, count in left_out.items() if count}
    if left_out:
        reasons = listed(
            f"{count:,} {reason if reason == BY_USER else f'with {reason}'}" for reason, count in left_out.items()
        )
        problems.append(
            Problem("warning", f"{counted(sum(left_out.values()), 'record')} not counted: {reasons}.", Place(FIELD))
        )
    if outside.any():
        years = year_runs(np.unique(accidents.year[outside]).astype(int).tolist())
        problems.append(
            Problem(
                "warning",
                f"Accidents and exposure cover different years: the fleet table lacks {years}.",
                Place("fleet"),
            )
        )
    if partly := int((selected & accidents.incomplete).sum()):
        message = f"{counted(partly, 'accident')} counted by the known cells alone; the true consequence may be larger."
        problems.append(Problem("warning", message, Place(FIELD)))
    if records.casualties.role("date") and (count := int((selected & undated).sum())):
        message = f"{counted(count, 'accident')} of unknown year counted in the curve, but in no yearly rate."
        problems.append(Problem("warning", message, Place(FIELD)))
    unknown = _unknown_cells(records, accidents, wanted, problems)
    problems += _coverage_problems(accidents, exposure)
    return Selection(records, accidents, exposure, meeting, selected, left_out, uncounted, unknown, problems)


def _meeting(condition: Condition, records: RecordsItem, accidents: Accidents, problems: list[Finding]) -> Flags:
    table, place = records.casualties, Place("conditions")
    header = table.header(condition.column)
    if header in table.role("date"):
        message = (
            f"The condition on “{header}” leaves out accidents, but not the exposure of their years, so the risk may "
            "be too low. To select both, give the first and the last year instead (--years)."
        )
        problems.append(Problem("warning", message, place))
    if condition.values:
        found = column_categories(records, header)
        merged = {folded(spelling): name for spelling, name in records.spellings.get(header, {}).items()}
        codes = {value: found.code(merged.get(folded(value), value)) for value in condition.values}
        if absent := [value for value, code in codes.items() if code is None]:
            message = (
                f"{table.source.label}: no record has {quoted(absent)} in “{header}”. Choose from "
                f"{quoted(found.labels, 20)}."
            )
            if len(absent) == len(codes):
                raise InputError(message, place)
            problems.append(Problem("warning", message, place))
        rows = np.isin(found.codes, [code for code in codes.values() if code is not None])
    else:
        values = number_column(table, header, FIELD).values
        low, high = (
            (-np.inf if condition.low is None else condition.low),
            (np.inf if condition.high is None else condition.high),
        )
        rows = (values >= low) & (values <= high)
        if unknown := int(np.isnan(values[accidents.rows]).sum()):
            problems.append(
                Problem("warning", f"The filter skips {counted(unknown, 'row')} with no number in “{header}”.", place)
            )
    meeting = accidents.any_row(rows)
    if mixed := int((meeting & accidents.any_row(~rows)).sum()):
        message = (
            f"The rows of {counted(mixed, 'accident')} differ in “{header}”. Each counts in full wherever one of its "
            "rows fits. To count only the rows that fit, filter the table's rows instead (--rows)."
        )
        problems.append(Problem("warning", message, place))
    return meeting


def _unknown_cells(
    records: RecordsItem, accidents: Accidents, wanted: Flags, problems: list[Finding]
) -> list[UnknownCell]:
    table, found = records.casualties, []
    relevant = accidents.rows[wanted[accidents.accident_of_row]]
    for header, unread in accidents.unknown_cells.items():
        cells = table.column(header)
        is_date = header in table.role("date")
        rows = unread[np.isin(unread, relevant)]
        kind_of = {cell: why_unknown(cell) for cell in {cells[row] for row in rows.tolist()}}
        own = [
            UnknownCell(row, header, "no date" if is_date and cells[row] != "" else kind_of[cells[row]])
            for row in rows.tolist()
        ]
        for kind, count in Counter(cell.kind for cell in own).items():
            first = [cell.row for cell in own if cell.kind == kind][:5]
            shown = ", ".join(
                table.address(row, header) + (f" “{cell_text(cells[row])[:30]}”" if kind != "blank" else "")
                for row in first
            )
            offer = _offer(table, [cells[row] for row in first], is_date)
            message = (
                f"{table.source.label}, “{header}”: {counted(count, 'cell is', 'cells are')} {kind} and so unknown "
                f"({shown}{', …' if count > len(first) else ''}). Enter the values to have them counted.{offer}"
            )
            problems.append(Problem("warning", message, Place(FIELD, first[0], header)))
        found += own
    return found


def _offer(table: DataTable, cells: list[Cell], is_date: bool) -> str:
    """The setting that would read such cells, if there is one."""
    if is_date and "" in cells and not table.fill_down:
        return " If the year is written once for each group of rows, fill it down (--fill-down yes)."
    if not is_date and any(approximate_readings(cell_text(cell)) != (None, None) for cell in cells):
        return " Or switch on “Approximate numbers” (--approximate)."
    return ""


def _coverage_problems(accidents: Accidents, exposure: Exposure) -> list[Finding]:
    """Years at either end that hold far fewer records than the others, whatever the filter."""
    years, counts = np.unique(accidents.year[~np.isnan(accidents.year)], return_counts=True)
    if len(years) == 0 or not exposure.by_year:
        return []
    problems = []
    last = int(years[-1])
    usual = float(np.median(counts[-6:-1])) if len(years) > 1 else float(counts[0])
    months = accidents.month[accidents.year == last]
    latest = 12 if np.isnan(months).any() else months.max()
    # Either the records stop months before a busy year ends, or there are far fewer than chance allows.
    stops_early = (latest / 12) ** counts[-1] < 0.005
    if last in exposure.by_year and (stops_early or _far_below(counts[-1], usual)):
        sign = f"the last in month {latest:.0f}" if stops_early else f"against about {usual:.0f} a year before"
        message = (
            f"The last year, {last}, looks incomplete: it has {counted(int(counts[-1]), 'record')}, {sign}. Counted "
            f"as a full year, it lowers the rates; consider ending at {last - 1}."
        )
        problems.append(Problem("warning", message, Place("last_year")))
    usual = float(np.median(counts[len(counts) // 2 :]))
    sparse = 0
    while sparse < len(years) - 1 and _far_below(counts[sparse] * 2, usual):
        sparse += 1
    if sparse and min(exposure.by_year) < years[sparse]:
        message = (
            f"The years before {years[sparse]:.0f} have only {counted(int(counts[:sparse].sum()), 'record')}, against "
            f"about {usual:.0f} a year later. A few early dates make the period longer and lower the rates; consider "
            f"starting at {years[sparse]:.0f}."
        )
        problems.append(Problem("warning", message, Place("first_year")))
    return problems


def _far_below(count: float, usual: float) -> bool:
    return bool(count < min(usual / 2, usual - 3 * np.sqrt(usual)))
