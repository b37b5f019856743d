"""What a fall in the expected losses is worth to one assessment."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from app.core.findings import Finding
from app.core.items.consequences import COST, SPILL
from app.core.items.item import CurveItem
from app.core.items.ship import Ship
from app.core.results.changed_curve import fall
from app.core.results.result import Context, Result
from app.core.units.conversion import same_unit
from app.core.values.units import FATALITIES
from app.errors import EmptyItemError, InputError, Place
from app.models.options import findings
from app.models.options.item import IMO_THRESHOLD, DecisionItem
from app.risk.cost_benefit import annuity
from app.text import folded

SPILL_COST = "spill_cost"  # Stands among the consequences where spills are priced.
Falls = Mapping[str, float]  # In a year's expected loss, by the key of its consequence.


def _same_money(first: str, second: str) -> bool:
    return folded(first) == folded(second) or same_unit(first, second)


def falls_between(before: Result, after: Result) -> Falls:
    falls = {
        key: fall(loss.curve.pll, after.losses[key].curve.pll)
        for key, loss in before.losses.items()
        if key in after.losses
    }
    if before.spill_cost is not None and after.spill_cost is not None:
        falls[SPILL_COST] = fall(before.spill_cost, after.spill_cost)
    return falls


@dataclass(frozen=True, eq=False)
class Valuation:
    """An assessment's prices, for the curve that it is to lower. `before` is that curve's result with no option."""

    decision: DecisionItem
    ship: Ship
    curve: CurveItem
    before: Result

    @classmethod
    def of(cls, decision: DecisionItem, context: Context) -> Valuation:
        if not decision.curve:
            raise EmptyItemError(f"Choose the risk to lower in “{decision.name}”.", Place("curve"))
        curve, before = context.item(decision.curve, CurveItem), context.result(decision.curve)
        if not (units := before.units).yearly:
            raise InputError(
                f"Years of service need a risk by the year, and this one is {units.frequency}. Choose another curve.",
                Place("curve"),
            )
        return cls(decision, context.ship, curve, before)

    @property
    def measure(self) -> str:
        """The key of the curve's own consequence."""
        return self.before.measure

    @cached_property
    def _currencies(self) -> dict[str, str]:
        """Of the losses that the models give in money."""
        currencies = {COST: loss.units.consequence} if (loss := self.before.losses.get(COST)) else {}
        return currencies | ({} if self.before.spill_cost is None else {SPILL_COST: self.ship.currency})

    def in_its_currency(self, key: str) -> bool:
        """Whether the models have this sum of money, in the assessment's currency."""
        return key in self._currencies and _same_money(self._currencies[key], self.decision.currency)

    @cached_property
    def prices(self) -> dict[str, float]:
        """For each consequence that counts, what one unit of it is worth in the assessment's currency."""
        decision, losses = self.decision, self.before.losses
        prices = {FATALITIES: decision.threshold} if FATALITIES in losses else {}
        prices |= {key: 1.0 for key in (COST, SPILL_COST) if self.in_its_currency(key)}
        if SPILL in losses and decision.spill_threshold and not (SPILL_COST in prices and decision.count_losses):
            prices[SPILL] = decision.spill_threshold
        if decision.count_losses:
            return prices
        return {key: price for key, price in prices.items() if key == self.measure and key != COST}

    @property
    def threshold(self) -> float | None:
        """The price of the curve's own consequence. A curve of money needs none."""
        return self.prices.get(self.measure) if self.measure != COST else None

    @property
    def can_judge(self) -> bool:
        """Whether the curve's own consequence has a price."""
        return self.measure in self.prices or (self.measure == SPILL and SPILL_COST in self.prices)

    @property
    def has_cost_of_spills(self) -> bool:
        """Whether averted spills can be given in the assessment's currency, even if they are not counted."""
        return self.in_its_currency(SPILL_COST) or SPILL in self.prices

    def is_discounted(self, key: str = "") -> bool:
        """Money always is. Lives, tonnes and the risk reduction, which has no key, are discounted only on request."""
        return self.decision.discount_lives or key in (COST, SPILL_COST)

    def service(self, years: float, rate: float | None = None, key: str = "") -> float:
        """What a year's fall is multiplied by, to give that over the years of service. `rate` is in percent."""
        percent = self.decision.rate if rate is None else rate
        return annuity(percent / 100, years) if self.is_discounted(key) else years

    def values(self, falls: Falls, years: float, rate: float | None = None) -> dict[str, float]:
        """What each fall that counts is worth over some years."""
        return {key: price * falls.get(key, 0.0) * self.service(years, rate, key) for key, price in self.prices.items()}

    def benefit(self, falls: Falls, years: float, rate: float | None = None) -> float:
        """The worth of all that counts, besides what the threshold is for."""
        values = self.values(falls, years, rate)
        return sum(value for key, value in values.items() if not (self.threshold and key == self.measure))

    def findings_on(self, falls: Falls) -> Iterator[Finding]:
        """Where the assessment's settings may give these falls a wrong worth."""
        decision, currency = self.decision, self.decision.currency
        for key, theirs in self._currencies.items():
            if not falls.get(key) or key in self.prices or (key == SPILL_COST and SPILL in self.prices):
                continue
            if decision.count_losses:
                loss = "cost" if key == COST else "cost of spills"
                yield findings.OTHER_CURRENCY(
                    Place("currency"), item=decision.id, loss=loss, theirs=theirs, currency=currency
                )
            elif self.in_its_currency(key):
                yield findings.LOSSES_NOT_COUNTED(Place("count_losses"), item=decision.id)
        if FATALITIES in self.prices and decision.threshold == IMO_THRESHOLD and not _same_money(currency, "USD"):
            yield findings.THRESHOLD_NOT_CONVERTED(Place("threshold"), item=decision.id, currency=currency)
        if decision.spill_threshold and SPILL_COST in self.prices:
            yield findings.SPILL_THRESHOLD_UNUSED(Place("spill_threshold"), item=decision.id)
        if self.before.of_fleet:
            yield findings.RISK_OF_FLEET(Place("curve"), item=decision.id, curve=self.curve.name)
