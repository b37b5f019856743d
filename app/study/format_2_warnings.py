"""How format 2 worded the warnings that are now caveats. Its ticks in the checklist are hashes of these texts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from app.core.findings import Finding, worded
from app.core.results.result import Result
from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable
from app.models.records.doubtful_cells import places, reason_unknown
from app.study.study import Study
from app.text import counted

# By a finding's key, where the text was not its message, with or without its remedy. Besides the finding's values,
# a template can name its `owner`, its `remedy`, and the `cell` of one of its details.
_TEMPLATES = {
    "band.point_value_only": "Only the point value is used of {values:listed}, since one number is needed there. No "
    "band or interval includes that uncertainty; a sensitivity analysis shows its effect.",
    "criteria.cruise_revenue": "“{owner}” has the yearly revenue of a cruise ship, 128 million. {remedy}",
    "criteria.other_ship_type": "“{owner}” is set for another type of ship, and this ship's type is “{ship_type}”. "
    "{remedy}",
    "criteria.unchecked": "The figures of “{owner}” were not checked against their source: confirm them.",
    "decision.risk_of_fleet": "“{curve}” is the risk of a whole fleet: give the whole fleet's costs.",
    "designs.not_compared": "The two are not compared in {consequences:listed}, since one of them has no such figures, "
    "or has them in another unit.",
    "fits.few_accidents": "{free:# parameter} {free:is|are} fitted to only {accidents:# accident} of {sizes} sizes. A "
    "close fit then proves little.",
    "fits.misfit": "The chi-square test rejects the fit. {remedy}",
    **dict.fromkeys(
        ("fits.pll_too_high", "fits.pll_too_low"),
        "The fitted PLL is {ratio:.3g} times the observed one. A fit of the tail can have a very wrong mean.",
    ),
    "people.group_not_counted": "It has deaths among the {group}, but their number is not given, so their individual "
    "risk is not compared with its limit. {remedy}",
    "people.rates_of_fleet": "It has no individual risk, since its rates are those of a whole fleet in a year and "
    "cannot be divided by one ship's persons. {remedy}",
    "reading.taken_for_totals": "{source}: {count:# row} left out on reading, for being {reason}: {rows}. {remedy}",
    "records.accidents_without_exposure": "Accidents and exposure cover different years: the fleet table lacks "
    "{years}.",
    "records.first_years_sparse": "The years before {first:.0f} have only {count:# record}, against about {usual:.0f} "
    "a year later. A few early dates make the period longer and lower the rates; consider starting at {first:.0f}.",
    "records.last_year_sparse": "The last year, {last:.0f}, looks incomplete: it has {count:# record}, against about "
    "{usual:.0f} a year before. Counted as a full year, it lowers the rates; consider ending at {before:.0f}.",
    "records.last_year_stops_early": "The last year, {last:.0f}, looks incomplete: it has {count:# record}, the last "
    "in month {month:.0f}. Counted as a full year, it lowers the rates; consider ending at {before:.0f}.",
    "records.years_without_accidents": "The fleet table covers {years}, but the accidents run from {first:.0f} to "
    "{last:.0f}. Those years count as free of accidents; if the records do not cover them, narrow the years.",
    "ship.assurance_twice": "The flat rate has an assurance factor of 1.5 in it already, and your factor is applied in "
    "addition.",
    "ship.price_unchecked": "The price of spills is that of the IMO's guidelines (appendix 7, in USD of 2009). It was "
    "not checked against their text: confirm it.",
    "totals.larger_ships": "“{owner}” reaches N = {largest}, more than twice the {on_board} on board on average. It is "
    "based on accidents of larger ships, which may overstate the risk of this one.",
    "totals.periods_added": "{parts} cover different periods, {periods:listed}, and their rates are added. If they "
    "count the same kind of accident, that overstates the risk: use one selection for all the years instead.",
    "trees.more_than_present": "{cell}: That is more than the {present} {whom}.",
    "values.counts_scaled": "{cell}: The counted {parts} of this {whole} have different factors, and each draw is "
    "scaled so that they add up to 1. That can narrow an interval. {remedy}",
    "values.draws_held": "{cell}: Some draws of “{text}” are held at the limit, since {allowed}. That makes its "
    "uncertainty smaller.",
    "values.draws_scaled": "{cell}: Some draws of this {whole}'s random {parts} would not add up to 1 with the others, "
    "and are scaled so that they do. That makes their uncertainty smaller than you gave it.",
    "verdict.border_ends": "The curve reaches N = {largest}, but “{owner}” ends at {last} and gives no verdict on the "
    "part beyond.",
    "verdict.border_extended": "The curve reaches N = {largest}, but “{owner}” was derived for at most {last}. Its "
    "line is extended.",
    "verdict.for_installations": "“{owner}” is set per installation-year, not for ships: its verdict is for "
    "comparison only.",
    "verdict.none": "{curves} has no verdict from “{owner}”: {reason}.",
    "verdict.too_few_records": "The casualty records that “{curve}” uses are too few to show that “{criterion}” is met "
    "{extent}. An accident of up to N = {reach} is possible, even if none is recorded. Estimate the risk of large "
    "accidents with a model, such as an event tree.",
}
# These had one warning for each entry of this value.
_ONE_FOR_EACH = {"hazards.no_model": "hazards", "totals.consequence_lacking": "consequences", "verdict.none": "curves"}
_ON_UNKNOWN_CELLS = ("records.unknown_cells", "records.undated", "records.undated_left_out")
_OFFERS = (
    "",
    " If the year is written once for each group of rows, fill it down.",
    " Or switch on “Approximate numbers”.",
)


def format_2_warnings(
    finding: Finding, study: Study, results: Mapping[str, Result], item_id: str
) -> Iterator[list[str]]:
    """For each warning that the caveat stands for, the texts that it may have had."""
    owner, template = study.find(item_id), _TEMPLATES.get(finding.key, "")
    if owner and finding.key in _ON_UNKNOWN_CELLS:
        yield from _unknown_cells(finding, owner.data_tables()[finding.place.field])
        return
    bands = (results[item.id].band for item in study.items if item.name == finding.values.get("curve"))
    reach = next((float(band.upper.n[-1]) for band in bands if band), 0)
    cases: list[dict[str, object]] = [{}]
    if name := _ONE_FOR_EACH.get(finding.key):
        cases = [{name: [entry]} for entry in finding.values[name]]
    elif "{cell}" in template:
        cases = [{"cell": f"Row {(place.row or 0) + 1}, {text}"} for text, place in finding.details if place]
    for case in cases:
        single = replace(finding, values={**finding.values, **case})
        values = {"owner": owner.name if owner else "", "reach": reach, "remedy": single.remedy, **single.values}
        yield [
            single.message,
            single.for_author,
            f"{values.get('source')}: {single.for_author}",
            worded(template, values),
        ]


def _unknown_cells(finding: Finding, table: DataTable) -> Iterator[list[str]]:
    """There was a warning for each column and reason, with its first five cells."""
    addresses: dict[tuple[str, str], list[str]] = {}
    for row, header in places(finding.details):
        cell = table.column(header)[row]
        reason = reason_unknown(table, header, cell)
        content = "" if reason == "blank" else f" “{cell_text(cell)[:30]}”"
        addresses.setdefault((header, reason), []).append(table.address(row, header) + content)
    for (header, reason), cells in addresses.items():
        text = (
            f"{table.source.label}, “{header}”: {counted(len(cells), 'cell is', 'cells are')} {reason} and so unknown "
            f"({', '.join(cells[:5])}{', …' * (len(cells) > 5)}). Enter the values to have them counted."
        )
        yield [text + offer for offer in _OFFERS]
