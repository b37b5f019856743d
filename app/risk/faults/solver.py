"""From a fault tree's gates to its decision diagram."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from itertools import pairwise
from operator import and_, or_, xor

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from app.errors import InputError
from app.progress import Progress
from app.risk.faults.bdd import Diagram
from app.risk.faults.bundles import bundle, unbundle
from app.risk.faults.logic import Gate, Logic, walk
from app.risk.faults.managers import new_manager
from app.risk.faults.nodes import MOST_KEPT, Nodes, TooLargeError, flatten
from app.risk.faults.solver_thread import run_apart

MOST_NODES = 8_000_000
MOST_VARIABLES = 10_000
_FEW_VARIABLES = 500
_SOLVING = "Solving the fault tree"
_OPERATORS = {"and": and_, "or": or_, "xor": xor}


def solve(
    logic: Logic, tops: Sequence[str], initiators: Collection[str], progress: Progress, most_nodes: int | None = None
) -> Diagram:
    """A root for each top, over all the variables under them."""
    most_nodes = most_nodes or MOST_NODES
    gates, events = walk(logic, tops, gates_first=True)
    if len(events) > MOST_VARIABLES:
        raise InputError(f"A fault tree has at most {MOST_VARIABLES:,} basic events. Split it into several.")
    if len(events) > _FEW_VARIABLES:
        # Gates first mostly gives smaller diagrams, but its work grows with the square of a long chain of gates.
        gates, events = walk(logic, tops)
    kept, bundles = bundle(logic, gates, events, tops)
    nodes = run_apart(len(bundles), partial(_build, kept, list(bundles), tops, most_nodes), progress)
    events, nodes = unbundle(nodes, list(bundles.values()), min(most_nodes, MOST_KEPT))
    return Diagram(nodes.low, nodes.high, nodes.layers, nodes.roots, events, initiators)


def _build(gates: Logic, variables: Sequence[str], tops: Sequence[str], most: int, progress: Progress) -> Nodes:
    # A manager's cache is cleared when it is made, so a tree is first tried in one that is likely just to hold it.
    likely = 50_000 if len(variables) <= 50 else 1_000_000
    for nodes in sorted({min(likely, most), most}):
        # The last try has a large cache, without which one step of a hopeless tree takes several times as long.
        manager = new_manager(BDDManager, nodes, nodes // (2 if nodes == most else 16))
        try:
            manager.add_vars(len(variables))
            built = {name: manager.var(index) for index, name in enumerate(variables)}
            for done, (name, gate) in enumerate(gates.items()):
                built[name] = _combine(
                    manager, gate, [built[child] for child in gate.inputs], done / len(gates), progress
                )
        except DDMemoryError:
            continue
        roots = [built[top] for top in tops]
        return flatten((manager.false(), manager.true()), roots, partial(progress, _SOLVING, None))
    raise TooLargeError(most)


def _combine(
    manager: BDDManager, gate: Gate, inputs: list[BDDFunction], share: float, progress: Progress
) -> BDDFunction:
    if gate.kind == "not":
        return ~inputs[0]
    if not inputs:
        return manager.true() if gate.kind == "and" else manager.false()
    # From the last variable up, each step only adds nodes above the ones that are there.
    inputs.sort(key=lambda operand: -(operand.node_level() or 0))
    if gate.kind in ("atleast", "one"):
        reached = [manager.true()] + [manager.false()] * (2 if gate.kind == "one" else gate.least)
        for operand in inputs:
            progress(_SOLVING, share)
            reached[1:] = [operand.ite(fewer, same) for fewer, same in pairwise(reached)]
        return reached[1] & ~reached[2] if gate.kind == "one" else reached[-1]
    result, operator = inputs[0], _OPERATORS[gate.kind]
    for operand in inputs[1:]:
        progress(_SOLVING, share)
        result = operator(result, operand)
    return result
