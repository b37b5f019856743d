"""A network as boxes with bars, for the window and for the report."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from app.core.pages.sketch import (
    LINE,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    Box,
    Line,
    Point,
    Rect,
    Shape,
    Sketch,
    Text,
    Tone,
    wrapped,
)
from app.models.networks.item import NetworkItem, NetworkNode
from app.models.networks.layout import WIDTH, NetworkLayout, arranged
from app.text import number

_PAD = 4
_VALUE = 50  # The width of a probability.
_MOST_ON_A_PAGE = 64


def _title(node: NetworkNode) -> list[str]:
    return wrapped(node.name + " (noisy-OR)" * node.noisy, (WIDTH - 2 * _PAD) / 1.08, 4)


def height_of(node: NetworkNode) -> float:
    return (len(_title(node)) + len(node.states)) * LINE + 2 * _PAD


def state_rows(node: NetworkNode, box: Rect) -> list[Rect]:
    top = box.bottom - len(node.states) * LINE - _PAD / 2
    return [Rect(box.x + _PAD, top + row * LINE, box.width - 2 * _PAD, LINE) for row in range(len(node.states))]


def layout_of(item: NetworkItem) -> NetworkLayout:
    """As the user has placed its nodes, if all have a place."""
    heights = {node.id: height_of(node) for node in item.nodes}
    placed = {node.id: Rect(*node.position, WIDTH, heights[node.id]) for node in item.nodes if node.position}
    if len(placed) == len(heights):
        return NetworkLayout(placed, {})
    return arranged({node.id: node.parents for node in item.nodes}, heights)


def _edge(box: Rect, towards: Point) -> Point:
    """The middle of the side that faces a point."""
    x, y = box.middle
    if not box.x - 2 <= towards[0] <= box.right + 2:
        return (box.right if towards[0] > x else box.x), y
    return x, box.bottom if towards[1] > y else box.y


def arrow(points: Sequence[Point], tone: Tone = "ink") -> list[Shape]:
    (from_x, from_y), (x, y) = points[-2:]
    angle = math.atan2(y - from_y, x - from_x)
    barbs = [(x - 8 * math.cos(angle + turn), y - 8 * math.sin(angle + turn)) for turn in (-0.35, 0.35)]
    return [Line(points, tone), Line([barbs[0], (x, y), barbs[1], barbs[0]], tone, fill=tone)]


def _arrows(node: NetworkNode, layout: NetworkLayout) -> Iterator[Shape]:
    box, routes = layout.boxes[node.id], []
    for parent in node.parents:
        parent_box, bends = layout.boxes[parent], layout.bends.get((parent, node.id), ())
        routes.append([_edge(parent_box, bends[0] if bends else box.middle), *bends])
    for place, route in enumerate(sorted(routes, key=lambda arrow: arrow[-1][1]), 1):
        x, y = _edge(box, route[-1])
        # Along a side, each arrow has a place of its own, so that the heads do not hide each other.
        if y == box.middle[1]:
            y = box.y + box.height * place / (len(routes) + 1)
            route.append((x + math.copysign(min(12, abs(route[-1][0] - x)), route[-1][0] - x), y))
        yield from arrow([*route, (x, y)])


def _box(node: NetworkNode, box: Rect, probabilities: Mapping[str, float], outline: Tone) -> Iterator[Shape]:
    lines = _title(node)
    yield Box(box, None, "ground", 4)
    yield Box(box._replace(height=len(lines) * LINE + _PAD), None, "shade", 4)
    for row, text in enumerate(lines):
        yield Text(Rect(box.x + _PAD, box.y + _PAD / 2 + row * LINE, WIDTH - 2 * _PAD, LINE), text, bold=True)
    for state, row_box in zip(node.states, state_rows(node, box), strict=True):
        value, is_known = probabilities.get(state.id), node.evidence == state.id
        if value or is_known:
            width = max(row_box.width * (1 if is_known else value or 0), 1)
            yield Box(Rect(row_box.x, row_box.y + 1, width, LINE - 2), None, "marked" if is_known else "bar")
        name = wrapped(state.name, 1.4 * (row_box.width - _VALUE), 1)[0]
        yield Text(row_box._replace(x=row_box.x + 2, width=row_box.width - _VALUE - 4), name, bold=is_known)
        text = "known" if is_known else "" if value is None else _probability(value)
        yield Text(row_box._replace(x=row_box.right - _VALUE - 2, width=_VALUE), text, "right", bold=is_known)
    yield Box(box, outline, None, 4)


def _probability(value: float) -> str:
    """What is nearly certain must not look certain."""
    return ">0.999" if 0.9995 <= value < 1 - 1e-14 else number(value, 3)


def shapes(
    nodes: Sequence[NetworkNode], layout: NetworkLayout, probabilities: Mapping[str, float], wrong: Collection[str] = ()
) -> list[Shape]:
    return [
        *(shape for node in nodes for shape in _arrows(node, layout)),
        *(
            shape
            for node in nodes
            for shape in _box(node, layout.boxes[node.id], probabilities, "error" if node.id in wrong else "ink")
        ),
    ]


def _stub_lines(node: NetworkNode) -> list[str]:
    return wrapped(node.name, WIDTH - 2 * _PAD, 3)


def _layout_of_part(part: Sequence[NetworkNode], by_id: Mapping[str, NetworkNode]) -> NetworkLayout:
    stubs = {parent: (len(_stub_lines(by_id[parent])) + 1) * LINE + _PAD for node in part for parent in node.parents}
    parents: dict[str, Sequence[str]] = {**dict.fromkeys(stubs, ()), **{node.id: node.parents for node in part}}
    return arranged(parents, stubs | {node.id: height_of(node) for node in part})


def _fits(layout: NetworkLayout) -> bool:
    width, height = layout.size
    return width <= PAGE_WIDTH and height <= PAGE_HEIGHT


def _parts(item: NetworkItem) -> list[list[NetworkNode]]:
    """Each part grows from a last node through its parents. Where it can, a node comes with all its ancestors."""
    by_id, parts = item.by_id, list[list[NetworkNode]]()
    left = {node.id: node for node in reversed(item.parents_first)}

    def with_ancestors(node: NetworkNode) -> list[NetworkNode]:
        group = {node.id: node}
        for descendant in (queue := [node]):
            fresh = {key: left[key] for key in descendant.parents if key in left and key not in group}
            group |= fresh
            queue += fresh.values() if len(group) <= _MOST_ON_A_PAGE else ()
        return list(group.values())

    def with_roots(node: NetworkNode) -> list[NetworkNode]:
        return [node, *(left[key] for key in node.parents if key in left and not left[key].parents)]

    def take(part: list[NetworkNode], *groups: list[NetworkNode]) -> bool:
        """The first group that fits."""
        for group in groups:
            if len(part) + len(group) <= _MOST_ON_A_PAGE and _fits(_layout_of_part([*part, *group], by_id)):
                part += [left.pop(node.id) for node in group]
                return True
        return False

    while left:
        first, part = next(iter(left.values())), list[NetworkNode]()
        if not take(part, with_ancestors(first), with_roots(first)):
            part.append(left.pop(first.id))
        for node in part:
            for key in node.parents:
                if key in left:
                    take(part, with_ancestors(left[key]), with_roots(left[key]))
        while left and take(part, with_ancestors(next(iter(left.values())))):
            pass
        parts.append(part)
    return parts


def in_parts(item: NetworkItem, probabilities: Mapping[str, float]) -> list[Sketch]:
    """The user's own arrangement, if it fits a page. A parent from another part is a box that names that part."""
    if not item.nodes:
        return []
    whole = layout_of(item)
    left, top = min(box.x for box in whole.boxes.values()), min(box.y for box in whole.boxes.values())
    if not whole.bends:
        whole = NetworkLayout(
            {key: box._replace(x=box.x - left + _PAD, y=box.y - top + _PAD) for key, box in whole.boxes.items()}, {}
        )
    if _fits(whole):
        return [Sketch(item.name, *whole.size, shapes(item.nodes, whole, probabilities))]
    by_id, parts, sketches = item.by_id, _parts(item), []
    home = {node.id: place for place, part in enumerate(parts, 1) for node in part}
    for place, part in enumerate(parts, 1):
        layout = _layout_of_part(part, by_id)
        drawn = shapes(part, layout, probabilities)
        for key, box in ((key, box) for key, box in layout.boxes.items() if home[key] != place):
            drawn.append(Box(box, "faint", "ground", 4))
            for row, text in enumerate([*_stub_lines(by_id[key]), f"See part {home[key]}"]):
                drawn.append(
                    Text(Rect(box.x + _PAD, box.y + _PAD / 2 + row * LINE, WIDTH - 2 * _PAD, LINE), text, tone="faint")
                )
        title = f"{item.name}, part {place} of {len(parts)}" if len(parts) > 1 else item.name
        sketches.append(Sketch(title, *layout.size, drawn))
    return sketches
