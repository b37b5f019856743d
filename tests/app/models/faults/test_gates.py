"""The values of inner gates, the common-cause models by hand, and cancelling the solver."""

import random
import threading

import pytest

from app.errors import CancelledError
from app.models.faults import analysis
from app.risk.faults.solver_thread import run_apart
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.study import Study
from tests.support.faults import NAMES, chance, page, random_tree, result, tree


@pytest.mark.parametrize("seed", range(20))
def test_an_inner_gate_has_the_value_of_its_truth_table(seed):
    rng = random.Random(seed)
    values = {name: rng.uniform(0.01, 0.9) for name in NAMES}
    lines, truth = random_tree(rng, values, "inner", 1)
    assert result(tree("t|not", *lines)).detail.probabilities["inner"] == pytest.approx(chance(truth, values))


def test_an_inner_gate_adds_its_frequencies():
    lines = " g|or", "  x|and", "   f|frequency|3", "   a||0.1", "  y|and", "   h|frequency|2", "   b||0.5"
    assert result(tree("t|and", *lines, " c||0.1")).detail.probabilities["g"] == pytest.approx(1.3)


@pytest.mark.parametrize(
    ("factors", "alone", "both"),
    [("0.2", 0.08, 0.02), ("MGL: 0.2", 0.08, 0.02), ("alpha: 0.75; 0.25", 0.06, 0.04), ("phi: 0.7; 0.3", 0.07, 0.03)],
)
def test_a_group_of_two(factors, alone, both):
    shown = page(tree("t|and", " a||0.1|g", " b||0.1|g", groups=(("g", factors),)))
    assert shown.data["tops"]["t"]["probability"] == pytest.approx(both + (1 - both) * alone**2)


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ("MGL: 0.1; 0.3", "for 3 members"),
        ("0.1; 0.3", "name their model"),
        ("binomial: 0.1", "no model"),
        ("phi: 0.5; 0.4", "add up to 0.9"),
        ("alpha: 0; 0", "all 0"),
        ("MGL: 2", "cannot be above 1"),
    ],
)
def test_wrong_factors_are_refused(factors, words):
    assert words in result(tree("t|and", " a||0.1|g", " b||0.1|g", groups=(("g", factors),))).obstacle.message


def test_the_probability_of_a_large_tree_does_not_wait_for_its_cut_sets(monkeypatch):
    monkeypatch.setattr(analysis, "_NODES_AT_ONCE", 2)
    study, evaluator = Study().adding(item := tree("t|or", " a||0.5", " b||0.5")), Evaluator()
    first, asked = (evaluate(study, evaluator=evaluator, long_work=asks) for asks in (False, True))
    assert "The minimal cut sets are not computed yet." in first.pages[item.id].sentences
    assert first.waiting == {item.id} and not asked.waiting
    assert [run.pages[item.id].data["tops"]["t"] for run in (first, asked)] == [
        {"probability": 0.75, "cut_sets": count} for count in (None, 2)
    ]


def test_cancelling_does_not_wait_for_a_call_that_sticks():
    entered, released, ended, steps = threading.Event(), threading.Event(), threading.Event(), []

    def work(progress):
        try:
            entered.set()
            released.wait(30)
            steps.append("returned")
            progress("", None)
            steps.append("went on")
        finally:
            ended.set()

    def cancel(*_):
        if entered.is_set() and not released.is_set():
            raise CancelledError

    with pytest.raises(CancelledError):
        run_apart(100, work, cancel)
    assert not steps
    released.set()
    assert ended.wait(30) and steps == ["returned"]
