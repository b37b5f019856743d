"""Places the boxes of a network in columns, with every arrow running from left to right."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from app.core.pages.sketch import Point, Rect

WIDTH, GAP, MARGIN = 156, 46, 6
_BETWEEN, _LANE = 10, 2  # Between two boxes of a column, and the height kept free for an arrow that passes through.
_SWEEPS = 4

Arrow = tuple[str, str]  # The parent and the child.


class NetworkLayout(NamedTuple):
    boxes: Mapping[str, Rect]
    bends: Mapping[Arrow, Sequence[Point]]  # Of the arrows that pass between other boxes.

    @property
    def size(self) -> tuple[float, float]:
        corners = [(box.right, box.bottom) for box in self.boxes.values()]
        corners += [point for bend in self.bends.values() for point in bend]
        return max((x for x, _ in corners), default=0) + MARGIN, max((y for _, y in corners), default=0) + MARGIN


def _stacked(wanted: Sequence[float], heights: Sequence[float]) -> list[float]:
    """The tops that keep the order without overlap, and lie nearest to the wanted ones."""
    offsets, blocks = [0.0], list[tuple[float, int]]()
    for height in heights:
        offsets.append(offsets[-1] + height + _BETWEEN)
    for top, offset in zip(wanted, offsets, strict=False):
        total, count = top - offset, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            above = blocks.pop()
            total, count = total + above[0], count + above[1]
        blocks.append((total, count))
    starts = [total / count for total, count in blocks for _ in range(count)]
    return [start + offset for start, offset in zip(starts, offsets, strict=False)]


def arranged(parents: Mapping[str, Sequence[str]], heights: Mapping[str, float]) -> NetworkLayout:
    """Each node stands as far to the right as its children allow."""
    depth = dict.fromkeys(parents, 0)
    for child in reversed(list(TopologicalSorter(parents).static_order())):
        for parent in parents[child]:
            depth[parent] = max(depth[parent], depth[child] + 1)
    columns: list[list[Hashable]] = [[] for _ in range(max(depth.values(), default=0) + 1)]
    left: dict[Hashable, list[Hashable]] = {}
    right: dict[Hashable, list[Hashable]] = {}
    for child, parent_ids in parents.items():
        columns[depth[child]].append(child)
        for parent in parent_ids:
            # The arrows from one parent share a lane, so that a node with many children needs little room.
            lanes = [(parent, level) for level in range(depth[parent] - 1, depth[child], -1)]
            for lane in lanes:
                columns[lane[1]] += [] if lane in left else [lane]
            for earlier, other in pairwise([parent, *lanes, child]):
                right.setdefault(earlier, []).append(other)
                left.setdefault(other, []).append(earlier)
    tall: dict[Hashable, float] = {
        slot: heights[slot] if isinstance(slot, str) else _LANE for column in columns for slot in column
    }
    middle = dict.fromkeys(tall, 0.0)
    for sweep in range(2 * _SWEEPS + 1):
        near = left if sweep % 2 else right
        for column in columns[::-1] if sweep % 2 else columns:
            wanted = {
                slot: fmean(middle[other] for other in near[slot]) if slot in near else middle[slot] for slot in column
            }
            column.sort(key=wanted.__getitem__)
            tops = _stacked([wanted[slot] - tall[slot] / 2 for slot in column], [tall[slot] for slot in column])
            middle |= {slot: top + tall[slot] / 2 for slot, top in zip(column, tops, strict=True)}
    shift = MARGIN - min((middle[slot] - tall[slot] / 2 for slot in tall), default=0)

    def box(slot: Hashable, level: int) -> Rect:
        x = MARGIN + (len(columns) - 1 - level) * (WIDTH + GAP)
        return Rect(x, round(middle[slot] - tall[slot] / 2 + shift), WIDTH, tall[slot])

    bends = {
        (parent, child): [
            (x, lane.middle[1])
            for level in range(depth[parent] - 1, depth[child], -1)
            for lane in [box((parent, level), level)]
            for x in (lane.x - 4, lane.right + 4)
        ]
        for child, parent_ids in parents.items()
        for parent in parent_ids
    }
    return NetworkLayout({node: box(node, depth[node]) for node in parents}, bends)
