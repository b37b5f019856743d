"""What the page of every curve says of its consequences and its individual risks."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.consequences import GROUPS, INJURIES, Loss
from app.core.items.item import CurveItem
from app.core.items.ship import Ship
from app.core.pages.bands import mean_facts
from app.core.pages.curves import spill_cost_facts, steps_table
from app.core.pages.page import Column, Fact, Page, Table
from app.core.pages.verdicts import individual_fact
from app.core.results.bands import loss_without_band
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.risk.uncertain.mean import mean_of
from app.text import number

_DAYS_A_YEAR = 365.25


def with_consequences(page: Page, item: CurveItem, result: Result) -> Page:
    ship = result.basis.ship
    after = next((index + 1 for index, fact in enumerate(page.facts) if fact.key == "averse"), len(page.facts))
    added = [*_individual_facts(result), *_life_facts(result, item.years_left), *_loss_facts(result)]
    data: dict[str, object] = {"losses": {loss.json_key: loss.curve.pll for loss in result.losses.values()}}
    if mean := mean_of(result.main.band):
        data["pll_mean"] = mean.pll
    facts = [*page.facts[:after], *added, *page.facts[after:]]
    beside = next((index + 1 for index, fact in enumerate(facts) if fact.key == "pll"), len(facts))
    return replace(
        page,
        sentences=[*page.sentences, *_loss_sentences(result, ship)],
        facts=[*facts[:beside], *mean_facts(result.main), *facts[beside:]],
        tables=[*page.tables, *_loss_tables(result)],
        data={**page.data, **data, **({} if result.spill_cost is None else {"spill_cost": result.spill_cost})},
    )


def _individual_facts(result: Result) -> list[Fact]:
    if (risks := result.individual_risks) or not (result.people and result.people.given):
        return [individual_fact(risk, result.people) for risk in risks]
    units = result.losses.get(FATALITIES, result.losses[result.measure]).units
    why = (
        "The rates are those of a whole fleet."
        if result.of_fleet and units.of_lives
        else f"Its limits are in deaths a year, not in {units.loss}."
    )
    return [Fact("Individual risk", "not given", note=why)]


def _life_facts(result: Result, years_left: float | None) -> list[Fact]:
    if not years_left or not (lives := result.losses.get(FATALITIES)):
        return []
    facts = [Fact("Years of life lost", lives.curve.pll * years_left, lives.units.frequency, key="years_lost")]
    return facts + [
        Fact(
            f"Loss of life expectancy, {risk.group}",
            risk.risk * years_left * _DAYS_A_YEAR,
            "days",
            "For each year of exposure.",
            f"days_lost_{risk.group}",
        )
        for risk in result.individual_risks
    ]


def _others(result: Result) -> list[Loss]:
    return [loss for key, loss in result.losses.items() if key != result.measure]


def _loss_facts(result: Result) -> list[Fact]:
    facts = [
        Fact(f"PLL, {loss.key}" if loss.key in GROUPS else _title(loss), loss.curve.pll, loss.units.loss, loss.name)
        for loss in _others(result)
    ]
    return facts + spill_cost_facts(result)


def _title(loss: Loss) -> str:
    return f"Expected {loss.units.consequence if loss.known_by_its_unit else loss.name}"


def _loss_sentences(result: Result, ship: Ship) -> list[str]:
    parts = [
        f"{loss.in_words} {number(loss.curve.pll)}" + ("" if loss.units.of_lives else f" {loss.units.consequence}")
        for loss in _others(result)
        if loss.key not in (*GROUPS, *INJURIES)
    ]
    if result.spill_cost is not None:
        parts.append(f"cost of spills {number(result.spill_cost)} {ship.currency}")
    sentences = [f"Also expected {result.units.frequency}: {'; '.join(parts)}."] if parts else []
    if any(key in result.losses for key in INJURIES):
        sentences.append("Its fatalities include the injuries, as equivalent fatalities.")
    return sentences


def _interval_of_whole(loss: Loss) -> tuple[float, float] | None:
    has_two_ends = loss.interval and len(set(map(number, loss.interval))) == 2
    return loss.interval if has_two_ends and not loss_without_band(loss) else None


def _loss_tables(result: Result) -> list[Table]:
    if not (others := _others(result)):
        return []
    every = list(result.losses.values())
    confidence = next((f"{number(100 * loss.band.confidence)}% " for loss in every if loss.band), "")
    intervals = [_interval_of_whole(loss) for loss in every]
    ends = [
        Column(f"{confidence}{end}", [interval and interval[index] for interval in intervals], key=end)
        for index, end in enumerate(("low", "high") if any(intervals) else ())
    ]
    columns = [
        Column("Consequence", [loss.name for loss in every]),
        Column("Expected", [loss.curve.pll for loss in every], key="expected"),
        *ends,
        Column("Unit", [loss.units.loss for loss in every]),
        Column("Frequency of any", [loss.judged_curve.frequency for loss in every], result.units.frequency),
        Column("Largest", [None if loss.curve.empty else float(loss.curve.n[-1]) for loss in every]),
    ]
    steps = [
        replace(steps_table(loss.curve, loss.units, loss.band), title=f"Steps, {loss.name}", key="") for loss in others
    ]
    plain = [replace(table, columns=[column for column in table.columns if not column.check]) for table in steps]
    return [Table("Consequences", columns, "consequences"), *plain]
