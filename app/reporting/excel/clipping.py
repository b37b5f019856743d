"""Cutting series to the frame of their chart: Excel cannot place 0 on a log axis, and bends lines to far points."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from app.risk.curve import Floats

_FAR = 1e6  # In widths of the frame: where infinity, and 0 on a log axis, are taken to lie.
_EDGE = 1e-9
_MOST_POINTS = 4000
_PLAIN_LINE = 20  # A line of so few points is drawn with them all.
_UNSEEN = 1 / 800  # Of an axis: less than a pixel.
_GRID = 1000  # Finer than a printed chart shows.


@dataclass(frozen=True)
class Span:
    """The extent of an axis."""

    low: float
    high: float
    log: bool

    def share(self, values: Floats) -> Floats:
        """Where values lie, with 0 and 1 for the ends of the axis."""
        with np.errstate(all="ignore"):
            low, high = np.log10([self.low, self.high]) if self.log else (self.low, self.high)
            scaled = np.log10(np.maximum(values, 0)) if self.log else values
            return np.clip((scaled - low) / (high - low), -_FAR, _FAR)

    def rounded(self) -> "Span":
        """Widened to round ends that take in zero."""
        if self.log:
            return self
        low, high = min(self.low, 0), max(self.high, 0)
        step = 10.0 ** math.floor(math.log10(high - low))
        return Span(math.floor(low / step) * step, math.ceil(high / step) * step, False)

    def value(self, share: float) -> float:
        share = min(max(share, 0), 1)
        return self.low ** (1 - share) * self.high**share if self.log else self.low * (1 - share) + self.high * share


def span_of(given: tuple[float, float] | None, data: Sequence[Floats], log: bool) -> Span:
    """The given range, or else one around the data. A log axis gets whole decades: Excel ticks from its minimum."""
    if given and all(map(math.isfinite, given)) and given[0] < given[1] and (given[0] > 0 or not log):
        low, high = given
    else:
        values = np.concatenate([np.empty(0), *data])
        values = values[np.isfinite(values) & ((values > 0) | (not log))]
        low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if log:
        first = max(math.floor(math.log10(low) + _EDGE), -300)
        return Span(10.0**first, 10.0 ** min(max(math.ceil(math.log10(high) - _EDGE), first + 1), 308), True)
    return Span(low, high if high > low else low + max(1, abs(low)), False)


def visible_points(x: Floats, y: Floats, across: Span, up: Span) -> NDArray[np.intp]:
    """The indices of the marks to draw."""
    u, v = across.share(x), up.share(y)
    shown = np.flatnonzero(_inside(u) & _inside(v))
    if len(shown) > _MOST_POINTS:
        cells = np.round(np.column_stack([u[shown], v[shown]]) * _GRID / 5)
        shown = shown[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    return shown


def clipped_lines(lines: Sequence[tuple[Floats, Floats]], across: Span, up: Span) -> Iterator[tuple[Floats, Floats]]:
    """The parts of each line within the frame, with not-a-number between them. All at once is far quicker."""
    if not lines:
        return
    x, y = (np.concatenate(values, dtype=float) for values in zip(*lines, strict=True))
    u, v = across.share(x), up.share(y)
    ends = list(pairwise(accumulate((len(line[0]) for line in lines), initial=0)))
    needed = np.zeros(len(x), bool)
    for start, end in ends:
        needed[slice(start, end) if end - start <= _PLAIN_LINE else [start, end - 1]] = True
    keep, inside = _corners(u, v, needed), _inside(u) & _inside(v)
    for start, end in ends:
        at = start + keep[start:end].nonzero()[0]
        if len(at) > 1 and inside[at].all():
            yield x[at].clip(across.low, across.high), y[at].clip(up.low, up.high)
        else:
            # Python's own numbers are several times as quick to handle one by one.
            yield _cut(x[at].tolist(), y[at].tolist(), u[at].tolist(), v[at].tolist(), across, up)


def _cut(
    x: list[float], y: list[float], u: list[float], v: list[float], across: Span, up: Span
) -> tuple[Floats, Floats]:
    def point(index: int, along: float) -> tuple[float, float]:
        def coordinate(values: list[float], shares: list[float], span: Span) -> float:
            if along in (0, 1) or shares[index] == shares[index + 1]:
                return min(max(values[index + int(along)], span.low), span.high)
            return span.value(shares[index] + along * (shares[index + 1] - shares[index]))

        return coordinate(x, u, across), coordinate(y, v, up)

    points: list[tuple[float, float]] = []
    joined = False
    for index in range(len(x) - 1):
        part = _part_within(u[index], u[index + 1], v[index], v[index + 1])
        if part and not joined:
            points += [(math.nan, math.nan)] * bool(points) + [point(index, part[0])]
        if part:
            points.append(point(index, part[1]))
        joined = part is not None and part[1] == 1
    drawn = np.array(points, dtype=float).reshape(-1, 2)
    return drawn[:, 0], drawn[:, 1]


def _corners(u: Floats, v: Floats, given: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The points that a line needs, so that none of the others lies visibly beside it, after Douglas and Peucker."""
    keep = ~(np.isfinite(u) & np.isfinite(v))
    points = np.where(keep, 0, u) + 1j * np.where(keep, 0, v)
    keep = given | keep | np.append(keep[1:], True) | np.append(True, keep[:-1])
    open_ = (~keep).nonzero()[0]
    while len(open_):
        kept = keep.nonzero()[0]
        segment = kept.searchsorted(open_)
        start = points[kept[segment - 1]]
        chord, offset = points[kept[segment]] - start, points[open_] - start
        along = ((offset * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300)).clip(0, 1)
        distance, farthest = np.abs(offset - along * chord), np.zeros(len(kept))
        np.maximum.at(farthest, segment, distance)
        worst = farthest[segment]
        unsettled = worst > _UNSEEN
        needed = unsettled & (distance == worst)
        keep[open_[needed]] = True
        open_ = open_[unsettled & ~needed]
    return keep


def _inside(share: Floats) -> NDArray[np.bool_]:
    return (share >= -_EDGE) & (share <= 1 + _EDGE)


def _part_within(u0: float, u1: float, v0: float, v1: float) -> tuple[float, float] | None:
    """From where to where a segment lies in the unit square, after Liang and Barsky."""
    enter, leave = 0.0, 1.0
    for start, end in ((u0, u1), (v0, v1)):
        if math.isnan(start + end) or max(start, end) < -_EDGE or min(start, end) > 1 + _EDGE:
            return None
        if min(start, end) < -_EDGE or max(start, end) > 1 + _EDGE:
            first, second = sorted((-start / (end - start), (1 - start) / (end - start)))
            enter, leave = max(enter, first), min(leave, second)
    return (enter, leave) if enter < leave else None
