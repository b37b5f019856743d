"""Describes the risk from collision and flooding."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.ship import Ship
from app.core.legacy import bands
from app.core.legacy.drivers import model_drivers
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Fact, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts, source_problems
from app.core.results.persons import following_persons, persons_findings
from app.core.results.result import Context, Figure, Result
from app.core.tables.numbers import readings, typed_rows
from app.core.values.reader import Reader
from app.core.values.units import Units
from app.errors import InputError, Place
from app.models.flooding.cases import Cases, read_cases
from app.models.flooding.evacuation import table_times
from app.models.flooding.item import CASE_ROLES, CAVEAT, EVACUATION_ROLES, SEA_HEADINGS, FloodingItem
from app.models.flooding.losses import if_lost
from app.models.flooding.views import flooding_charts, ranking_table
from app.risk import flooding
from app.risk.curve import Floats
from app.risk.uncertain.formulas import Quantity
from app.risk.uncertain.values import Exact
from app.text import number

_MOST_PERSONS = 100_000
_NOT_OF_CASES = {"frequency": "", "minutes": "", "stretch": "", "delay": 0, "loss_factor": 1, "formulas": {}}


def _value(item: FloodingItem, field: str, values: Reader, problems: list[Finding]) -> tuple[str, Quantity]:
    about = item.explain(field)
    try:
        if not (text := getattr(item, field)).strip():
            raise InputError("This is needed. Give it" + (" (--persons)." if field == "persons" else "."))
        key, value, warning = values.read(
            text,
            "frequency" if field == "frequency" else "amount",
            f"{item.id}/{field}",
            f"{about.label} ({item.name})",
            about.unit,
        )
        problems += [Problem("warning", f"{about.label}: {warning}", Place(field))] if warning else []
        if field == "persons" and isinstance(value, Exact) and value.point % 1 and readings(text) != (None, None):
            raise InputError(f"“{text}” is not a whole number. Write it without a separator, like 2200.")
        if not value.point > 0 or (field == "persons" and not 1 <= value.point <= _MOST_PERSONS):
            raise InputError(
                f"It must be from 1 to {_MOST_PERSONS:,}." if field == "persons" else "It must be above 0."
            )
    except InputError as error:
        raise InputError(f"{about.label}: {error}", Place(field)) from error
    return key, value


def _seas(item: FloodingItem, problems: list[Finding]) -> tuple[Floats, Floats]:
    rows = typed_rows(item.seas, SEA_HEADINGS, "seas")
    if not rows:
        return flooding.collision_seas()
    heights, shares = np.array([values for _, values in rows]).T
    if not shares.sum() > 0 or len(rows) > 500:
        raise InputError("Give up to 500 sea states, with shares above 0, or clear the table.", Place("seas"))
    if abs(shares.sum() - 1) > 1e-3:
        problems.append(
            Problem(
                "warning",
                f"The sea states' shares add up to {number(shares.sum())}, and are rescaled to 1.",
                Place("seas"),
            )
        )
    return heights, shares / shares.sum()


def _cases(item: FloodingItem, context: Context) -> Cases:
    """They do not depend on what most options change."""
    return context.memo(("damage cases", item.model_copy(update=_NOT_OF_CASES)), lambda: read_cases(item))


def evaluate(item: FloodingItem, context: Context) -> Result:
    cases, units = _cases(item, context), Units()
    problems = [problem for table in item.data_tables().values() for problem in source_problems(table)] + cases.problems
    inputs = [
        _value(item, field, context.values, problems)
        for field in ("frequency", "persons", "stretch" if item.evacuation else "minutes")
    ]
    frequency, persons, pace = (value for _, value in inputs)
    count, listed = round(persons.point), cases.w * cases.p
    shape = table_times(item, count, problems) if item.evacuation else np.arange(1, count + 1) / count
    times = item.delay + pace.point * shape
    s = cases.s if item.loss_factor == 1 else np.clip(1 - item.loss_factor * (1 - cases.s), 0, 1)
    attained, length = float(listed @ s), item.cargo_length
    required = flooding.required_cargo_index(length) if length else flooding.required_index(count)
    share = 0.5 if length else 0.9  # Of R, which each partial index must reach.
    partial = {
        name: float(own)
        for name, own in zip(cases.conditions, np.bincount(cases.condition, cases.p * s), strict=True)
        if name
    }
    failed = [name for name, own in partial.items() if own < share * required]
    problems += _type_problems(item, context.ship)
    unlisted = max(round(1 - float(listed.sum()), 12), 0.0)
    if unlisted > 1e-6:
        treated = item.explain("unlisted").choices[item.unlisted].lower()
        problems.append(
            Problem(
                "warning",
                f"The cases leave a probability of {number(unlisted)} unaccounted for. Unlisted cases {treated}.",
                Place("unlisted"),
            )
        )
    weights = (
        np.append(listed, unlisted) if item.unlisted != "alike" else np.append(listed / max(listed.sum(), 1e-300), 0.0)
    )
    every_s = np.append(s, float(item.unlisted == "survives"))
    capsize = flooding.capsize_of(weights, every_s, _seas(item, problems))
    curve = capsize.curve(frequency.point, times)
    if np.any((s > 0) & (s < 0.31)):
        problems.append(
            Problem(
                "note",
                "Below s = 0.31 the model is pessimistic: s = 0.3 survives 30 minutes with a probability of 0.107.",
            )
        )

    if np.any((s > 0.99) & (s < 1)):
        message = (
            "Above s = 0.99 the model is optimistic: it has no sea above 4 m, so such a case hardly ever capsizes."
        )
        problems.append(Problem("note", message))
    model = flooding.FloodingModel(capsize, times, item.delay, *inputs)
    certain = model.certain
    spread = None if certain else bands.find_band(item, model, 1000, context)
    whom = "cargo ships; not checked against its text" if length else "passenger ships"
    facts = [
        Fact(
            "Attained index A",
            attained,
            note="The sum over the cases of weight × probability × survival factor.",
            key="attained",
            check="SUMPRODUCT({cases.w},{cases.p},{cases.s})",
        ),
        Fact(
            "Required index R",
            required,
            note=f"SOLAS 2020 II-1/6, for {whom}. For information only.",
            key="required",
        ),
        *curve_facts(item, curve, units),
        *(bands.band_facts(spread, units, item.samples) if spread else ()),
        *_partial_indices(partial, share, required),
        Fact("Probability not listed", unlisted, key="unlisted"),
        Fact("Last person off", float(times[-1]), "minutes", key="last_off"),
    ]
    people = following_persons(item.people, count, context.earlier(item.id))
    problems += persons_findings(people, count)
    lost = if_lost(item, inputs[0], min(float(weights @ (1 - every_s)), 1.0), context, problems)
    result = Result(
        facts=facts,
        findings=problems + bands.outer_bound_problems(model, context) + bands.band_problems(spread),
        curve=curve,
        band=spread.band if spread else None,
        people=people,
        persons=count,
        losses=bands.with_bands(lost, item, 3, context),
        model=None if certain else model,
    )
    if context.quick:
        return result
    deaths = capsize.deaths_by_case(times)
    drivers, driver_charts = model_drivers(
        model, Figure(units.loss_name, curve.pll, units.loss), item.alpha, None, context
    )
    index = (
        f"The attained index is {attained:.4f}, {'at or above' if attained >= required else 'below'} the "
        f"required {required:.4f}.{_failure(failed, share, attained >= required)} {CAVEAT}"
    )
    return replace(
        result,
        sentences=[
            bands.band_sentence(curve, spread, units),
            index,
            reading_sentence(item.cases, {role: role for role in CASE_ROLES}),
            *([] if certain else [bands.assumptions(model, context) if spread else bands.waiting(context)]),
        ],
        inputs=source_facts(item.cases, "Damage cases", CASE_ROLES)
        + (source_facts(item.evacuation, "Evacuation", EVACUATION_ROLES) if item.evacuation else []),
        tables=[
            ranking_table(item, cases, every_s, deaths, frequency.point * weights * deaths),
            steps_table(curve, units, result.band),
            *drivers,
            *input_tables(item.cases, "Damage cases as imported"),
            *(input_tables(item.evacuation, "Evacuation") if item.evacuation else ()),
            *([Table.of_rows("Sea states", SEA_HEADINGS, item.seas, is_input=True)] if item.seas else ()),
        ],
        charts=flooding_charts(
            curve, frequency.point, capsize, times, float(every_s[np.argmax(weights * deaths * (every_s > 0))])
        )
        + driver_charts,
        data={
            "attained_index": attained,
            "required_index": required,
            "index_met": attained >= required and not failed,
            "unlisted": unlisted,
            "band": bands.band_data(item.alpha, curve, spread),
        },
        detail=index,
    )


def _failure(failed: list[str], share: float, index_reached: bool) -> str:
    if not failed:
        return ""
    opening, draughts = "But the" if index_reached else "The", " and the ".join(failed)
    return f" {opening} partial index of the {draughts} draught is below {share} R, so the requirement is not met."


def _partial_indices(partial: dict[str, float], share: float, required: float) -> list[Fact]:
    return [
        Fact(
            f"Partial index, {name}",
            index,
            note=f"{'Reaches' if index >= share * required else 'Misses'} {share} R, which is {share * required:.4f}.",
            key=f"partial_{name}",
        )
        for name, index in partial.items()
    ]


def _type_problems(item: FloodingItem, ship: Ship) -> list[Finding]:
    problems = []
    if not item.cargo_length and ship.type in ("tanker", "bulk-carrier", "container", "cargo"):
        message = "The required index is that of a passenger ship. Give the cargo ship's length (--cargo-length)."
        problems.append(Problem("warning", message, Place("cargo_length")))
    if item.cargo_length and item.cases.role("heel") and (item.heel_from, item.heel_to) == (7, 15):
        message = "K falls from 7 to 15 degrees, as for a passenger ship. For a cargo ship, those are 25 and 30."
        problems.append(Problem("warning", message, Place("heel_from")))
    return problems
