"""Takes decision diagrams out of oxidd and into arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
from oxidd.bdd import BDDFunction
from oxidd.zbdd import ZBDDFunction

from app.errors import InputError
from app.risk.curve import Integers

MOST_KEPT = 2_000_000  # Nodes.
_MOST_WALKED = 1_500  # Nodes; with more, a file is quicker than a call for each.
_MOST_EXPORTED = 120_000  # But no other thread runs while it is written, and with more the window would freeze.
_PIECE = 2**19  # Bytes.
_Table = tuple[Integers, Integers, list[int]]  # Each node's level, its high and low child, and the roots' places.
Function = TypeVar("Function", BDDFunction, ZBDDFunction)


class TooLargeError(InputError):
    def __init__(self, limit: int) -> None:
        super().__init__(
            f"This fault tree is too large to solve exactly: its decision diagram exceeds the limit of {limit:,} "
            "nodes. Split it, or replace an independent part by one basic event."
        )


@dataclass(frozen=True, eq=False)
class Nodes:
    """Nodes 0 and 1 are the constants; the others come after their children, grouped by variable."""

    low: Integers
    high: Integers
    layers: Sequence[tuple[int, slice]]  # A variable and its nodes, from the bottom up.
    roots: list[int]


def flatten(constants: Sequence[Function], roots: Sequence[Function], pulse: Callable[[], None]) -> Nodes:
    """`constants` become nodes 0 and 1. `pulse` is called now and then, and may raise to cancel."""
    table, functions = None, [*constants, *roots]
    made = roots[0].manager.num_inner_nodes()
    sizes = accumulate(root.node_count() for root in roots)
    if made > _MOST_WALKED and (made <= _MOST_EXPORTED or all(size <= _MOST_EXPORTED for size in sizes)):
        pulse()
        with suppress(OSError, ValueError, LookupError):  # No room for the file, or a form that is not known here.
            table = _exported(functions)
    levels, edges, places = table or _walked(functions, pulse)
    return layered(levels, edges[:, 1], edges[:, 0], places[2:])


def layered(levels: Integers, low: Integers, high: Integers, roots: list[int]) -> Nodes:
    """From nodes in any order, but for the constants: they come first, with a level past the last variable's."""
    # NumPy sorts 16 bits by radix, and there are fewer variables than that.
    order = np.argsort(-levels.astype(np.int16), kind="stable")
    ordered = levels[order]
    moved = np.empty_like(order)
    moved[order] = np.arange(len(order))
    starts = [*(np.flatnonzero(ordered[1:] != ordered[:-1]) + 1).tolist(), len(levels)]
    layers = [(int(ordered[start]), slice(start, end)) for start, end in pairwise(starts)]
    return Nodes(moved[low[order]], moved[high[order]], layers, moved[roots].tolist())


def _exported(functions: Sequence[Function]) -> _Table:
    """Through a DDDMP file, the only way in which oxidd hands over all nodes at once."""
    manager = functions[0].manager
    with TemporaryDirectory() as folder:
        path = Path(folder) / "diagram"
        manager.export_dddmp(path, functions, ascii=True)
        head, body = path.read_bytes().split(b".nodes\n")
    header = {key: values for key, *values in map(bytes.split, head.splitlines())}
    # A line is: number from 1, place among the variables in use, high, low. The two constants come first.
    lines = body.removesuffix(b".end\n").split(b"\n", 2)[2]
    # No other thread runs while NumPy reads a piece.
    cuts: list[int] = [lines.find(b"\n", start) for start in range(_PIECE, len(lines) - _PIECE, _PIECE)]
    pieces = [np.fromstring(lines[start:end], np.int64, sep=" ") for start, end in pairwise([0, *cuts, None])]
    nodes = np.concatenate(pieces).reshape(int(header[b".nnodes"][0]) - 2, 4)
    places = list(map(int, header[b".rootids"]))
    moved = np.arange(-1, len(nodes) + 2)
    moved[places[:2]] = 0, 1
    used = np.array(sorted(map(int, header[b".permids"])), np.int64)
    edges = np.vstack([[[0, 0], [1, 1]], moved[nodes[:, 2:]]])
    return np.append([manager.num_vars()] * 2, used[nodes[:, 1]]), edges, moved[places].tolist()


def _walked(functions: Sequence[Function], pulse: Callable[[], None]) -> _Table:
    nodes = list(dict.fromkeys(functions))
    places = {node: place for place, node in enumerate(nodes)}
    levels, edges, done = [functions[0].manager.num_vars()] * 2, [0, 0, 1, 1], 2
    while done < len(nodes):
        if not done % 8192:
            pulse()
            if done > MOST_KEPT:
                raise TooLargeError(MOST_KEPT)
        node = nodes[done]
        levels.append(node.node_level() or 0)
        for child in node.cofactors() or ():
            place = places.setdefault(child, len(nodes))
            if place == len(nodes):
                nodes.append(child)
            edges.append(place)
        done += 1
    return np.array(levels), np.array(edges).reshape(-1, 2), [places[function] for function in functions]
