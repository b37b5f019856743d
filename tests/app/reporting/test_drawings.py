"""The drawings in a report show every label and number, with room to be read, and with the right symbols."""

import math

import numpy as np
import pytest
from pytest import approx

from app.core.pages.sketch import Box, Line, Rect, Text, text_width
from app.models.faults import drawing as fault_drawing
from app.models.faults.symbols import outlines
from app.models.networks.drawing import arrow
from app.models.trees import drawing as tree_drawing
from app.reporting.excel.clipping import Span, span_of
from tests.support.random_studies import computed
from tests.support.small_studies import chain, gate, study_of

LONG = "The emergency fire pump does not start on demand"


def drawn(module, item, **values):
    (sketch,) = module.in_parts(item, computed(study_of(item, **values)).results[item.id])
    return sketch


def shapes(sketch, kind):
    return [shape for shape in sketch.shapes if isinstance(shape, kind)]


def assert_legible(sketch):
    page = Rect(0, 0, sketch.width, sketch.height)
    for text in shapes(sketch, Text):
        assert text_width(text.text) <= 1.3 * text.rect.width, text
        assert page.holds(text.rect.middle), text


def test_an_event_tree_shows_its_values_and_its_outcomes():
    sketch = drawn(tree_drawing, chain("Fire", 0.2, "p", deaths=30), p=0.25)
    assert {"Fire", "0.2", "0.25 (p)", "0.75", "0.05", "0.15", "30"} <= {shape.text for shape in shapes(sketch, Text)}
    assert_legible(sketch)


def test_a_fault_tree_keeps_each_label_and_value_in_its_box():
    sketch = drawn(fault_drawing, gate("Top", "and", {LONG: 0.1, "Valve": 0.2}))
    boxes, texts = [shape.rect for shape in shapes(sketch, Box)], shapes(sketch, Text)
    inside = [
        [text for text in texts if box.holds(text.rect[:2]) and box.holds((text.rect.right, text.rect.bottom))]
        for box in boxes
    ]
    read = [" ".join(shape.text for shape in sorted(texts, key=lambda shape: shape.rect.y)) for texts in inside]
    assert sorted(read) == [f"{LONG} 0.1", "Top 0.02", "Valve 0.2"]
    assert_legible(sketch)


def test_the_lines_of_a_fault_tree_end_at_its_boxes_and_never_enter_them():
    sketch = drawn(fault_drawing, gate("Top", "or", {"Pump": 0.1, "Valve": 0.2}))
    points = [point for line in shapes(sketch, Line) for point in line.points]
    top, *inputs = sorted((shape.rect for shape in shapes(sketch, Box)), key=lambda box: box.y)
    for box in inputs:
        assert (box.x + box.width / 2, box.y) in points
        assert not [(x, y) for x, y in points if box.x < x < box.right and box.y < y < box.bottom]
    assert top.y < top.height


def test_a_basic_event_is_a_whole_circle():
    (points,) = outlines("basic")
    across, down = zip(*points, strict=True)
    assert points[0] == approx(points[-1])
    assert max(across) - min(across) == approx(max(down) - min(down))


@pytest.mark.parametrize("start", [(100, 0), (-100, 0), (0, 100), (60, -80)])
def test_the_head_of_an_arrow_points_along_its_shaft(start):
    left, tip, right, _ = arrow([start, (0, 0)])[1].points
    assert tip == (0, 0)
    assert math.dist(left, start) == approx(math.dist(right, start))
    assert math.dist(left, start) < math.dist(tip, start)


def test_the_middle_of_a_box():
    assert Rect(10, 20, 30, 50).middle == (25, 45)


@pytest.mark.parametrize(("values", "ends"), [([2, 3, 50], (2, 50)), ([5, 5], (5, 10)), ([0], (0, 1))])
def test_a_plain_axis_spans_its_data_and_never_has_no_length(values, ends):
    assert span_of(None, [np.array(values, float)], log=False) == Span(*ends, False)
