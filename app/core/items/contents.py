"""The items and the parameters of one state of a study: all that its numbers depend on, besides the seed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from app.core.items.item import Item, ItemType
from app.core.values.parameters import Parameter
from app.errors import MissingItemError


@dataclass(frozen=True, eq=False)
class Contents:
    items: tuple[Item, ...] = ()
    parameters: tuple[Parameter, ...] = ()

    @cached_property
    def _by_id(self) -> dict[str, Item]:
        return {item.id: item for item in self.items}

    def find(self, item_id: str) -> Item | None:
        return self._by_id.get(item_id)

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType:
        item = self.find(item_id)
        if not isinstance(item, kind):
            raise MissingItemError("The item that this one depends on is not in the study. Choose another, or undo.")
        return item

    def of_kind(self, kind: type[ItemType]) -> list[ItemType]:
        return [item for item in self.items if isinstance(item, kind)]

    def replacing(self, *items: Item) -> Contents:
        new = {item.id: item for item in items}
        return replace(self, items=tuple(new.get(item.id, item) for item in self.items))
