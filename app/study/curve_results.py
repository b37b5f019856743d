"""What every curve's result gets once its model has run: its consequences side by side, and its individual risks."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.consequences import GROUPS, INJURIES, SPILL, Loss, in_order
from app.core.items.item import CurveItem
from app.core.items.ship import Ship
from app.core.pages.curves import steps_table
from app.core.pages.page import Column, Fact, Problem, Table
from app.core.results.individual import ungrouped
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.errors import Place
from app.risk.spill_cost import expected_cost
from app.text import number

_DAYS_A_YEAR = 365.25
_PEOPLE = Place("people.passengers")
_OF_FLEET = (
    "It has no individual risk, since its rates are those of a whole fleet in a year and cannot be divided by one "
    "ship's persons. Give the records their ship-years (--fleet or --exposure)."
)


def completed(result: Result, item: CurveItem, ship: Ship, quick: bool) -> Result:
    assert result.curve is not None
    measure, name = ship.consequence_in(result.units)
    if own := result.losses.get(result.measure):
        measure, name = own.key, own.name
    ends = {fact.key: fact.value for fact in result.facts}
    low, high = ends.get("pll_low"), ends.get("pll_high")
    if low is not None and "band" in result.data:  # The facts are rounded to their sampling error.
        low, high = map(float, result.data["band"]["pll"])
    interval = (low, high) if isinstance(low, float) and isinstance(high, float) else own.interval if own else None
    main = Loss(measure, name, result.units, result.curve, result.model, result.band, interval)
    losses, price = in_order({**result.losses, measure: main}), ship.spill_price
    result = replace(
        result,
        measure=measure,
        losses=losses,
        people=result.people or item.people,
        pll_by_group=result.pll_by_group or {key: losses[key].curve.pll for key in GROUPS if key in losses},
        spill_cost=expected_cost(losses[SPILL].curve, *price[:2]) if price and SPILL in losses else None,
    )
    reservations = tuple(dict.fromkeys([*result.reservations, *_reservations(result)]))
    problems = [*result.problems, *(Problem("warning", text, _PEOPLE) for text in reservations)]
    result = replace(result, reservations=reservations, problems=problems)
    return result if quick else _described(result, ship, item.years_left)


def _reservations(result: Result) -> list[str]:
    people, lives = result.people, result.losses.get(FATALITIES)
    if not people or not people.given or not lives or not lives.units.yearly:
        return []
    if result.of_fleet:
        return [_OF_FLEET]
    judged = {one.group for one in result.individual_risks}
    missing = [
        f"It has deaths among the {group}, but their number is not given, so their individual risk is not compared "
        "with its limit. Give that number."
        for group, pll in result.pll_by_group.items()
        if pll and group not in judged
    ]
    if not people.on_board and ungrouped(lives.curve.pll, result.pll_by_group):
        missing.append(
            "The persons on board are not given, so their individual risk is not compared with its limit. Give them."
        )
    return missing


def _described(result: Result, ship: Ship, years_left: float | None) -> Result:
    after = next((index + 1 for index, fact in enumerate(result.facts) if fact.key == "averse"), len(result.facts))
    added = [*_individual_facts(result), *_life_facts(result, years_left), *_loss_facts(result, ship)]
    problems = [*result.problems, *_individual_problems(result)]
    problems += [Problem("warning", text) for text in dict.fromkeys(result.gaps.values())]
    if result.spill_cost is not None and ship.spill_price and ship.spill_price.caveat:
        problems.append(Problem("warning", ship.spill_price.caveat))
    data = {"losses": {loss.json_key: loss.curve.pll for loss in result.losses.values()}}
    return replace(
        result,
        sentences=[*result.sentences, *_loss_sentences(result, ship)],
        facts=[*result.facts[:after], *added, *result.facts[after:]],
        tables=[*result.tables, *_loss_tables(result)],
        problems=problems,
        data={**result.data, **data, **({} if result.spill_cost is None else {"spill_cost": result.spill_cost})},
    )


def _individual_facts(result: Result) -> list[Fact]:
    if (risks := result.individual_risks) or not (result.people and result.people.given):
        return [one.fact for one in risks]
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
            f"Loss of life expectancy, {one.group}",
            one.risk * years_left * _DAYS_A_YEAR,
            "days",
            "For each year of exposure.",
            f"days_lost_{one.group}",
        )
        for one in result.individual_risks
    ]


def _individual_problems(result: Result) -> list[Problem]:
    people, lives = result.people, result.losses.get(FATALITIES)
    if not people or not people.on_board or not lives or not result.individual_risks:
        return []
    problems, curve = [], lives.curve
    on_board = curve.pll - result.pll_by_group.get("public", 0.0)
    if result.summed_risks is None and on_board > people.on_board * curve.frequency * (1 + 1e-9):
        message = (
            f"The average fatal accident kills {number(on_board / curve.frequency)}, more than the "
            f"{number(people.on_board)} passengers and crew, so the individual risk cannot be right. Check their "
            "numbers."
        )
        problems.append(Problem("warning", message, _PEOPLE))
    if (shared := ungrouped(curve.pll, result.pll_by_group)) and people.crew and people.passengers:
        message = (
            f"{shared / curve.pll:.0%} of the PLL is given for no group, and is shared in proportion to those on "
            "board. If it falls mostly on the crew, their risk is higher: give the deaths by group."
        )
        problems.append(Problem("note", message, _PEOPLE))
    return problems


def _others(result: Result) -> list[Loss]:
    return [loss for key, loss in result.losses.items() if key != result.measure]


def _loss_facts(result: Result, ship: Ship) -> list[Fact]:
    facts = [
        Fact(f"PLL, {loss.key}" if loss.key in GROUPS else _title(loss), loss.curve.pll, loss.units.loss, loss.name)
        for loss in _others(result)
    ]
    if result.spill_cost is not None:
        note = "Each spill is priced by its own size, and then weighted by its frequency."
        unit = f"{ship.currency} {result.units.frequency}"
        facts.append(Fact("Expected cost of spills", result.spill_cost, unit, note, "spill_cost"))
    return facts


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


def _loss_tables(result: Result) -> list[Table]:
    if not (others := _others(result)):
        return []
    every = list(result.losses.values())
    confidence = next((f"{number(100 * loss.band.confidence)}% " for loss in every if loss.band), "")
    ends = [
        Column(f"{confidence}{end}", [loss.interval[index] if loss.interval else None for loss in every], key=end)
        for index, end in enumerate(("low", "high") if any(loss.interval for loss in every) else ())
    ]
    columns = [
        Column("Consequence", [loss.name for loss in every]),
        Column("Expected", [loss.curve.pll for loss in every], key="expected"),
        *ends,
        Column("Unit", [loss.units.loss for loss in every]),
        Column("Frequency of any", [loss.curve.frequency for loss in every], result.units.frequency),
        Column("Largest", [None if loss.curve.empty else float(loss.curve.n[-1]) for loss in every]),
    ]
    steps = [
        replace(steps_table(loss.curve, loss.units, loss.band), title=f"Steps, {loss.name}", key="") for loss in others
    ]
    plain = [replace(table, columns=[column for column in table.columns if not column.check]) for table in steps]
    return [Table("Consequences", columns, "consequences"), *plain]
