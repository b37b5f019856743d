"""Law 1. An option's result is that of the study in which the user has typed the changed values."""

import random

import pytest

from app.models.options.item import OptionItem
from app.study.evaluator import Evaluator
from tests.support.random_studies import (
    close,
    column,
    computed,
    data,
    figures,
    models_only,
    random_study,
    seeds,
    typed_in,
    with_values,
    without,
    without_bands,
)


def assert_equals_the_edit(evaluation, option, evaluator):
    study = evaluation.study
    lowered = study.find("decision").curve
    by_hand = computed(
        typed_in(without(study, "option", "decision", "design", "comparison"), option.changes), evaluator
    )
    expected, actual = figures(by_hand, lowered, bands=False), figures(evaluation, option.id, bands=False)
    del expected["/figure"]
    assert {key: actual[key] for key in expected} == close(expected), option.changes
    before = data(evaluation, lowered)["pll"]
    assert actual["/reduction"] == pytest.approx(25 * (before - expected["/pll"]), rel=1e-9, abs=1e-9 * before)


@pytest.mark.parametrize("seed", seeds(2))
def test_options_and_their_set_equal_the_edits(seed):
    study, evaluator = without_bands(without(random_study(seed).study, "sensitivity")), Evaluator()
    evaluation, options = computed(study), study.of_kind(OptionItem)
    for option in options:
        assert_equals_the_edit(evaluation, option, evaluator)

    lowered, page = study.find("decision").curve, evaluation.pages["decision"]
    before = data(evaluation, lowered)["pll"]
    sets = zip(*(column(page, "Sets that no other beats", title) for title in ("Set", "Risk reduction")), strict=True)
    for name, reduction in sets:
        changes = [change for option in options if option.name in name for change in option.changes]
        after = data(computed(typed_in(models_only(study), changes), evaluator), lowered)["pll"]
        assert reduction == pytest.approx(25 * (before - after), rel=1e-9, abs=1e-9 * before), name


@pytest.mark.parametrize("seed", seeds(2))
def test_a_design_equals_the_edit(seed):
    study = without_bands(without(random_study(seed).study, "option", "decision", "sensitivity"))
    by_hand = computed(typed_in(models_only(study), study.find("design").changes))
    assert figures(computed(study), "design", bands=False) == close(figures(by_hand, "models", bands=False))


@pytest.mark.parametrize("seed", seeds(2))
def test_every_kind_of_change_equals_its_edit(seed):
    sample = random_study(seed, own_uncertainty=False)
    study = with_values(without(sample.study, "option", "sensitivity"), sample.at_points("random", "judged"))
    study = without_bands(study.replacing(study.find("decision").changed(curve="ship")))
    changes = random.Random(seed).sample(sample.changes, len(sample.changes))
    options = [
        OptionItem(id=f"option {start}", name=f"option {start}", decision="decision", changes=changes[start::4])
        for start in range(4)
    ]
    evaluation, evaluator = computed(study.adding(*options)), Evaluator()
    for option in options:
        assert_equals_the_edit(evaluation, option, evaluator)
