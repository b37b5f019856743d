"""Runs the changed models, for one option or for several together, and says what their effects are worth."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.items.consequences import COST, SPILL
from app.core.results.changed_curve import Changer, fall
from app.core.results.result import Context, Result
from app.core.values.unit_names import disagree, known_unit
from app.core.values.units import FATALITIES
from app.errors import InputError, Place
from app.models.options.item import IMO_THRESHOLD, DecisionItem
from app.risk.cost_benefit import annuity
from app.text import folded

SPILL_COST = "spill_cost"  # Stands among the consequences where spills are priced.
Falls = Mapping[str, float]  # In a year's expected loss, by the key of its consequence.


def _same_money(one: str, other: str) -> bool:
    known = all(known_unit(unit) or unit.strip() in "$¥" for unit in (one, other))
    return not disagree(one, other) if known else folded(one) == folded(other)


def falls_between(before: Result, after: Result) -> Falls:
    falls = {
        key: fall(loss.curve.pll, after.losses[key].curve.pll)
        for key, loss in before.losses.items()
        if key in after.losses
    }
    if before.spill_cost is not None and after.spill_cost is not None:
        falls[SPILL_COST] = fall(before.spill_cost, after.spill_cost)
    return falls


class Effects(Changer):
    """`prices` has, for each consequence that counts, what one unit of it is worth in the assessment's currency."""

    def __init__(self, decision: DecisionItem, context: Context) -> None:
        if not decision.curve:
            raise InputError(f"Choose the risk to lower in “{decision.name}”.", Place("curve"))
        super().__init__(decision.curve, context)
        self.decision, self.ship, self.measure = decision, context.ship, self.before.measure
        units = self.before.units
        if not units.yearly:
            raise InputError(
                f"Years of service need a risk by the year, and this one is {units.frequency}. Choose another curve.",
                Place("curve"),
            )
        self.caveats: list[str] = []  # On what is left out of the benefit. They can change a conclusion.
        self.prices = self._prices()
        self.threshold = self.prices.get(self.measure) if self.measure != COST else None
        each = {FATALITIES: "fatality", SPILL: "tonne"}.get(self.measure, units.consequence)
        self.ratio_unit = f"{decision.currency} a {each}"
        self.ratio_names = ("GCAF", "NCAF") if units.of_lives else (f"Gross cost a {each}", f"Net cost a {each}")

    def in_its_currency(self, key: str) -> bool:
        """Whether the models have this sum of money, in the assessment's currency."""
        before = self.before
        if key == SPILL_COST:
            return before.spill_cost is not None and _same_money(self.ship.currency, self.decision.currency)
        return key in before.losses and _same_money(before.losses[key].units.consequence, self.decision.currency)

    def _prices(self) -> dict[str, float]:
        decision, before = self.decision, self.before
        prices = {FATALITIES: decision.threshold} if FATALITIES in before.losses else {}
        prices |= {key: 1.0 for key in (COST, SPILL_COST) if self.in_its_currency(key)}
        if SPILL in before.losses and decision.spill_threshold and not (SPILL_COST in prices and decision.count_losses):
            prices[SPILL] = decision.spill_threshold
        if not decision.count_losses:
            prices = {key: price for key, price in prices.items() if key == self.measure and key != COST}
        else:
            self.caveats += [text for key, text in before.gaps.items() if key in (FATALITIES, COST, SPILL)]
            self.caveats += self._currency_caveats()
        if SPILL_COST in prices and self.ship.spill_price and self.ship.spill_price.caveat:
            self.caveats.append(self.ship.spill_price.caveat)
        if FATALITIES in prices and decision.threshold == IMO_THRESHOLD and not _same_money(decision.currency, "USD"):
            self.caveats.append(
                f"The threshold of 3,000,000 is the IMO's in USD, and is taken here in {decision.currency}. Convert it."
            )
        if decision.spill_threshold and SPILL_COST in prices:
            self.caveats.append(
                "Spills are priced by the ship's “Price of spills”, so the threshold for spills has no effect."
            )
        if before.of_fleet:
            self.caveats.append(f"“{self.basis.name}” is the risk of a whole fleet: give the whole fleet's costs.")
        return prices

    def _currency_caveats(self) -> list[str]:
        sums = {COST: ("cost", loss.units.consequence)} if (loss := self.before.losses.get(COST)) else {}
        sums |= {SPILL_COST: ("cost of spills", self.ship.currency)} if self.before.spill_cost is not None else {}
        return [
            f"The models' {name} is in {currency}, and the assessment in {self.decision.currency}. Nothing is "
            "converted, so its reduction is not counted. Make them agree."
            for key, (name, currency) in sums.items()
            if not self.in_its_currency(key)
        ]

    @property
    def pll(self) -> float:
        """With no option."""
        return self.before.main.curve.pll

    @property
    def can_judge(self) -> bool:
        """Whether the curve's own consequence has a price."""
        return self.measure in self.prices or (self.measure == SPILL and SPILL_COST in self.prices)

    def falls(self, after: Result) -> Falls:
        return falls_between(self.before, after)

    def service(self, years: float, rate: float | None = None, key: str = "") -> float:
        """What a year's fall is multiplied by. Money is always discounted; lives and tonnes only on request."""
        is_discounted = self.decision.discount_lives or key in (COST, SPILL_COST)
        return annuity((self.decision.rate if rate is None else rate) / 100, years) if is_discounted else years

    def values(self, falls: Falls, years: float, rate: float | None = None) -> dict[str, float]:
        """What each fall that counts is worth over some years."""
        return {key: price * falls.get(key, 0.0) * self.service(years, rate, key) for key, price in self.prices.items()}

    def benefit(self, falls: Falls, years: float, rate: float | None = None) -> float:
        """The worth of all that counts, besides what the threshold is for."""
        values = self.values(falls, years, rate)
        return sum(value for key, value in values.items() if not (self.threshold and key == self.measure))
