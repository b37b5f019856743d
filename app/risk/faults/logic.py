"""A fault tree's gates."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError
from typing import Literal, NamedTuple, TypeVar

Kind = Literal["and", "or", "atleast", "not", "xor", "one"]
Key = TypeVar("Key", bound=Hashable)


class Gate(NamedTuple):
    """`xor` is true for an odd number of true inputs, and `one` for exactly one."""

    kind: Kind
    inputs: tuple[str, ...]
    least: int = 0


TRUE, FALSE = Gate("and", ()), Gate("or", ())
Logic = Mapping[str, Gate]  # Without cycles. An input that is no gate is a variable.


def inputs_first(inputs: Mapping[Key, Iterable[Key]]) -> list[Key]:
    """The keys, each after those among its inputs. A CycleError holds a loop, each key followed by its input.

    graphlib's own sorter takes several times as long.
    """
    done, path, waiting = dict[Key, None](), dict[Key, None](), [iter(inputs)]
    while waiting:
        for key in waiting[-1]:
            if key in inputs and key not in done:
                if key in path:
                    raise CycleError(list(path)[list(path).index(key) :])
                path[key] = None
                waiting.append(iter(inputs[key]))
                break
        else:
            waiting.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


def walk(logic: Logic, tops: Sequence[str], gates_first: bool = False) -> tuple[list[str], list[str]]:
    """The gates under the tops, inputs first, and the variables depth first, which keeps related ones together."""
    gates: list[str] = []
    variables: list[str] = []
    seen: set[str] = set()
    path, waiting, is_gate = list[str](), [iter(tops)], logic.__contains__
    while waiting:
        for name in waiting[-1]:
            if name not in seen:
                seen.add(name)
                if name in logic:
                    path.append(name)
                    waiting.append(iter(sorted(logic[name].inputs, key=is_gate, reverse=gates_first)))
                    break
                variables.append(name)
        else:
            waiting.pop()
            if path:
                gates.append(path.pop())
    return gates, variables


def directions(logic: Logic, top: str) -> dict[str, set[bool]]:
    """For all under the top: True if its occurring may bring the top about, False if it may prevent it."""
    acts = {top: {True}}
    for name in reversed(walk(logic, [top])[0]):
        gate, gate_acts = logic[name], acts[name]
        passed = (
            {True, False}
            if gate.kind == "xor"
            else {not causes for causes in gate_acts}
            if gate.kind == "not"
            else gate_acts
        )
        for child in gate.inputs:
            acts.setdefault(child, set()).update(passed)
    return acts


def is_coherent(logic: Logic) -> bool:
    """Whether the kinds of its gates rule out that an event prevents another."""
    return all(gate.kind in ("and", "or", "atleast") for gate in logic.values())
