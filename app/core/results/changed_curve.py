"""What options and designs share: their changes are checked and applied in one way."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.core.findings import Finding
from app.core.items.changes import Change, ChangedItem, Input, Replacement
from app.core.items.item import CurveItem, UncertainItem
from app.core.results import findings
from app.core.results.bands import Sampling, with_bands
from app.core.results.result import ChangedPlace, Context, Result, Variant
from app.core.results.risk_reduction import model_of
from app.core.values.notation import is_rest, same_value
from app.errors import InputError, Place
from app.risk.curve import Curve
from app.risk.uncertain.values import Exact

CHANGES = Place("changes")
_ROUNDING = 1e-11  # Of an expected loss.


def fall(before: float, after: float) -> float:
    """By how much a figure falls. A difference that comes from rounding alone counts as none."""
    return before - after if abs(before - after) > _ROUNDING * before else 0.0


def _risks(result: Result) -> tuple[list[Curve], list[float]]:
    return [loss.curve for loss in result.losses.values()], [risk.risk for risk in result.individual_risks]


def _brought_about(model: str, caveat: Finding) -> Finding:
    """A caveat that a model has only with the changes. It keeps its key and its stake, but is mended in the changes."""
    template = "With the changes, “{changed_model}”: " + caveat.type.template
    values = {**caveat.values, "changed_model": model}
    return Finding(replace(caveat.type, template=template, setting=""), values, CHANGES, weight=caveat.weight)


class AppliedChanges(NamedTuple):
    """What an option or a design has done to its curve."""

    curve: CurveItem
    changes: Sequence[tuple[Input, Change]]
    places: Sequence[ChangedPlace] | None  # None in a quick result.


class Changer:
    """Runs one curve with the changes of one item, or of several together."""

    def __init__(self, curve_id: str, context: Context, replacement: Replacement | None = None) -> None:
        self.curve = context.item(curve_id, CurveItem)
        self.before = context.result(curve_id)
        self._context, self._variants = context, context.variants(curve_id, replacement)
        self._changes: dict[str, dict[Hashable, tuple[Input, Change]]] = {}

    def changes(self, item: ChangedItem) -> dict[Hashable, tuple[Input, Change]]:
        """By the identities of their inputs, so that a repeat counts once. Raises InputError if one cannot be made."""
        if item.id not in self._changes:
            by_input: dict[Hashable, tuple[Input, Change]] = {}
            for row, change in enumerate(item.changes):
                try:
                    changed = self._variants.input(change)
                    self._variants.check(change)
                    _, first = by_input.setdefault(changed.identity, (changed, change))
                    if first.how != change.how or not same_value(first.value, change.value):
                        raise InputError(
                            f"“{changed.label}” is already changed by an earlier row. Remove one of the two."
                        )
                except InputError as error:
                    raise InputError(f"Change {row + 1}: {error}", Place("changes", row, "Value")) from error
            self._changes[item.id] = by_input
        return self._changes[item.id]

    def joined_changes(self, items: Sequence[ChangedItem]) -> list[Change]:
        return [change for item in items for _, change in self.changes(item).values()]

    def reaches(self, item: ChangedItem) -> set[str]:
        """The ids of the items whose own inputs its changes can move."""
        return self._variants.reaches(self.joined_changes([item]))

    def variant(self, items: Sequence[ChangedItem]) -> Variant:
        variant = self._variants.of(self.joined_changes(items))
        if error := variant.result.obstacle:
            raise InputError(f"With the changes: {error.message}", CHANGES)
        return variant

    def after(self, items: Sequence[ChangedItem], variant: Variant | None = None) -> Result:
        """The curve's result with the changes. An item's own passengers and crew replace those of the curve."""
        result = (variant or self.variant(items)).result
        people = {item.people for item in items if item.people.given}
        if len(people) > 1:
            raise InputError("They differ in their numbers of passengers and crew.")
        return replace(result, people=people.pop().over(result.people), summed_risks=None) if people else result

    def applied(self, item: ChangedItem, variant: Variant) -> tuple[Result, AppliedChanges]:
        """The changed curve as the item's own result, with its bands and the findings on its changes."""
        context, after = self._context, self.after([item], variant)
        noticed = [*self._change_findings(item, after), *self._model_caveats(variant)]
        result = replace(self.with_bands(after), findings=noticed, own_figure=None)
        places = None if context.quick else variant.places()
        return result, AppliedChanges(self.curve, list(self.changes(item).values()), places)

    def with_bands(self, after: Result) -> Result:
        """At the confidence of the curve's own band. A loss that the changes leave alone keeps its band."""
        sampling, before = Sampling.of(self.curve), self.before
        if before.band and not isinstance(self.curve, UncertainItem):
            sampling = sampling._replace(alpha=round(1 - before.band.confidence, 12))
        kept = {
            key: loss
            for key, loss in before.losses.items()
            if loss.band and key in after.losses and model_of(loss).identity == model_of(after.losses[key]).identity
        }
        changed = (loss for key, loss in after.losses.items() if key not in kept)
        losses = {**after.losses, **kept, **with_bands(changed, sampling, 1000 * len(after.basis.items), self._context)}
        return replace(after, band=losses[after.measure].band, interval=None, losses=losses)

    def _change_findings(self, item: ChangedItem, after: Result) -> Iterator[Finding]:
        inputs, values = self.changes(item), self._context.values
        if item.changes and _risks(after) == _risks(self._variants.of([]).result):
            yield findings.CHANGES_WITHOUT_EFFECT(CHANGES, curve=self.curve.name)
        if len(inputs) < len(item.changes):
            yield findings.CHANGE_REPEATED(CHANGES)
        for changed, _ in inputs.values():
            if others := [inputs[key][0].label for key in changed.through if key in inputs]:
                yield findings.CHANGES_OVERLAP(CHANGES, changed=changed.label, others=others)
            # A “rest” is changed by scaling the other probabilities beside it, with a factor from their point values.
            texts = (text for text in changed.scaled if text.strip() and not is_rest(text))
            if any(not isinstance(values.read(text, "probability").value, Exact) for text in texts):
                yield findings.REST_CHANGED(CHANGES, changed=changed.label)

    def _model_caveats(self, variant: Variant) -> Iterator[Finding]:
        """Those that the models have anyway stay with the models.

        The verdict on the changed curve must still know if a part of its risk is unjudged. Such a caveat is passed on
        in the name of its model, and so is listed only there.
        """
        yield from (_brought_about(model, caveat) for model, caveat in variant.new_caveats())
        known = {(caveat.key, caveat.place) for caveat in self.before.unjudged}
        for caveat in variant.result.unjudged:
            if (caveat.key, caveat.place) in known:
                yield caveat if caveat.item is not None else replace(caveat, item=self.curve.id)
