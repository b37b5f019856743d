"""Runs the changed models, for one option or for several together."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.item import CurveItem, Item
from app.core.result import Context, Result
from app.errors import InputError, Place
from app.models.faults.item import FaultTreeItem
from app.models.options.inputs import changed, inputs, resolved
from app.models.options.item import Change, DecisionItem, OptionItem
from app.risk.cost_benefit import annuity

TONNES = "tonnes"


def present_cost(option: OptionItem, rate: float) -> float:
    return option.cost + option.upkeep * annuity(rate / 100, option.years)


class Effects:
    def __init__(self, decision: DecisionItem, context: Context) -> None:
        if not decision.curve:
            raise InputError(f"Choose the risk to lower in “{decision.name}”.", Place("curve"))
        self.decision, self._context = decision, context
        self.basis = context.item(decision.curve, CurveItem)
        self.before = context.result(decision.curve)
        self._run = context.variants(decision.curve)
        self._items: dict[tuple[Change, ...], Item] = {}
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

    def labels(self, option: OptionItem) -> list[tuple[str, str]]:
        """The model and the input of each change. Raises InputError if one is gone or cannot be made."""
        found = []
        for row, change in enumerate(option.changes):
            try:
                item, result = self._context.item(change.item, Item), self._context.result(change.item)
                if (label := inputs(item, result).get(resolved(item, change).input)) is None:
                    raise InputError(
                        f"“{item.name}” no longer has this input. Remove the change and add another, or undo."
                    )
                changed(item, change, result)
            except InputError as error:
                raise InputError(f"Change {row + 1}: {error}", Place("changes", row, "Value")) from error
            found.append((item.name, label))
        return found

    def after(self, options: Sequence[OptionItem]) -> Result:
        """Values are set first and then scaled, so that the options' order is of no account."""
        by_item: dict[str, list[Change]] = {}
        for change in sorted(
            (change for option in options for change in option.changes), key=lambda one: one.how != "set"
        ):
            for one in (change, *self._twins(change)):
                by_item.setdefault(one.item, []).append(one)
        result = self._run([self._changed(tuple(changes)) for changes in by_item.values()])
        if result.error:
            raise InputError(f"With the changes: {result.error.message}", Place("changes"))
        return result

    def _twins(self, change: Change) -> list[Change]:
        """A basic event is one event in every fault tree that has it."""
        item = self._context.item(change.item, Item)
        if not isinstance(item, FaultTreeItem):
            return []
        labels = {event.label for event in item.rows if f"rows:{event.id}:value" == change.input}
        others = [one for one in self._context.every(FaultTreeItem) if one.id != item.id]
        twins = {one.id: event.id for one in others for event in one.rows if event.label in labels and event.value}
        return [change.changed(item=tree, input=f"rows:{event}:value") for tree, event in twins.items()]

    def _changed(self, changes: tuple[Change, ...]) -> Item:
        if changes not in self._items:
            last = changes[-1]
            item = self._changed(changes[:-1]) if len(changes) > 1 else self._context.item(last.item, Item)
            self._items[changes] = changed(item, last, self._context.result(last.item))
        return self._items[changes]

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
