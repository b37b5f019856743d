"""A change of one input, as an option or a sweep makes it."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field

from app.core.fields import Frozen
from app.core.items.item import CurveItem, Entry, Item, Rewrite
from app.core.items.ship import Ship
from app.core.units.conversion import ANY
from app.core.values.notation import as_literal, plain_number, without_sign
from app.core.values.reader import Reader
from app.core.values.syntax import with_unit
from app.errors import InputError, Place
from app.risk.uncertain.values import Exact
from app.text import exact

How = Literal["scale", "set"]
_PERCENTAGE = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?\s*%")


class ParameterTarget(Frozen):
    kind: Literal["parameter"] = "parameter"
    parameter: str  # Its id.


class SettingTarget(Frozen):
    kind: Literal["setting"] = "setting"
    item: str
    path: str


class CellTarget(Frozen):
    """A cell of one of an item's tables. Its kind says what its rows and columns are known by."""

    kind: Literal["cell"] = "cell"
    item: str
    table: str
    row: str | int = ""
    column: str | int = ""
    name: str = ""  # Of a row that is known by its place, so that another row in that place is not taken for it.


Target = Annotated[ParameterTarget | SettingTarget | CellTarget, Field(discriminator="kind")]


class Change(Frozen):
    target: Target
    how: How = "scale"
    value: str = "1"  # As typed.


class Replacement(NamedTuple):
    """A design's own model in place of a part of the compared risk, or of the whole. The first three are ids."""

    model: str
    part: str
    whole: str
    totals: tuple[Item, ...]  # Those that held the part, with the model in its place.

    @property
    def curve(self) -> str:
        """The id of the item whose result is the design's."""
        return self.model if self.part == self.whole else self.whole


@dataclass(frozen=True)
class Input:
    """An input of the study that an option, a design or a sweep can change."""

    target: Target
    label: str
    text: str = ""  # What it is now, as typed.
    shared_as: Hashable | None = None  # Equal for all the places of one thing, which are changed together.
    owner: str = ""  # The name of its item, or what else it belongs to.
    through: tuple[Hashable, ...] = ()  # The inputs that a change of it rewrites, as a rest's does its siblings.
    scaled: tuple[str, ...] = ()  # The texts of those, where one common factor makes up for the change.
    draws: tuple[str, ...] = ()  # The keys under which an uncertain value that is typed into it is drawn.

    @property
    def identity(self) -> Hashable:
        return self.shared_as or self.target


@dataclass(frozen=True)
class Edit:
    """Applies one change to an input's text or number. `values` reads the study as it was before."""

    how: How
    value: str
    values: Reader

    def _factor(self) -> str:
        factor = self.values.read(self.value, "number", unit=ANY).value
        if factor.point < 0:
            raise InputError("A factor cannot be negative. Correct it.")
        if isinstance(factor, Exact):
            return exact(factor.point)
        # Among deaths a percentage is a share of those on board, so none may enter with a factor.
        text = _PERCENTAGE.sub(lambda match: exact(plain_number(match[0])), without_sign(self.value))
        if self.values.is_percentage(text):
            raise InputError("An uncertain factor must be a fraction. Write its parameter like [0.4, 0.6].")
        return text

    def text(self, old: str) -> str:
        if not self.value.strip():
            raise InputError("Give the factor." if self.how == "scale" else "Give the new value.")
        if self.how == "set":
            # A bare number in place of “0.002 per month” is per month too.
            before, after = as_literal(old), as_literal(self.value)
            is_bare = after and not (after.unit or after.has_multiple or any(after.percentages))
            return with_unit(self.value, before.unit) if before and before.unit and is_bare else self.value
        return self.values.scaled(old, self._factor())

    def only_factor(self) -> float:
        if self.how == "set":
            raise InputError("These frequencies can only be scaled. Choose “scale”.")
        return self.number(1.0)

    def number(self, old: float) -> float:
        """The changed number, for an input that cannot hold a formula."""
        amount = self.values.read(self._factor() if self.how == "scale" else self.value, "number", unit=ANY).value
        if not isinstance(amount, Exact):
            raise InputError("This input takes one exact number. Give it without uncertainty.")
        return amount.point * (old if self.how == "scale" else 1)


class ChangedItem(CurveItem):
    """The curve of another item, with some of the study's inputs changed."""

    changes: tuple[Change, ...] = ()

    def with_ship_defaults(self, ship: Ship) -> Self:
        """It takes nothing from the ship, since it has the people of the curve that it changes."""
        return self

    def rewritten(self, rewrite: Rewrite) -> Self:
        changes = tuple(
            change.changed(value=rewrite(Entry(Place("changes", row, "Value"), f"Change {row + 1}", change.value)))
            for row, change in enumerate(self.changes)
        )
        return super().rewritten(rewrite).with_fields({"changes": changes})

    def reported_settings(self) -> tuple[str, ...]:
        return super().reported_settings() if self.people.given else (*self.settings(), "aversion")
