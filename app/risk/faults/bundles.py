"""Events that only ever act together, bundled so that a decision diagram is built over fewer variables.

If `a` and `b` are inputs of the same gates, and these are all OR gates, the tree depends on them only through `a or b`.
The same holds for AND. A gate over nothing but events of its own is a bundle too, and may join a larger one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from app.risk.curve import Integers
from app.risk.faults.logic import Gate, Logic
from app.risk.faults.nodes import Nodes, TooLargeError

_JOINING = ("and", "or")
Formula = str | tuple[str, list["Formula"]]  # An event, or "and" or "or" with its parts. No event stands twice.


def bundle(
    logic: Logic, gates: Sequence[str], events: Sequence[str], tops: Sequence[str]
) -> tuple[dict[str, Gate], dict[str, Formula]]:
    """From what `walk` gives: the gates that remain, inputs first, and the bundles in the order of their first events.

    A bundle bears the name of one of its events or gates, and may be a single event. Every top keeps its meaning.
    """
    joined = _joined(logic, gates, tops)
    # None stands for any use that needs the input by itself.
    users: dict[str, list[str] | None] = dict.fromkeys(tops)
    for name, gate in joined.items():
        for child in gate.inputs:
            known = users.setdefault(child, [])
            if known is not None and gate.kind in _JOINING and (not known or joined[known[0]].kind == gate.kind):
                known.append(name)
            else:
                users[child] = None
    formulas: dict[str, Formula] = {name: name for name in events}
    places = {name: place for place, name in enumerate(events)}
    kept: dict[str, Gate] = {}
    for name, gate in joined.items():
        twins: dict[tuple[str, ...], list[str]] = {}
        for child in gate.inputs:
            if child in formulas and (parents := users[child]):
                twins.setdefault(tuple(parents), []).append(child)
        for members in twins.values():
            if len(members) > 1:
                members.sort(key=places.__getitem__)
                formulas[members[0]] = gate.kind, [formulas.pop(child) for child in members]
        inputs = tuple([child for child in gate.inputs if child in formulas or child in kept])
        if len(inputs) == 1 and (name,) in twins:
            formulas[name], places[name] = formulas.pop(inputs[0]), places[inputs[0]]
        else:
            kept[name] = Gate(gate.kind, inputs, gate.least)
    return kept, {name: formulas[name] for name in sorted(formulas, key=places.__getitem__)}


def _joined(logic: Logic, gates: Sequence[str], tops: Sequence[str]) -> dict[str, Gate]:
    """Inputs first. An OR gate takes over the inputs of the OR gates that it alone uses, and so does an AND gate."""
    uses = Counter(chain(tops, *(logic[name].inputs for name in gates)))
    joined, taken = dict[str, Gate](), set[str]()
    for name in reversed(gates):
        if name in taken:
            continue
        gate = joined[name] = logic[name]
        if gate.kind in _JOINING:
            inputs, waiting = dict[str, None](), list(gate.inputs)
            for child in waiting:  # The list grows by the inputs that are taken over.
                if child in logic and uses[child] == 1 and logic[child].kind == gate.kind:
                    taken.add(child)
                    waiting += logic[child].inputs
                else:
                    inputs[child] = None
            joined[name] = Gate(gate.kind, tuple(inputs))
    return dict(reversed(joined.items()))


def unbundle(nodes: Nodes, formulas: Sequence[Formula], most: int) -> tuple[list[str], Nodes]:
    """The events in their order, and the same functions over them. A bundle's node becomes one for each event."""
    spans = dict(nodes.layers)
    moved = np.arange(len(nodes.low))
    events, layers, size = list[str](), list[tuple[int, slice]](), 2
    lows, highs = [nodes.low[:2]], [nodes.high[:2]]
    for variable in reversed(range(len(formulas))):
        span = spans.get(variable, slice(0, 0))
        count, latest = span.stop - span.start, moved[span]
        # With each part, where to go if it is false and if it is true. None is the part after it, written just before.
        waiting: list[tuple[Formula, Integers | None, Integers | None]]
        waiting = [(formulas[variable], moved[nodes.low[span]], moved[nodes.high[span]])]
        while waiting:
            part, low, high = waiting.pop()
            low, high = latest if low is None else low, latest if high is None else high
            if not isinstance(part, str):
                kind, (*earlier, last) = part
                waiting += [(child, None, high) if kind == "or" else (child, low, None) for child in earlier]
                waiting.append((last, low, high))
                continue
            if count:
                if size + count > most:
                    raise TooLargeError(most)
                layers.append((len(events), slice(size, size + count)))
                lows.append(low)
                highs.append(high)
                latest, size = np.arange(size, size + count), size + count
            events.append(part)
        moved[span] = latest
    layers = [(len(events) - 1 - place, span) for place, span in layers]
    return events[::-1], Nodes(np.concatenate(lows), np.concatenate(highs), layers, moved[nodes.roots].tolist())
