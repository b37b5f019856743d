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


class Layout(NamedTuple):
    boxes: Mapping[str, Rect]
    bends: Mapping[Arrow, Sequence[Point]]  # Of the arrows that pass between other boxes.

    @property
    def size(self) -> tuple[float, float]:
        corners = [(box.right, box.bottom) for box in self.boxes.values()]
        corners += [point for own in self.bends.values() for point in own]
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


def arranged(parents: Mapping[str, Sequence[str]], heights: Mapping[str, float]) -> Layout:
    """Each node stands as far to the right as its children allow."""
    depth = dict.fromkeys(parents, 0)
    for child in reversed(list(TopologicalSorter(parents).static_order())):
        for parent in parents[child]:
            depth[parent] = max(depth[parent], depth[child] + 1)
    columns: list[list[Hashable]] = [[] for _ in range(max(depth.values(), default=0) + 1)]
    left: dict[Hashable, list[Hashable]] = {}
    right: dict[Hashable, list[Hashable]] = {}
    for child, own in parents.items():
        columns[depth[child]].append(child)
        for parent in own:
            # The arrows from one parent share a lane, so that a node with many children needs little room.
            lanes = [(parent, level) for level in range(depth[parent] - 1, depth[child], -1)]
            for lane in lanes:
                columns[lane[1]] += [] if lane in left else [lane]
            for one, other in pairwise([parent, *lanes, child]):
                right.setdefault(one, []).append(other)
                left.setdefault(other, []).append(one)
    tall: dict[Hashable, float] = {
        one: heights[one] if isinstance(one, str) else _LANE for own in columns for one in own
    }
    middle = dict.fromkeys(tall, 0.0)
    for sweep in range(2 * _SWEEPS + 1):
        near = left if sweep % 2 else right
        for column in columns[::-1] if sweep % 2 else columns:
            wanted = {
                one: fmean(middle[other] for other in near[one]) if one in near else middle[one] for one in column
            }
            column.sort(key=wanted.__getitem__)
            tops = _stacked([wanted[one] - tall[one] / 2 for one in column], [tall[one] for one in column])
            middle |= {one: top + tall[one] / 2 for one, top in zip(column, tops, strict=True)}
    shift = MARGIN - min((middle[one] - tall[one] / 2 for one in tall), default=0)

    def box(one: Hashable, level: int) -> Rect:
        x = MARGIN + (len(columns) - 1 - level) * (WIDTH + GAP)
        return Rect(x, round(middle[one] - tall[one] / 2 + shift), WIDTH, tall[one])

    bends = {
        (parent, child): [
            (x, lane.middle[1])
            for level in range(depth[parent] - 1, depth[child], -1)
            for lane in [box((parent, level), level)]
            for x in (lane.x - 4, lane.right + 4)
        ]
        for child, own in parents.items()
        for parent in own
    }
    return Layout({node: box(node, depth[node]) for node in parents}, bends)
