"""Fault trees against truth tables."""

import math
import random
import re
from itertools import product

import pytest

from app.errors import InputError
from app.models.faults import analysis
from app.models.faults.detail import STEPS_LATER, values_of_gates
from app.models.trees.item import Branch, TreeItem
from app.progress import silent
from app.risk.faults import solver, zbdd
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.faults import NAMES, STATES, chance, page, random_tree, result, top_probabilities, tree


def table(shown, key):
    return list(zip(*(column.values for column in next(t for t in shown.tables if t.key == key).columns), strict=True))


@pytest.mark.parametrize("seed", range(40))
def test_probability_cut_sets_and_importance(seed):
    rng = random.Random(seed)
    values = {name: rng.uniform(0.01, 0.9) for name in NAMES}
    lines, truth = random_tree(rng, values)
    shown, top = page(tree(*lines)), chance(truth, values)
    least = {s for s in STATES if truth[s] and not any(truth[t] for t in STATES if t < s)}
    assert shown.data["tops"]["top"] == {"probability": pytest.approx(top), "cut_sets": len(least)}
    listed = table(shown, "cut_sets")
    assert {frozenset(row[0].split(", ") if row[1] else ()) for row in listed} == least
    for name, _, birnbaum, share, achievement, reduction in table(shown, "importance") if top else ():
        never, always = (chance(truth, values | {name: state}) for state in (0, 1))
        expected = [always - never, 1 - never / top, always / top, top / never if never else math.inf]
        assert [birnbaum, share, achievement, reduction] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(15))
def test_judged_bounds_are_the_extremes_of_the_corners(seed):
    lines, truth = random_tree(random.Random(seed), dict.fromkeys(NAMES, "interval(0.1, 0.7)"))
    corners = [chance(truth, {name: 0.7 if name in state else 0.1 for name in NAMES}) for state in STATES]
    shown = page(tree(*lines)).data["interval"]
    assert shown["exact"]
    assert [shown["low"], shown["high"]] == pytest.approx([min(corners), max(corners)])


def test_random_interval():
    shown = page(tree("t|and", " a||uniform(0, 1)", " b||0.5", samples=20_000)).data["interval"]
    assert [shown["low"], shown["high"]] == pytest.approx([0.025, 0.475], abs=0.005)


def test_types_of_basic_event():
    item = tree("t|and", " a|rate|1e-3", " b|human|0.003||11 at 0.4; 3 at 0.2", " c||1", mission_time=100)
    assert top_probabilities(item)["t"] == pytest.approx(-math.expm1(-0.1) * 0.003 * 5 * 1.4)
    item = tree("t|and", " a||0.1|g", " b||0.1|g", groups=(("g", "0.2"),))
    assert top_probabilities(item)["t"] == pytest.approx(0.02 + 0.98 * 0.08**2)


def test_frequencies_add_and_may_pass_one():
    shown = page(tree("t|or", " g|and", "  f|frequency|3", "  a||0.1", " h|frequency|2"))
    assert shown.data["tops"]["t"] == {"frequency": pytest.approx(2.3), "cut_sets": 2}
    assert {row[0]: row[2] for row in table(shown, "importance")} == pytest.approx({"f": 0.1, "a": 3, "h": 1})


def test_a_deep_model():
    lines = [line for i in range(3000) for line in (f"g{i}|or", f" e{i}||1e-4", f" g{i + 1}")]
    shown = page(tree(*lines, "g3000||1e-4")).data["tops"]
    assert shown == {"g0": {"probability": pytest.approx(1 - 0.9999**3001), "cut_sets": 3001}}


def test_gates_get_their_probabilities_unless_that_is_costly(monkeypatch):
    item = tree("t|or", " g|or", "  a||0.1", "  h|and", "   b||0.2", "   c||0.5", " d||0.5")
    expected = {"t": 0.595, "g": 0.19, "h": 0.1, "a": 0.1, "b": 0.2, "c": 0.5, "d": 0.5}
    assert result(item).detail.probabilities == pytest.approx(expected)
    monkeypatch.setattr(analysis, "STEPS_AT_ONCE", 0)
    detail = result(item).detail
    assert detail.lacks_gates and detail.probabilities == pytest.approx({name: expected[name] for name in "tabcd"})
    assert values_of_gates(detail.built, STEPS_LATER, silent) == pytest.approx({"g": 0.19, "h": 0.1})


def test_a_loop_is_named_in_its_order():
    error = result(tree("t|or", " g|and", "  e||0.1", "  h|or", "   k|or", "    g")).obstacle
    assert error.place.row == 1
    assert re.findall("“(.)”", error.message) == list("gghk")


def test_limits(monkeypatch):
    item = tree("t|20 of n", *(f" e{i}||0.1" for i in range(250)))
    assert page(item).data["tops"]["t"]["cut_sets"] == math.comb(250, 20)
    negated = tree("n|and", " x|not", "  y||0.1", " t|20 of n", *(f"  e{i}||0.1" for i in range(250)))
    assert page(negated).data["tops"]["n"]["cut_sets"] == math.comb(250, 20)
    monkeypatch.setattr(zbdd, "MOST_NODES", 1000)
    assert page(item).data["tops"]["t"]["cut_sets"] is None
    monkeypatch.setattr(zbdd, "MOST_STEPS", 0)
    assert page(negated).data["tops"]["n"]["cut_sets"] is None
    monkeypatch.setattr(solver, "MOST_NODES", 1024)
    with pytest.raises(InputError, match="1,024 nodes"):
        top_probabilities(item)


@pytest.mark.parametrize(
    ("lines", "row", "words"),
    [
        (["t|or", " a"], 1, "No row defines"),
        (["t|or", " t"], 0, "loop"),
        (["t|or", " a||0.1", " a||0.2"], 2, "another way"),
        (["t|not", " a||0.1", " b||0.2"], 0, "one input"),
        (["t|3 of n", " a||0.1", " b||0.2"], 0, "does not fit"),
        (["t|maybe", " a||0.1"], 0, "no type"),
        (["t|or", " a||2"], 1, "cannot be above 1"),
        (["t|or", " a||0.1|g"], 1, "no group"),
        (["t|or", " a|human|0.1||3 at 2"], 1, "not a condition"),
        (["t|or", " a|frequency|1", " b||0.2"], 0, "cannot be added"),
        (["t|and", " a|frequency|1", " b|frequency|2"], 0, "cannot be multiplied"),
    ],
)
def test_errors_name_their_row(lines, row, words):
    error = result(tree(*lines)).obstacle
    assert words in error.message
    assert error.place.row == row


def event_tree(start, first, second):
    def fork(depth, linked):
        return Branch(depth=depth, label="yes", link=linked.id), Branch(depth=depth, label="no", value="rest")

    yes, no = fork(1, first)
    rows = (Branch(label="start", link=start.id), yes, *fork(2, second), no, *fork(2, second))
    rows = tuple(row.changed(fatalities=str(i)) if row.depth == 2 else row for i, row in enumerate(rows))
    return TreeItem(name="Events", rows=rows)


@pytest.mark.parametrize("seed", range(15))
def test_linked_sequences_count_common_events_once(seed):
    rng = random.Random(seed)
    values = {name: rng.uniform(0.01, 0.9) for name in NAMES}
    lines, (start, first, second) = zip(*(random_tree(rng, values) for _ in range(3)), strict=True)
    trees = [tree(*part, name=f"F{i}", demands="2") for i, part in enumerate(lines)]
    frequencies = result(*trees, event_tree(*trees)).detail.points.frequencies
    for row, outcome in zip((2, 3, 5, 6), product((True, False), repeat=2), strict=True):
        truth = {state: start[state] and (first[state], second[state]) == outcome for state in STATES}
        assert frequencies[row] == pytest.approx(2 * chance(truth, values), abs=1e-12)


@pytest.mark.parametrize("value", ["interval(0.1, 0.3)", "uniform(0.1, 0.3)"])
def test_links_carry_their_uncertainty(value):
    start = tree("t|or", " f|frequency|2", name="Start")
    barrier = tree("t|or", f" a||{value}")
    band = result(start, barrier, event_tree(start, barrier, barrier)).band
    # The barrier fails twice (2 deaths) or never (6).
    assert [float(band.lower.at(6)), float(band.upper.at(6))] == pytest.approx([1.4, 1.8], abs=0.03)


def test_link_errors():
    first, other = tree("t|or", " a||0.1", demands="1"), tree("t|or", " a||0.2", name="Other")
    assert "two values" in result(first, other, event_tree(first, other, other)).obstacle.message
    assert "Demands" in result(other, event_tree(other, other, other)).obstacle.message
    rows = (Branch(label="s", value="1"), Branch(depth=1, label="a", link=first.id))
    assert "rest" in result(first, TreeItem(name="Events", rows=rows)).obstacle.message


def band_of_pumps(*events):
    faults = tree("t|and", *events, groups=(("pumps", "0.1"),))
    rows = (
        Branch(label="Leak", value="0.1"),
        Branch(depth=1, label="Pumps fail", link=faults.id, fatalities="10"),
        Branch(depth=1, label="Pumps work", value="rest", fatalities="1"),
    )
    item = TreeItem(rows=rows, samples=50)
    evaluation = evaluate(Study().adding(faults, item))
    messages = [finding.message for finding in evaluation.results[item.id].findings]
    return evaluation.pages[item.id].data["band"], [message for message in messages if "outer bound" in message]


def test_a_linked_judged_group_that_acts_in_one_direction_has_an_exact_band():
    band, warnings = band_of_pumps(" a||tri(0.1, 0.2, 0.3)|pumps", " b||tri(0.1, 0.2, 0.3)|pumps")
    both_fail = [1 - (1 - 0.1 * q) * (1 - (0.9 * q) ** 2) for q in (0.11, 0.29)]
    assert band["exact"] and not warnings
    assert band["pll"] == pytest.approx([0.1 * (1 + 9 * p) for p in both_fail])


@pytest.mark.parametrize(("value", "outer"), [("tri(0.1, 0.2, 0.3)", True), ("beta(2, 8)", False)])
def test_a_linked_judged_group_that_acts_in_both_directions_is_an_outer_bound(value, outer):
    band, warnings = band_of_pumps(f" a||{value}|pumps", " b works|not", f"  b||{value}|pumps")
    assert band["exact"] != outer
    assert any("pumps" in message for message in warnings) == outer
