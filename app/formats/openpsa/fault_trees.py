"""Lays out gates of an Open-PSA model as one of our fault trees."""

from collections.abc import Mapping

from app.core.fields import derived_id
from app.core.items.outline import MOST_ROWS
from app.errors import InputError
from app.formats.openpsa.definitions import Definitions, GateNode
from app.formats.openpsa.read_values import truth
from app.models.faults.item import Event, FaultTreeItem

_SHOWN_DEPTH = 12  # Deeper gates are defined at the top, so that the outline stays readable.
Houses = Mapping[GateNode, bool]  # The house events that an event tree has set.


def _label(node: GateNode, houses: Houses) -> str:
    """A house event that a path has set is not shared with the one that keeps its default, which can be changed."""
    return f"{node.label} set to {int(houses[node])}" if node in houses else node.label


class FaultTrees:
    def __init__(self, model: Definitions) -> None:
        self._model = model
        # Each is read once, so that it has the same text, and names the same parameters, in every tree.
        self._events: dict[GateNode, tuple[str, str, str]] = {}
        self._factors: dict[GateNode, str] = {}
        self.placed: set[GateNode] = set()
        self._size = 0

    def tree(self, name: str, tops: list[GateNode], houses: Houses) -> FaultTreeItem:
        rows, placed, groups, tops = list[Event](), set[GateNode](), dict[GateNode, None](), list(tops)
        for top in tops:  # The list grows by the gates that lie too deep.
            waiting = [(top, 0)]
            while waiting:
                node, depth = waiting.pop()
                if depth and node in placed:
                    rows.append(Event(depth=depth, label=_label(node, houses)))
                    continue
                placed.add(node)
                self._model.progress("Building the tree", len(placed) / len(self._model.nodes))
                if node.kind != "gate":
                    rows.append(self._event_row(node, depth, houses))
                    groups |= {node.group: None} if node.group else {}
                elif depth < _SHOWN_DEPTH:
                    rows.append(Event(depth=depth, label=node.label, type=node.type, about=node.about))
                    waiting += [(child, depth + 1) for child in reversed(node.inputs)]
                else:
                    rows.append(Event(depth=depth, label=node.label))
                    tops.append(node)
        for group in groups:
            if group not in self._factors:
                self._factors[group] = self._model.factors(group)
            if group.type != "beta":  # The other models depend on the number of members, so all must be there.
                rows += [self._event_row(member, 0, houses) for member in group.inputs if member not in placed]
                placed.update(group.inputs)
        self._size += len(rows)
        if len(rows) > MOST_ROWS or self._size > 4 * MOST_ROWS:
            raise InputError(f"The model needs more than {MOST_ROWS:,} rows. Split it.")
        self.placed |= placed
        factors = tuple((group.label, self._factors[group]) for group in groups)
        return FaultTreeItem(name=name, rows=tuple(rows), groups=factors)

    def _event_row(self, node: GateNode, depth: int, houses: Houses) -> Event:
        if node in houses:
            kind, text, about = "house", str(int(houses[node])), "Set by the event tree."
        else:
            kind, text, remarks = self._read(node)
            about = "; ".join(filter(None, [node.about, remarks])) if remarks else node.about
        # Its draws follow its id, which must be the same at each import.
        label, group = _label(node, houses), node.group.label if node.group else ""
        return Event(id=derived_id(label), depth=depth, label=label, type=kind, value=text, group=group, about=about)

    def _read(self, node: GateNode) -> tuple[str, str, str]:
        """Its type, its value, and what was lost of that."""
        owner = node.group or node  # The members of a group have one value.
        if owner not in self._events:
            try:
                if node.kind == "house-event":
                    self._events[owner] = "house", str(int(truth(node.body))), ""
                else:
                    quantity = self._model.values.probability(node.body, node.scope, owner.label, may_follow=True)
                    self._model.noted(owner.label, quantity)
                    self._events[owner] = quantity.follows, quantity.text, "; ".join(sorted(quantity.remarks))
            except InputError as error:
                raise InputError(f"in “{node.label}”: {error}") from error
        return self._events[owner]
