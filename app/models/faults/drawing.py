"""A fault tree as it is printed. A gate that does not fit gets a transfer triangle, and a part of its own."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence

from app.core.items.outline import children
from app.core.pages.sketch import LINE, PAGE_WIDTH, Box, Line, Rect, Shape, Sketch, Text, wrapped
from app.core.results.result import Result
from app.models.faults import symbols
from app.models.faults.detail import STEPS_LATER, FaultDetail, values_of_gates
from app.models.faults.item import FaultTreeItem
from app.progress import silent
from app.text import name_key, number

_ACROSS, _DOWN = 7, 7  # The boxes that a page holds.
_WIDE, _GAP = PAGE_WIDTH // _ACROSS, 58  # The symbols stand in the gap between two rows of boxes.
_SIGN = 24  # The width of the text in a symbol.
_KEY = {"CC": "CC: it can also fail by a common cause.", "H": "H: a human error."}

_Part = Mapping[int, Sequence[int]]  # The inputs that are drawn, by the row of their gate. The first gate is its top.


def _parts(below: Mapping[int, Sequence[int]], depths: Sequence[int]) -> Iterator[_Part]:
    waiting = deque(below.get(-1, ()))
    while waiting:
        top = waiting.popleft()
        inputs = below.get(top, ())
        for start in range(0, max(len(inputs), 1), _ACROSS):
            part = {top: inputs[start : start + _ACROSS]}
            across, rows = len(part[top]), deque(part[top])
            while rows:
                if further := below.get(row := rows.popleft()):
                    if across + len(further) - 1 <= _ACROSS and depths[row] - depths[top] < _DOWN - 1:
                        part[row], across = further, across + len(further) - 1
                        rows += further
                    else:
                        waiting.append(row)
            yield part


def _height(lines: int) -> int:
    return (lines + 1) * LINE + 4


class _FaultTreePrinter:
    def __init__(self, item: FaultTreeItem, result: Result) -> None:
        self.rows, self.below = item.rows, children(item.rows)
        self.parts = list(_parts(self.below, [row.depth for row in item.rows]))
        self.values: Mapping[str, float] = {}
        self.frequencies: set[str] = set()
        if detail := result.detail_if(FaultDetail):
            gates = values_of_gates(detail.built, STEPS_LATER, silent) if detail.lacks_gates else {}
            self.values = {name_key(label): value for label, value in {**gates, **detail.probabilities}.items()}
            self.frequencies = set(map(name_key, detail.built.frequencies))
        self.homes = {
            name_key(self.rows[gate].label): place
            for place, part in reversed(list(enumerate(self.parts, 1)))
            for gate, inputs in part.items()
            if inputs
        }
        # A row that only names an event takes its type from the row that defines it.
        self.defining = {name_key(row.label): row for row in self.rows if row.value or row.type}

    def _label(self, index: int) -> list[str]:
        return wrapped(self.rows[index].label, _WIDE - 10, 12)

    def _box(self, index: int, x: float, y: float, room: int, is_open: bool) -> Iterator[Shape]:
        """`room` is for so many lines of its label."""
        key, box = name_key(self.rows[index].label), _height(room)
        event, left = self.defining.get(key, self.rows[index]), x - _WIDE / 2 + 3
        yield Box(Rect(left, y, _WIDE - 6, box), "ink", "shade" if key in self.homes else "ground")
        lines = self._label(index)
        for row, line in enumerate(lines):
            yield Text(Rect(left + 2, y + 2 + (row + (room - len(lines)) / 2) * LINE, _WIDE - 10, LINE), line, "middle")
        value = (
            number(self.values[key], 3) + " a year" * (key in self.frequencies) if key in self.values else event.value
        )
        yield Text(Rect(left + 2, y + box - LINE - 2, _WIDE - 10, LINE), value[:24], "middle", bold=True)
        kind, top = event.type.strip().lower(), y + box + 10
        shape, inside = symbols.gate_sign(kind) if is_open else symbols.leaf_sign(kind, event.group, key in self.homes)
        yield Line([(x, y + box), (x, top + symbols.top_of(shape))])
        yield from (Line([(x + right, top + down) for right, down in line]) for line in symbols.outlines(shape))
        yield Text(Rect(x - _SIGN / 2, top + 8, _SIGN, LINE), inside, "middle")
        if is_open:
            yield Line([(x, top + symbols.foot_of(shape)), (x, y + box + _GAP - 8)])
        elif shape == "transfer" and len(self.parts) > 1:
            yield Text(Rect(x + 12, top + 2, _WIDE / 2 - 10, LINE), f"part {self.homes[key]}", tone="faint")

    def sketch(self, title: str, part: _Part) -> Sketch:
        shapes, tips, levels = list[Shape](), list[int](), [0]
        room = max(2, *(len(self._label(row)) for gate, inputs in part.items() for row in (gate, *inputs)))
        high = _height(room) + _GAP

        def place(index: int, level: int) -> float:
            inputs, y = [place(child, level + 1) for child in part.get(index, ())], 2 + level * high
            levels.append(level)
            if not inputs:
                tips.append(index)
            x = (inputs[0] + inputs[-1]) / 2 if inputs else (len(tips) - 0.5) * _WIDE
            shapes.extend(self._box(index, x, y, room, bool(inputs)))
            shapes.extend(Line([(x, y + high - 8), (input_x, y + high - 8), (input_x, y + high)]) for input_x in inputs)
            return x

        top = next(iter(part))
        place(top, 0)
        if len(part[top]) < len(inputs := self.below.get(top, ())):
            first = inputs.index(part[top][0]) + 1
            title += f", with inputs {first} to {first + len(part[top]) - 1} of the {len(inputs)} of its top gate"
        bottom = (max(levels) + 1) * high - 12
        signs = {shape.text for shape in shapes if isinstance(shape, Text) and shape.rect.width == _SIGN}
        for text in (text for sign, text in _KEY.items() if sign in signs):
            shapes.append(Text(Rect(2, bottom, len(tips) * _WIDE - 4, LINE), text, tone="faint"))
            bottom += LINE
        return Sketch(title, len(tips) * _WIDE, bottom, shapes)


def in_parts(item: FaultTreeItem, result: Result) -> list[Sketch]:
    printer = _FaultTreePrinter(item, result)
    count = len(printer.parts)
    return [
        printer.sketch(f"{item.name}, part {place} of {count}" if count > 1 else item.name, part)
        for place, part in enumerate(printer.parts, 1)
    ]
