"""What options, or designs, do to the models outside the curve that they are measured on.

A rise there counts against an option if the model belongs to the same ship. A fall there can offset such a rise, but
earns nothing more, since the user has chosen which risk is to be lowered.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from app.core.items.changes import ChangedItem
from app.core.items.consequences import GROUPS, INJURIES, SPILL, Loss
from app.core.results.changed_curve import CHANGES, Changer
from app.core.results.result import Context, Result, Variants
from app.core.values.units import FATALITIES
from app.errors import InputError
from app.models.designs.item import DesignItem, alternatives
from app.models.options.valuation import SPILL_COST, Falls, falls_between
from app.models.totals.item import TotalItem
from app.text import number


class Rise(NamedTuple):
    model: str  # The name of a model outside the curve, or nothing for the curve itself.
    loss: Loss
    amount: float
    is_counted: bool = False

    @property
    def in_words(self) -> str:
        what = "PLL" if self.loss.key == FATALITIES else self.loss.in_words
        return f"the {what}{f' of “{self.model}”' * bool(self.model)} by {number(self.amount)} {self.loss.units.loss}"


class Moved(NamedTuple):
    item_id: str
    before: Result
    after: Result
    falls: Falls


@dataclass(frozen=True)
class Harm:
    rises: Sequence[Rise] = ()
    counted: Mapping[str, Sequence[Moved]] = field(default_factory=dict)  # By each consequence whose sum rises.

    def of(self, key: str) -> float:
        """The rise that is counted in one consequence."""
        return -sum(moved.falls[key] for moved in self.counted.get(key, ()))

    def taken_from(self, falls: Falls) -> Falls:
        return {key: falls.get(key, 0.0) - self.of(key) for key in (*falls, *self.counted)}


def rises_in(result: Result, falls: Falls) -> Iterator[tuple[Loss, float]]:
    """Injuries and the deaths of each group are a part of the fatalities."""
    for key, loss in result.losses.items():
        if falls.get(key, 0.0) < 0 and key not in (*GROUPS, *INJURIES):
            yield loss, -falls[key]


class Elsewhere:
    """The models outside a changer's curve that some options can reach. Those in `apart` are left out."""

    def __init__(
        self, options: Sequence[ChangedItem], changer: Changer, context: Context, apart: Iterable[str] = ()
    ) -> None:
        self._changer, self._context = changer, context
        inside = changer.before.basis.builds_on | {changer.curve.id, *apart}
        self._reached = {option.id: context.models_using(changer.reaches(option), inside) for option in options}
        self.results = {key: context.result(key) for key in sorted(set().union(*self._reached.values()))}
        self._variants: dict[str, Variants] = {key: context.variants(key) for key in self.results}

    @property
    def essence(self) -> object:
        """All that the harm depends on, besides the options."""
        return self.results, self.wholes, self._same_ship

    def is_reached_by(self, option: ChangedItem) -> bool:
        return bool(self._reached[option.id])

    @cached_property
    def wholes(self) -> list[set[str]] | None:
        """The models of each total that has all those of the curve. None if there is no such total."""
        parts = {total.id: total.parts for total in self._context.every(TotalItem)} if self.results else {}

        def models(item_id: str, above: tuple[str, ...] = ()) -> set[str]:
            inner = (models(part, (*above, item_id)) for part in parts.get(item_id, ()) if part not in above)
            return set[str]().union(*inner) if item_id in parts else {item_id}

        assessed = models(self._changer.curve.id)
        return [whole for whole in map(models, parts) if whole >= assessed] or None

    @cached_property
    def _same_ship(self) -> list[set[str]]:
        """With no total to say so, that is every model, apart from a design's own and a second view of one."""
        if self.wholes is not None or not self.results:
            return self.wholes or []
        designed = alternatives(self._context.every(DesignItem), self._context.every(TotalItem))
        models = (key for key, result in self.results.items() if result.basis.builds_on.isdisjoint(self.results))
        return [set(models) - designed]

    def _can_add(self, result: Result, key: str) -> bool:
        before, key = self._changer.before, SPILL if key == SPILL_COST else key
        if key in before.losses:
            return result.losses[key].units.key == before.losses[key].units.key
        return key == FATALITIES and result.units.key[1] == before.units.key[1]

    def _moved(self, options: Sequence[ChangedItem], against: Sequence[ChangedItem]) -> Iterator[Moved]:
        changes, others = map(self._changer.joined_changes, (options, against))
        for key in sorted(set().union(*(self._reached[option.id] for option in (*options, *against)))):
            before = self._variants[key].of(others).result if others else self.results[key]
            after = self._variants[key].of(changes).result
            if not (obstacle := after.obstacle or before.obstacle):
                yield Moved(key, before, after, falls_between(before, after))
            elif any(key in whole for whole in self._same_ship):
                raise InputError(f"With the changes, “{self._context.name(key)}”: {obstacle.message}", CHANGES)

    def harm(self, options: Sequence[ChangedItem], against: Sequence[ChangedItem] = ()) -> Harm:
        """Where several totals have the curve, each consequence is taken from the one in which it rises most.

        The rise is from the study with the changes of `against`.
        """
        moved = {model.item_id: model for model in self._moved(options, against)}
        counted, weighed = {}, set[tuple[str, str]]()
        for key in {key: None for model in moved.values() for key in model.falls}:
            addable = [name for name, model in moved.items() if key in model.falls and self._can_add(model.before, key)]
            # A model that falls may be a copy of another, unless a total has both.
            addable = [name for name in addable if self.wholes or moved[name].falls[key] < 0]
            sums = [[name for name in addable if name in whole] for whole in self._same_ship]
            weighed |= {(name, key) for names in sums for name in names}
            worst = min(sums, key=lambda names: sum(moved[name].falls[key] for name in names), default=[])
            if sum(moved[name].falls[key] for name in worst) < 0:
                counted[key] = [moved[name] for name in worst]
        rises = [
            Rise(self._context.name(name), loss, amount, (name, loss.key) in weighed)
            for name, model in moved.items()
            for loss, amount in rises_in(model.before, model.falls)
        ]
        return Harm(sorted(rises, key=lambda rise: (rise.loss.key != FATALITIES, -rise.amount)), counted)
