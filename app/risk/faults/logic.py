"""A fault tree's gates, and their Boolean functions."""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from app.errors import InputError
from app.progress import Progress

MOST_NODES = 8_000_000
MOST_VARIABLES = 10_000
FEW_VARIABLES = 500
_STACK_BYTES = 64 * 2**20
_stack_lock = threading.Lock()
BUILDING = "Solving the fault tree"
Kind = Literal["and", "or", "atleast", "not", "xor", "one"]


@dataclass(frozen=True)
class Gate:
    """`xor` is true for an odd number of true inputs, and `one` for exactly one."""

    kind: Kind
    inputs: tuple[str, ...]
    least: int = 0


TRUE, FALSE = Gate("and", ()), Gate("or", ())
Logic = Mapping[str, Gate]  # Without cycles. An input that is no gate is a variable.


def walk(logic: Logic, tops: Sequence[str], gates_first: bool = False) -> tuple[list[str], list[str]]:
    """The gates under the tops, inputs first, and the variables depth first, which keeps related ones together."""
    gates: list[str] = []
    variables: list[str] = []
    seen: set[str] = set()
    stack = [(top, False) for top in reversed(tops)]
    while stack:
        name, finished = stack.pop()
        if finished:
            gates.append(name)
        elif name not in seen:
            seen.add(name)
            if name in logic:
                stack.append((name, True))
                inputs = sorted(logic[name].inputs, key=logic.__contains__, reverse=gates_first)
                stack += [(one, False) for one in reversed(inputs)]
            else:
                variables.append(name)
    return gates, variables


def directions(logic: Logic, top: str) -> dict[str, set[bool]]:
    """For all under the top: True if its occurring may bring the top about, False if it may prevent it."""
    found = {top: {True}}
    for name in reversed(walk(logic, [top])[0]):
        gate, own = logic[name], found[name]
        passed = {True, False} if gate.kind == "xor" else {not one for one in own} if gate.kind == "not" else own
        for one in gate.inputs:
            found.setdefault(one, set()).update(passed)
    return found


def functions(logic: Logic, tops: Sequence[str], progress: Progress) -> tuple[list[str], dict[str, BDDFunction]]:
    """The variables in their order, and the function of everything under the tops."""
    gates, variables = walk(logic, tops)
    if len(variables) > MOST_VARIABLES:
        raise InputError(f"A fault tree has at most {MOST_VARIABLES:,} basic events. Split it into several.")
    if len(variables) <= FEW_VARIABLES:
        # This order mostly gives smaller diagrams, but its work grows with the square of a long chain of gates.
        variables = walk(logic, tops, gates_first=True)[1]
        return variables, _build(logic, gates, variables, progress)
    # oxidd recurses once a variable on the native stack, of which a worker thread may have only 512 kB.
    with ThreadPoolExecutor(1) as pool:
        with _stack_lock:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                job = pool.submit(_build, logic, gates, variables, progress)
            finally:
                threading.stack_size(usual)
        return variables, job.result()


def _build(logic: Logic, gates: list[str], variables: list[str], progress: Progress) -> dict[str, BDDFunction]:
    # A manager's cache is cleared when it is made, so a small tree is quicker in a small one.
    for nodes in (MOST_NODES // 8, MOST_NODES):
        manager = BDDManager(nodes, max(nodes // 16, 16), 1)
        try:
            manager.add_vars(len(variables))
            built = {name: manager.var(index) for index, name in enumerate(variables)}
            for done, name in enumerate(gates):
                inputs = [built[one] for one in logic[name].inputs]
                built[name] = _combine(manager, logic[name], inputs, done / len(gates), progress)
        except DDMemoryError:
            continue
        return built
    raise too_large(MOST_NODES)


def too_large(limit: int) -> InputError:
    return InputError(
        f"This fault tree is too large to solve exactly: its decision diagram passes the limit of {limit:,} nodes. "
        "Split it, or replace an independent part by one basic event."
    )


def _combine(
    manager: BDDManager, gate: Gate, inputs: list[BDDFunction], share: float, progress: Progress
) -> BDDFunction:
    if gate.kind == "not":
        return ~inputs[0]
    # From the last variable up, each step only adds nodes above the ones that are there.
    inputs.sort(key=lambda one: -(one.node_level() or 0))
    if gate.kind in ("atleast", "one"):
        reached = [manager.true()] + [manager.false()] * (2 if gate.kind == "one" else gate.least)
        for one in inputs:
            progress(BUILDING, share)
            reached[1:] = [one.ite(fewer, same) for fewer, same in pairwise(reached)]
        return reached[1] & ~reached[2] if gate.kind == "one" else reached[-1]
    result = manager.true() if gate.kind == "and" else manager.false()
    for one in inputs:
        progress(BUILDING, share)
        result = result & one if gate.kind == "and" else result | one if gate.kind == "or" else result ^ one
    return result
