"""Tables and bar charts of accidents and rates, by year and by category."""

from collections.abc import Sequence

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.core.tables.cells import Cell
from app.core.tables.dates import read_date
from app.core.tables.numbers import readings
from app.errors import InputError
from app.models.records.item import Condition
from app.models.records.selection import Selection
from app.models.records.yearly import MOST_TYPES, selected_fleet, yearly_values
from app.risk.curve import Floats, Integers
from app.risk.poisson import poisson_interval
from app.text import number

_MOST_BARS = 30
_MOST_UNBANDED = 12


def by_year(selection: Selection, confidence: float) -> tuple[list[Table], list[Chart]]:
    exposure, year = selection.exposure.by_year, selection.accidents.year
    if not exposure or np.isnan(year).all():
        return [], []
    years = np.array(list(exposure), dtype=float)
    group = np.where(np.isnan(year), -1, np.searchsorted(years, year))
    first = Column("Year", years, key="year", style="year")
    labels = [str(year) for year in exposure]
    return _rates(selection, "year", first, labels, group, np.array(list(exposure.values())), confidence)


def _exposure_of_type(selection: Selection, header: str, label: str) -> float:
    """A ship type has its own fleet, or no rate if the fleet lacks it. Any other category has the whole exposure."""
    records, years = selection.records, selection.exposure.by_year
    if records.fleet:
        try:
            table, types = selected_fleet(
                records.fleet, records.casualties, [Condition(column=header, values=(label,))]
            )
            if types:
                sizes = yearly_values(table, "exposure", "fleet", records.units.fleet, years)[0]
                return sum(sizes.get(year, np.nan) for year in years) or np.nan
        except InputError:
            return np.nan
    return float(selection.exposure.total)


def _bands(selection: Selection, header: str) -> tuple[list[str], Integers] | None:
    """For a column of many numbers or dates, such as the year of build: bands of a round width, and each accident's."""
    cells = selection.records.casualties.column(header)
    first_cells = [cells[row] for row in selection.accidents.first_row.tolist()]
    if (
        len(distinct := set(first_cells) - {""}) <= _MOST_UNBANDED
        or np.isnan([*map(_amount, list(distinct)[:50])]).mean() > 0.2
    ):
        return None
    known = {cell: _amount(cell) for cell in (*distinct, "")}
    values = np.array([known[cell] for cell in first_cells])
    chosen = values[selection.selected & ~np.isnan(values)]
    if not len(chosen) or not (spread := float(np.ptp(chosen))):
        return None
    power = 10.0 ** np.floor(np.log10(spread / _MOST_UNBANDED))
    width = next(step * power for step in (1, 2, 5, 10) if spread / (step * power) < _MOST_UNBANDED)
    first, last = np.floor(np.array([chosen.min(), chosen.max()]) / width + 1e-9).astype(int).tolist()
    labels = [f"{band * width:.10g} to under {(band + 1) * width:.10g}" for band in range(first, last + 1)]
    group = np.where(np.isnan(values), len(labels), np.floor(np.nan_to_num(values) / width + 1e-9) - first).astype(
        np.int64
    )
    return labels + ["Unknown"] * bool(np.isnan(values[selection.selected]).any()), group


def _amount(cell: Cell) -> float:
    """Of a date, its year. A number that can be read in two ways has none."""
    if isinstance(cell, float):
        return cell
    numbers = {value for value in readings(cell) if value is not None}
    if numbers or sum(map(str.isalpha, cell)) > 3:
        return numbers.pop() if len(numbers) == 1 else np.nan
    return float(read_date(cell).year_last[0])


def by_category(selection: Selection, header: str, confidence: float) -> tuple[list[Table], list[Chart]]:
    """An accident over several rows counts under its first."""
    if banded := _bands(selection, header):
        exposure = np.full(len(banded[0]), float(selection.exposure.total))
        return _rates(selection, header, Column(header, banded[0]), *banded, exposure, confidence)
    column = selection.categories(header)
    codes = column.codes[selection.accidents.first_row]
    counts = np.bincount(codes[selection.selected], minlength=len(column.labels))
    order = np.argsort(-counts, kind="stable")
    labels = [column.labels[code] for code in order[: np.count_nonzero(counts)]]
    if not labels:
        return [], []
    exposure = np.full(len(labels), float(selection.exposure.total))
    if len(labels) <= MOST_TYPES:
        exposure = np.array([_exposure_of_type(selection, header, label) for label in labels])
    return _rates(selection, header, Column(header, labels), labels, np.argsort(order)[codes], exposure, confidence)


def _rates(
    selection: Selection,
    what: str,
    first: Column,
    labels: Sequence[str],
    group: Integers,
    exposure: Floats,
    confidence: float,
) -> tuple[list[Table], list[Chart]]:
    units, chosen = selection.exposure.units, selection.selected & (group >= 0)
    n = np.nan_to_num(selection.accidents.n[chosen])
    count, harmful, loss = (
        np.bincount(group[chosen], weights, len(labels)).astype(float) for weights in (None, n > 0, n)
    )
    low, high = poisson_interval(count, exposure, confidence)
    percent, yearly = number(100 * confidence), first.key == "year"
    table = Table(
        f"Accidents by {what}",
        [
            first,
            Column("Exposure", exposure, units.exposure, "exposure"),
            Column("Accidents", count),
            Column("Fatal" if units.of_lives else "With a loss", harmful),
            Column("Total", loss, units.consequence),
            Column("Accident rate", count / exposure, units.frequency),
            Column(f"Rate, {percent}% low", low, units.frequency),
            Column(f"Rate, {percent}% high", high, units.frequency),
            Column(units.loss_name, loss / exposure, units.loss),
        ],
        "years" if yearly else "categories",
        "Accidents with no loss, or an unknown one, count towards the rates.",
    )
    shown = slice(None if yearly else _MOST_BARS)
    x = np.arange(len(labels), dtype=float)[shown]
    cut = f", the {_MOST_BARS} commonest" if len(x) < len(labels) else ""

    def chart(title: str, y_label: str, series: Series) -> Chart:
        return Chart(
            f"{title} by {what}{cut}", first.title, y_label, [series], categories=labels[shown], horizontal=not yearly
        )

    rate = Series("", x, (count / exposure)[shown], "bars", low=low[shown], high=high[shown])
    return [table], [
        chart("Accidents", "Accidents", Series("", x, count[shown], "bars")),
        chart("Accident rate", f"Accidents {units.frequency}, {percent}% interval", rate),
    ]
