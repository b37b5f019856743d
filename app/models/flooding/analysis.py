"""From damage cases and an evacuation to the risk from collision and flooding."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from app.core.findings import Finding
from app.core.results.bands import band_notes, find_band, with_bands
from app.core.results.drivers import Drivers, model_drivers
from app.core.results.persons import following_persons, persons_findings
from app.core.results.result import Context, Figure, Result
from app.core.tables.numbers import readings, typed_rows
from app.core.tables.reading_notes import table_findings
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.flooding import findings
from app.models.flooding.cases import Cases, read_cases
from app.models.flooding.evacuation import table_times
from app.models.flooding.item import SEA_HEADINGS, FloodingItem
from app.models.flooding.losses import if_lost
from app.risk import flooding
from app.risk.curve import Floats
from app.risk.uncertain.formulas import Quantity
from app.risk.uncertain.propagation import Propagated
from app.risk.uncertain.values import Exact

_MOST_PERSONS = 100_000
_NOT_OF_CASES = {"frequency": "", "minutes": "", "stretch": "", "delay": 0, "loss_factor": 1, "formulas": {}}
_CARGO_SHIPS = ("tanker", "bulk-carrier", "container", "cargo")
# Unlisted cases are only a note up to these shares of the PLL: if they are counted as lost, and if they are not.
_SLIGHTLY_TOO_HIGH, _SLIGHTLY_TOO_LOW = 0.1, 0.01


@dataclass(frozen=True)
class Subdivision:
    """The subdivision indices of SOLAS."""

    attained: float
    required: float
    partial: dict[str, float]  # By the names of the draughts.
    share: float  # Of the required index, which each partial index must reach.

    @property
    def is_reached(self) -> bool:
        return self.attained >= self.required

    @property
    def failed_draughts(self) -> list[str]:
        return [name for name, index in self.partial.items() if index < self.share * self.required]


@dataclass(frozen=True)
class Flooding:
    """`weights`, `s` and `deaths` have an entry for each case, and a last one for all that are not listed."""

    cases: Cases
    subdivision: Subdivision
    unlisted: float
    frequency: float
    times: Floats  # At which each person is off the ship, in minutes.
    capsize: flooding.Capsize
    weights: Floats
    s: Floats
    deaths: Floats | None  # None in a quick result.
    spread: Propagated | None
    drivers: Drivers | None


def _value(item: FloodingItem, field: str, values: Reader, noticed: list[Finding]) -> tuple[str, Quantity]:
    about = item.explain(field)
    try:
        if not (text := getattr(item, field)).strip():
            raise InputError("This is needed. Give it.", setting=field)
        key, value, caveat = values.read(
            text,
            "frequency" if field == "frequency" else "amount",
            f"{item.id}/{field}",
            f"{about.label} ({item.name})",
            about.unit,
        )
        noticed += [caveat.at(Place(field))] if caveat else []
        if field == "persons" and isinstance(value, Exact) and value.point % 1 and readings(text) != (None, None):
            raise InputError(f"“{text}” is not a whole number. Write it without a separator, like 2200.")
        if not value.point > 0 or (field == "persons" and not 1 <= value.point <= _MOST_PERSONS):
            raise InputError(
                f"It must be from 1 to {_MOST_PERSONS:,}." if field == "persons" else "It must be above 0."
            )
    except InputError as error:
        raise InputError(f"{about.label}: {error}", Place(field)) from error
    return key, value


def _seas(item: FloodingItem, noticed: list[Finding]) -> tuple[Floats, Floats]:
    rows = typed_rows(item.seas, SEA_HEADINGS, "seas")
    if not rows:
        return flooding.collision_seas()
    heights, shares = np.array([values for _, values in rows]).T
    if not shares.sum() > 0 or len(rows) > 500:
        raise InputError("Give up to 500 sea states, with shares above 0, or clear the table.", Place("seas"))
    if abs(shares.sum() - 1) > 1e-3:
        rescaled = findings.SEAS_RESCALED(Place("seas"), total=float(shares.sum()))
        noticed.append(rescaled.as_note() if abs(shares.sum() - 100) <= 0.1 else rescaled)  # Percentages are as good.
    return heights, shares / shares.sum()


def _cases(item: FloodingItem, context: Context) -> Cases:
    """They do not depend on what most options change."""
    return context.memo(("damage cases", item.model_copy(update=_NOT_OF_CASES)), lambda: read_cases(item))


def compute(item: FloodingItem, context: Context) -> Result:
    cases = _cases(item, context)
    noticed = table_findings(item)
    noticed += cases.findings
    inputs = [
        _value(item, field, context.values, noticed)
        for field in ("frequency", "persons", "stretch" if item.evacuation else "minutes")
    ]
    frequency, persons, pace = (value for _, value in inputs)
    count, listed = round(persons.point), cases.w * cases.p
    shape = table_times(item, count, noticed) if item.evacuation else np.arange(1, count + 1) / count
    times = item.delay + pace.point * shape
    s = cases.s if item.loss_factor == 1 else np.clip(1 - item.loss_factor * (1 - cases.s), 0, 1)
    subdivision = _subdivision(item, cases, s, count)
    unlisted = max(round(1 - float(listed.sum()), 12), 0.0)
    weights = (
        np.append(listed, unlisted) if item.unlisted != "alike" else np.append(listed / max(listed.sum(), 1e-300), 0.0)
    )
    every_s = np.append(s, float(item.unlisted == "survives"))
    capsize = flooding.capsize_of(weights, every_s, _seas(item, noticed))
    curve = capsize.curve(frequency.point, times)
    model = flooding.FloodingModel(capsize, times, item.delay, *inputs)
    spread = None if model.certain else find_band(item, model, 1000, context)
    people = following_persons(item.people, count, context.earlier(item.id))
    lost = if_lost(item, inputs[0], min(float(weights @ (1 - every_s)), 1.0), context, noticed)

    if not item.cargo_length and context.ship.type in _CARGO_SHIPS:
        noticed.append(findings.PASSENGER_INDEX(Place("cargo_length")))
    if unlisted > 1e-6:
        noticed.append(_unlisted_finding(item, unlisted, unlisted * frequency.point * count / max(curve.pll, 1e-300)))
    if np.any((s > 0) & (s < 0.31)):
        noticed.append(findings.LOW_SURVIVAL())
    if np.any((s > 0.99) & (s < 1)):
        noticed.append(findings.HIGH_SURVIVAL())
    deaths = None if context.quick else capsize.deaths_by_case(times)
    drivers = model_drivers(model, item.alpha, context)
    return Result(
        findings=noticed + persons_findings(people, count) + band_notes(model, spread, context),
        detail=Flooding(
            cases, subdivision, unlisted, frequency.point, times, capsize, weights, every_s, deaths, spread, drivers
        ),
        indices=[
            Figure("Attained index A", subdivision.attained, ""),
            Figure("Required index R", subdivision.required, ""),
            Figure("Last person off", float(times[-1]), "minutes"),
        ],
        curve=curve,
        band=spread.band if spread else None,
        interval=spread.pll if spread else None,
        people=people,
        persons=count,
        losses=with_bands(lost, item, 3, context),
        model=None if model.certain else model,
    )


def _subdivision(item: FloodingItem, cases: Cases, s: Floats, persons: int) -> Subdivision:
    length, by_draught = item.cargo_length, np.bincount(cases.condition, cases.p * s)
    return Subdivision(
        float((cases.w * cases.p) @ s),
        flooding.required_cargo_index(length) if length else flooding.required_index(persons),
        {name: float(index) for name, index in zip(cases.conditions, by_draught, strict=True) if name},
        0.5 if length else 0.9,
    )


def _unlisted_finding(item: FloodingItem, unlisted: float, share: float) -> Finding:
    """`share` is the most that the unlisted cases can add to the PLL, as a share of it."""
    are_lost, treated = item.unlisted == "lost", item.explain("unlisted").choices[item.unlisted].lower()
    finding_type = findings.UNLISTED_CASES_LOST if are_lost else findings.UNLISTED_CASES
    finding = finding_type(Place("unlisted"), weight=min(share, 1.0), unlisted=unlisted, treated=treated)
    return finding.as_note() if share <= (_SLIGHTLY_TOO_HIGH if are_lost else _SLIGHTLY_TOO_LOW) else finding
