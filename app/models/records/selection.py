"""Which accidents a curve counts, and what was left out and why."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.core.findings import Detail, Finding, FindingType
from app.core.results.result import Context
from app.core.tables.categories import Categories, categories
from app.core.tables.findings import DECIMAL_MARK_ASSUMED
from app.core.tables.numbers import number_column
from app.core.tables.reading_notes import said_of, table_findings
from app.core.tables.table import BY_USER, RAGGED, SLIPPED
from app.core.values.reader import Reader
from app.core.values.syntax import reference
from app.errors import InputError, Place
from app.models.records import findings
from app.models.records.accidents import Accidents, read_accidents
from app.models.records.doubtful_cells import (
    FIELD,
    DoubtfulCells,
    Flags,
    cell_findings,
    undated_findings,
    unknown_findings,
)
from app.models.records.exposure import Exposure, exposure_of
from app.models.records.item import Condition, RecordsItem, SelectionItem
from app.models.records.plausibility import MOST_ON_BOARD, implausible, sparse_ends
from app.risk.curve import Curve, Floats, Integers
from app.text import folded, quoted, year_runs


@dataclass(frozen=True)
class Selection:
    records: RecordsItem
    accidents: Accidents
    exposure: Exposure
    meeting: Flags  # Its conditions, in whatever year.
    selected: Flags  # In the years and meeting the conditions, whether or not the consequence is known.
    dropped: dict[str, Flags]  # By the reason, the accidents that were asked for but cannot be counted.
    unknown_cells: list[Detail]
    findings: list[Finding]

    @property
    def left_out(self) -> dict[str, int]:
        """The number of records for each reason, with those that were left out by hand or on reading."""
        reasons = [omission.reason for omission in self.records.casualties.omissions]
        counts = {reason: reasons.count(reason) for reason in (BY_USER, RAGGED, SLIPPED)}
        counts |= {reason: int(flags.sum()) for reason, flags in self.dropped.items()}
        return {reason: count for reason, count in counts.items() if count}

    @property
    def reach(self) -> float | None:
        """The largest consequence that an accident can have. None where nothing tells it."""
        if self.records.largest or not self.exposure.units.of_lives:
            return self.records.largest
        return self.records.people.on_board or MOST_ON_BOARD

    @property
    def unseen_scale(self) -> float:
        """The largest of the selected accidents' factors, those with no loss among them."""
        factors = self.factors[self.selected]
        return float(factors.max()) if len(factors) else self.records.factors.get("", 1.0)

    @property
    def counted(self) -> Flags:
        return self.selected & ~np.isnan(self.accidents.n)

    @property
    def n(self) -> Floats:
        return self.accidents.n[self.counted]

    def harmful(self, key: str) -> Flags:
        """The selected accidents that have some of a consequence."""
        return self.selected & (self.accidents.sizes(key) > 0)

    def counts(self, key: str = "") -> Curve:
        """The curve of a consequence, with numbers of accidents in place of frequencies."""
        sizes = self.accidents.sizes(key)[self.harmful(key)]
        return Curve.from_outcomes(sizes, np.ones(len(sizes)))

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
    scope = context.values.scope
    converting = tuple(scope.reach(map(reference, scope.bridges)).values())

    def read() -> tuple[Accidents, Reader]:
        return read_accidents(records, values := Reader(scope)), values

    accidents, values = context.memo(("accidents", *reading, records.currency, converting), read)
    context.values.used |= values.used
    context.values.held |= values.held
    return selection_of(item, records, accidents)


def selection_of(item: SelectionItem, records: RecordsItem, accidents: Accidents) -> Selection:
    exposure = exposure_of(item, records, accidents)
    table, noticed = records.casualties, _year_findings(item, records, accidents, exposure)

    meeting = np.ones(len(accidents), dtype=bool)
    for condition in item.conditions:
        meets, of_condition = _meeting(condition, records, accidents)
        meeting &= meets
        noticed += _mended_in(records, of_condition) if condition in records.conditions else of_condition
    undated, outside = np.isnan(accidents.year), np.zeros(len(accidents), dtype=bool)
    by_years = bool(table.role("date") and (item.first_year or item.last_year))
    wanted = meeting & ~(accidents.year < (item.first_year or 0)) & ~(accidents.year > (item.last_year or np.inf))
    if exposure.by_year:
        outside = wanted & ~undated & ~np.isin(accidents.year, list(exposure.by_year))
    selected = wanted & ~outside & ~(undated & by_years)
    dropped = {
        "consequence unknown": selected & np.isnan(accidents.n),
        "year unknown": wanted & undated & by_years,
        "no exposure in their year": outside,
    }
    asked = wanted & ~outside
    unknown, dates = (
        cells.among(accidents.table_rows(asked, table.length))
        for cells in (accidents.unknown_cells, accidents.unknown_dates)
    )
    trouble, share = findings.UNDATED_LEFT_OUT if by_years else findings.UNDATED, accidents.share(undated, asked)
    of_dates = undated_findings(trouble, table, dates, share or _fraction(undated, asked))
    # The year of a counted accident is of no account if it has no loss, or if one number is the exposure of all.
    if not by_years and (not share or (records.exposure and not records.fleet)):
        of_dates = [finding.as_note() for finding in of_dates]
    of_records = [
        *table_findings(records),
        *(said_of(records, _weighed(finding, accidents, selected)) for finding in accidents.findings),
        *unknown_findings(table, unknown, _fraction(accidents.with_rows(accidents.unknown_cells.rows), asked)),
        *of_dates,
        *_repeat_findings(records, accidents, meeting, selected),
        *implausible(records, accidents, selected, exposure),
        *_fleet_gaps(records, accidents, exposure, outside, wanted),
    ]
    noticed = _mended_in(records, of_records) + noticed
    return Selection(records, accidents, exposure, meeting, selected, dropped, unknown + dates, noticed)


def _fraction(part: Flags, whole: Flags) -> float:
    """By their number. It stands for the share of some accidents in the loss where their losses are not known."""
    return float((part & whole).sum() / max(whole.sum(), 1))


def _weighed(finding: Finding, accidents: Accidents, selected: Flags) -> Finding:
    """A guess at a decimal mark weighs as much as its cells do in the selected accidents."""
    if finding.type is not DECIMAL_MARK_ASSUMED or (guessed := accidents.guessed.get(finding.place.column)) is None:
        return finding
    return replace(
        finding, weight=float(guessed[selected].sum() / (np.fmax(guessed, accidents.n)[selected].sum() or 1))
    )


def _mended_in(records: RecordsItem, noticed: list[Finding]) -> list[Finding]:
    return [replace(finding, item=records.id) for finding in noticed]


def _year_findings(
    item: SelectionItem, records: RecordsItem, accidents: Accidents, exposure: Exposure
) -> list[Finding]:
    """A doubt on a subset's first or last year is its own, unless its records have the very same doubt."""

    def of(span: Exposure) -> list[Finding]:
        return [*span.findings, *sparse_ends(accidents, span.by_year)]

    noticed = of(exposure)
    on_years = [finding for finding in noticed if finding.place.field in ("first_year", "last_year")]
    if on_years and item is not records:
        with suppress(InputError):
            shared = {(finding.kind, finding.fingerprint) for finding in of(exposure_of(records, records, accidents))}
            on_years = [finding for finding in on_years if (finding.kind, finding.fingerprint) not in shared]
    return on_years + _mended_in(records, [finding for finding in noticed if finding not in on_years])


def _repeat_findings(records: RecordsItem, accidents: Accidents, meeting: Flags, selected: Flags) -> list[Finding]:
    """Repeated rows with no loss leave every curve as it is. A wrong merge may have moved an accident's year."""
    table = records.casualties

    def among(trouble: FindingType, cells: DoubtfulCells, chosen: Flags, **values: Any) -> list[Finding]:
        weight = accidents.share(accidents.with_rows(cells.rows), chosen)
        return cell_findings(trouble, cells.among(accidents.table_rows(chosen, table.length)), weight, **values)

    repeated_rows = among(findings.REPEATED_ROW, accidents.repeated_rows, selected)
    return [
        *among(findings.ID_IN_SEVERAL_YEARS, accidents.ids_in_several_years, meeting),
        *among(findings.REPEATED_ID, accidents.repeated_ids, selected, columns=table.role("id")),
        *(finding if finding.weight else finding.as_note() for finding in repeated_rows),
    ]


def _fleet_gaps(
    records: RecordsItem, accidents: Accidents, exposure: Exposure, outside: Flags, wanted: Flags
) -> list[Finding]:
    """`outside` are the accidents in years with no exposure. Leaving out an empty year only raises the rates."""
    table, place = records.casualties, Place("fleet")
    if not outside.any():
        return [findings.FLEET_LACKS_YEARS(place, years=year_runs(exposure.lacking))] if exposure.lacking else []
    years = accidents.year[outside].astype(int).tolist()
    cells = DoubtfulCells.in_rows(table, accidents.first_row[outside], table.role("date")[0], [*map(str, years)])
    lacking = year_runs(sorted({*years, *exposure.lacking}))
    weight = max(accidents.share(outside, wanted), _fraction(outside, wanted))
    return [
        findings.ACCIDENTS_WITHOUT_EXPOSURE(
            place, details=cells.details, weight=weight, count=len(years), years=lacking
        )
    ]


def _meeting(condition: Condition, records: RecordsItem, accidents: Accidents) -> tuple[Flags, list[Finding]]:
    table = records.casualties
    header = table.header(condition.column)
    noticed, place, in_table = [], Place("conditions", None, header), Place(FIELD, None, header)
    if condition.values:
        column = column_categories(records, header)
        merged = {folded(spelling): name for spelling, name in records.spellings.get(header, {}).items()}
        codes = {value: column.code(merged.get(folded(value), value)) for value in condition.values}
        if absent := [value for value, code in codes.items() if code is None]:
            if len(absent) == len(codes):
                raise InputError(
                    f"{table.source.label}: no record has {quoted(absent)} in “{header}”. Choose from "
                    f"{quoted(column.labels, 20)}.",
                    place,
                )
            noticed.append(findings.FILTER_VALUE_ABSENT(place, absent=absent, header=header, choices=column.labels))
        classes = column.codes
        rows = np.isin(column.codes, [code for code in codes.values() if code is not None])
    else:
        values = number_column(table, header, FIELD).values
        low, high = (
            (-np.inf if condition.low is None else condition.low),
            (np.inf if condition.high is None else condition.high),
        )
        rows = (values >= low) & (values <= high)
        classes = rows.astype(np.int64)
        if unknown := int(np.isnan(values[accidents.rows]).sum()):
            weight = accidents.share(accidents.any_row(np.isnan(values)), accidents.any_row(rows | np.isnan(values)))
            noticed.append(
                findings.FILTER_SKIPS_ROWS(in_table, item=records.id, weight=weight, count=unknown, header=header)
            )
    meeting = accidents.any_row(rows)
    if header in table.role("date") and not meeting.all():
        noticed.append(findings.FILTER_ON_DATE(place, weight=float((~meeting).mean()), header=header))
    if (meeting & accidents.any_row(~rows)).any():
        # They are counted over the whole table, so that all the subsets of a split have one and the same finding.
        differs = classes[accidents.rows] != classes[accidents.first_row[accidents.accident_of_row]]
        split = accidents.with_rows(accidents.rows[differs])
        count, weight = int(split.sum()), accidents.share(split, meeting)
        noticed.append(
            findings.FILTER_SPLITS_ACCIDENTS(in_table, item=records.id, weight=weight, count=count, header=header)
        )
    return meeting, noticed
