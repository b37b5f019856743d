"""What options and designs share: their changes are checked, applied and listed in one way."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from app.core.findings import Problem
from app.core.items.changes import Change, ChangedItem, Input
from app.core.items.item import CurveItem
from app.core.legacy import bands
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Fact, Table
from app.core.results.result import Context, Result, Variant
from app.core.values.notation import is_rest, same_value
from app.errors import InputError, Place
from app.risk.curve import Curve
from app.risk.uncertain.values import Exact
from app.text import quoted

_ROUNDING = 1e-11  # Of an expected loss.


def fall(before: float, after: float) -> float:
    """What is only rounding is no fall."""
    return before - after if abs(before - after) > _ROUNDING * before else 0.0


def _risks(result: Result) -> tuple[list[Curve], list[float]]:
    return [loss.curve for loss in result.losses.values()], [one.risk for one in result.individual_risks]


def _places_table(variant: Variant) -> Table:
    rows = [
        (
            *place[:3],
            f"follows {quoted(place.follows)}" if place.follows else place.after,
            "yes" if place.counts else "no",
        )
        for place in variant.places()
    ]
    note = "A change has no effect in a place that the chosen risk does not depend on. Criteria are not changed."
    return Table.of_rows("Places changed", ("Model", "Input", "Before", "After", "Counts"), rows, "places", note)


class Changer:
    """Runs one curve with the changes of one item, or of several together."""

    def __init__(self, curve_id: str, context: Context) -> None:
        self.basis = context.item(curve_id, CurveItem)
        self.before = context.result(curve_id)
        self._context, self._variants = context, context.variants(curve_id)
        self._changes: dict[str, dict[Hashable, tuple[Input, Change]]] = {}

    def changes(self, item: ChangedItem) -> dict[Hashable, tuple[Input, Change]]:
        """By what each changes, which is counted once. Raises InputError if one is gone or cannot be made."""
        if item.id not in self._changes:
            found: dict[Hashable, tuple[Input, Change]] = {}
            for row, change in enumerate(item.changes):
                try:
                    changed = self._variants.input(change)
                    self._variants.check(change)
                    _, first = found.setdefault(changed.identity, (changed, change))
                    if first.how != change.how or not same_value(first.value, change.value):
                        raise InputError(
                            f"“{changed.label}” is already changed by an earlier row. Remove one of the two."
                        )
                except InputError as error:
                    raise InputError(f"Change {row + 1}: {error}", Place("changes", row, "Value")) from error
            self._changes[item.id] = found
        return self._changes[item.id]

    def reaches(self, changes: Sequence[Change]) -> set[str]:
        return self._variants.reaches(changes)

    def variant(self, items: Sequence[ChangedItem]) -> Variant:
        variant = self._variants.of([change for one in items for _, change in self.changes(one).values()])
        if error := variant.result.obstacle:
            raise InputError(f"With the changes: {error.message}", Place("changes"))
        return variant

    def after(self, items: Sequence[ChangedItem], variant: Variant | None = None) -> Result:
        """An item's own passengers and crew replace those of the curve."""
        result = (variant or self.variant(items)).result
        own = {one.people for one in items if one.people.given}
        if len(own) > 1:
            raise InputError("They differ in their numbers of passengers and crew.")
        return replace(result, people=own.pop().over(result.people), summed_risks=None) if own else result

    def individual_falls(self, after: Result) -> dict[str, float]:
        """By group, the share by which its individual risk falls."""
        before = {one.group: one.risk for one in self.before.individual_risks}
        return {
            one.group: fall(before[one.group], one.risk) / before[one.group]
            for one in after.individual_risks
            if before.get(one.group)
        }

    def _doubts(self, item: ChangedItem) -> Iterator[str]:
        """A “rest” is changed by scaling the other probabilities beside it. The factor comes from point values."""
        inputs, values = self.changes(item), self._context.values
        for changed, _ in inputs.values():
            if also := [inputs[key][0].label for key in changed.through if key in inputs]:
                yield (
                    f"The change of “{changed.label}” also moves {quoted(also, 3)}, which has a change of its own. "
                    "Check the values under “Places changed”."
                )
            texts = (text for text in changed.scaled if text.strip() and not is_rest(text))
            if any(not isinstance(values.read(text, "probability").value, Exact) for text in texts):
                yield (
                    f"“{changed.label}” is the “rest” (1 minus the others) beside several uncertain values. Its "
                    "change is exact only at their point values, so the interval of its effect may be too narrow. "
                    "Give it a value of its own, and make another one “rest”."
                )

    def described(self, item: ChangedItem, variant: Variant, after: Result) -> Result:
        """The changed curve as the item's own, with its bands, its changes and their warnings."""
        assert after.curve is not None
        context, sampling = self._context, bands.Sampling.of(self.basis)
        losses = bands.with_bands(after.losses.values(), sampling, 1000 * len(after.basis.items), context)
        main = losses[after.measure]
        rows = [
            (changed.owner, changed.label, f"{'scaled by' if change.how == 'scale' else 'set to'} {change.value}")
            for changed, change in self.changes(item).values()
        ]
        warnings = [f"With the changes, “{name}”: {finding.message}" for name, finding in variant.new_caveats()]
        warnings += self._doubts(item)
        if len(rows) < len(item.changes):
            warnings.insert(0, "It lists one input more than once. That change is made once: remove the repeats.")
        if item.changes and _risks(after) == _risks(self.before):
            warnings.insert(0, f"“{self.basis.name}” does not change. Check that it uses the changed inputs.")
        return Result(
            leads=True,
            facts=[
                *curve_facts(item, after.curve, after.units),
                *(Fact(*index) for index in after.indices),
            ],
            tables=[
                Table.of_rows("Changes", ("Model", "Input", "Change"), rows, "changes"),
                *([] if context.quick else [_places_table(variant)]),
                steps_table(after.curve, after.units, main.band),
            ],
            findings=[Problem("warning", message) for message in warnings] + after.unjudged,
            units=after.units,
            curve=after.curve,
            band=main.band,
            draw_band=False,
            unseen=after.unseen,
            no_verdict=after.no_verdict,
            people=after.people,
            persons=after.persons,
            pll_by_group=after.pll_by_group,
            summed_risks=after.summed_risks,
            of_fleet=after.of_fleet,
            model=after.model,
            measure=after.measure,
            losses=losses,
            gaps=after.gaps,
            drawn_with=self.basis.id,
        )
