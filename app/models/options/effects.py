"""Runs the changed models, for one option or for several together."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

from app.core.changes import Change, Input
from app.core.item import CurveItem
from app.core.notation import same_value
from app.core.result import Context, Result, Variant
from app.errors import InputError, Place
from app.models.options.item import DecisionItem, OptionItem
from app.risk.cost_benefit import annuity

TONNES = "tonnes"


def present_cost(option: OptionItem, rate: float) -> float:
    return option.cost + option.upkeep * annuity(rate / 100, option.years)


class Effects:
    def __init__(self, decision: DecisionItem, context: Context) -> None:
        if not decision.curve:
            raise InputError(f"Choose the risk to lower in “{decision.name}”.", Place("curve"))
        self.decision = decision
        self.basis = context.item(decision.curve, CurveItem)
        self.before = context.result(decision.curve)
        self._variants = context.variants(decision.curve)
        self._changes: dict[str, dict[Hashable, tuple[Input, Change]]] = {}
        units = self.before.units
        each = "fatality" if units.of_lives else "tonne" if units.key[0] == "tonne" else units.consequence
        self.threshold = {"fatality": decision.threshold, "tonne": decision.spill_threshold}.get(each)
        self.ratio_unit = f"{decision.currency} a {each}"
        self.ratio_names = ("GCAF", "NCAF") if units.of_lives else (f"Gross cost a {each}", f"Net cost a {each}")
        if not self.before.units.yearly:
            raise InputError(
                f"Years of service need a risk by the year, and this one is {self.before.units.frequency}. "
                "Choose another curve.",
                Place("curve"),
            )

    @property
    def pll(self) -> float:
        """With no option."""
        assert self.before.curve is not None
        return self.before.curve.pll

    def changes(self, option: OptionItem) -> dict[Hashable, tuple[Input, Change]]:
        """By what each changes, which is counted once. Raises InputError if one is gone or cannot be made."""
        if option.id not in self._changes:
            found: dict[Hashable, tuple[Input, Change]] = {}
            for row, change in enumerate(option.changes):
                try:
                    changed = self._variants.input(change)
                    self._variants.check(change)
                    _, first = found.setdefault(changed.identity, (changed, change))
                    if first.how != change.how or not same_value(first.value, change.value):
                        raise InputError(f"An earlier change is of “{changed.label}” too. Remove one of the two.")
                except InputError as error:
                    raise InputError(f"Change {row + 1}: {error}", Place("changes", row, "Value")) from error
            self._changes[option.id] = found
        return self._changes[option.id]

    def variant(self, options: Sequence[OptionItem]) -> Variant:
        variant = self._variants.of([change for one in options for _, change in self.changes(one).values()])
        if error := variant.result.error:
            raise InputError(f"With the changes: {error.message}", Place("changes"))
        return variant

    def after(self, options: Sequence[OptionItem], variant: Variant | None = None) -> Result:
        """An option's own passengers and crew stand in for those of the curve."""
        result = (variant or self.variant(options)).result
        own = {one.people for one in options if one.people.on_board}
        if len(own) > 1:
            raise InputError("They differ in their passengers and crew.")
        return replace(result, people=own.pop()) if own else result

    def fall(self, after: Result) -> float:
        """In PLL. What is only rounding is no fall."""
        assert after.curve is not None
        fall = self.pll - after.curve.pll
        return fall if abs(fall) > 1e-11 * self.pll else 0.0

    def service(self, years: float, rate: float | None = None) -> float:
        """What a year's fall is multiplied by."""
        return (
            annuity((self.decision.rate if rate is None else rate) / 100, years)
            if self.decision.discount_lives
            else years
        )
