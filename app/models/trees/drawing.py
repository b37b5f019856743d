"""An event tree as it is printed: in parts that fit a page, with the outcome at the end of each sequence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from app.core.items.consequences import GROUPS, INJURIES, Loss
from app.core.items.outline import children, parents
from app.core.pages.sketch import LINE, PAGE_HEIGHT, PAGE_WIDTH, Box, Line, Rect, Shape, Sketch, Text, wrapped
from app.core.results.result import Result
from app.core.values.syntax import sole_name
from app.models.trees.detail import TreeDetail
from app.models.trees.item import TreeItem
from app.text import number

_END, _NARROWEST, _WIDEST = 78, 96, 190  # The widths of a column of outcomes, and of a stage.
_MOST_OTHERS = 2  # Of the further consequences. The table of sequences has them all.
_HEAD = 2 * LINE + 6


def _heading(loss: Loss) -> list[str]:
    is_persons = loss.units.of_lives or loss.key in INJURIES
    return wrapped(loss.name, _END, 2) if is_persons else [*wrapped(loss.name, 1.4 * _END, 1), loss.units.consequence]


class _Printer:
    def __init__(self, item: TreeItem, result: Result) -> None:
        self.item, self.rows, self.detail = item, item.rows, result.detail_if(TreeDetail)
        self.below, self.above = children(item.rows), parents(item.rows)
        self.ends: list[tuple[list[str], dict[int, float]]] = []
        if detail := self.detail:
            others = sorted(detail.others, key=lambda outcomes: outcomes.loss.key in (*GROUPS, *INJURIES))
            self.ends = [
                (["Frequency", result.units.frequency], dict(enumerate(detail.points.frequencies))),
                (_heading(result.main), dict(enumerate(detail.consequences))),
                *((_heading(outcomes.loss), dict(outcomes.sizes)) for outcomes in others[:_MOST_OTHERS]),
            ]
        self.room = PAGE_WIDTH - _END * max(len(self.ends), 1) - 8
        depths = max(row.depth for row in self.rows) + 1
        self.stages = min(depths, int(self.room // _NARROWEST))
        self.width = min(self.room / self.stages, _WIDEST)
        # A subtree that is too deep for a page goes on in a later part, whose first stage repeats the last one.
        self.cuts = [
            index
            for index, row in enumerate(self.rows)
            if index in self.below and row.depth and depths > self.stages and row.depth % (self.stages - 1) == 0
        ]
        self.marks = {index: place for place, index in enumerate(self.cuts, 1)}

    def label(self, index: int) -> list[str]:
        return wrapped(self.rows[index].label, self.width - 6, 12)

    def tips(self, index: int, is_start: bool = True) -> Iterator[int]:
        if index not in self.below or (index in self.marks and not is_start):
            yield index
        else:
            for child in self.below[index]:
                yield from self.tips(child, False)

    def path(self, tip: int, first: int) -> list[int]:
        path = [tip]
        while self.rows[path[-1]].depth > first:
            path.append(self.above[path[-1]])
        return path

    def height(self, tip: int, first: int) -> float:
        """With room for the label of any branch on its way."""
        return (max(len(self.label(index)) for index in self.path(tip, first)) + 1) * LINE + 6

    def pages(self) -> Iterator[tuple[int, list[int]]]:
        """The depth of the first stage of each, and the ends of its sequences."""
        starts = {0: self.below[-1]}
        for cut in self.cuts:
            starts.setdefault(self.rows[cut].depth, []).append(cut)
        for first, page_tips in sorted(starts.items()):
            page, used = list[int](), float(_HEAD)
            for tip in (tip for start in page_tips for tip in self.tips(start)):
                if page and used + self.height(tip, first) > PAGE_HEIGHT:
                    yield first, page
                    page, used = [], _HEAD
                page.append(tip)
                used += self.height(tip, first)
            yield first, page

    def value(self, index: int) -> str:
        branch = self.rows[index]
        if not self.detail:
            return branch.value
        name = "linked" if branch.link else sole_name(branch.value)
        point = number(self.detail.points.values[index], 3)
        return wrapped(f"{point} ({name})", 1.3 * self.width, 1)[0] if name and name != "rest" else point

    def sketch(self, title: str, first: int, tips: Sequence[int]) -> Sketch:
        last = max(self.rows[tip].depth for tip in tips)
        right = 4 + (last - first + 1) * self.width
        whole = right + _END * max(len(self.ends), 1) + 4
        shapes: list[Shape] = [Box(Rect(0, 0, whole, _HEAD - 4), None, "shade")]
        headings = [
            (wrapped(self.item.stage(first + place), self.width, 2), 4 + place * self.width, self.width)
            for place in range(last - first + 1)
        ]
        headings += [(name, right + place * _END, _END) for place, (name, _) in enumerate(self.ends)]
        for lines, x, width in headings:
            for row, line in enumerate(lines):
                shapes.append(
                    Text(Rect(x + 2, 1 + row * LINE, width - 6, LINE), line, "right" if x >= right else "left")
                )
        levels: dict[int, list[float]] = {}
        bottom = float(_HEAD)
        for tip in tips:
            bottom += self.height(tip, first)
            levels[tip] = [y := bottom - LINE - 4]
            shapes += self._outcome(tip, right, y)
        for index in sorted({index for tip in tips for index in self.path(tip, first)}, reverse=True):
            x, (low, high) = 4 + (self.rows[index].depth - first) * self.width, (min(levels[index]), max(levels[index]))
            y, is_tip, is_repeat = (low + high) / 2, index in tips, bool(first) and self.rows[index].depth == first
            levels.setdefault(self.above[index], []).append(y)
            shapes.append(Line([(x, y), (right if is_tip else x + self.width, y)]))
            shapes += [] if is_tip else [Line([(x + self.width, low), (x + self.width, high)])]
            for row, line in enumerate(reversed(self.label(index)), 1):
                shapes.append(Text(Rect(x + 3, y - row * LINE, self.width - 6, LINE), line))
            value = f"from mark {self.marks[index]}" if is_repeat else self.value(index)
            shapes.append(Text(Rect(x + 3, y + 1, self.width - 6, LINE), value, tone="faint", bold=is_repeat))
        return Sketch(title, whole, bottom, shapes)

    def _outcome(self, tip: int, x: float, y: float) -> list[Shape]:
        if tip in self.marks:
            return [Text(Rect(x + 4, y - LINE / 2, _END, LINE), f"to mark {self.marks[tip]}", bold=True)]
        return [
            Text(Rect(x + place * _END + 2, y - LINE / 2, _END - 6, LINE), number(values[tip], 3), "right")
            for place, (_, values) in enumerate(self.ends)
            if tip in values
        ]


def in_parts(item: TreeItem, result: Result) -> list[Sketch]:
    if not item.rows:
        return []
    printer = _Printer(item, result)
    pages = list(printer.pages())
    return [
        printer.sketch(f"{item.name}, part {place} of {len(pages)}" if len(pages) > 1 else item.name, *page)
        for place, page in enumerate(pages, 1)
    ]
