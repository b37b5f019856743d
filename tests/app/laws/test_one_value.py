"""Law 3. A parameter has one value in a draw, and one value within its cut, in every model."""

from itertools import product

import numpy as np
import pytest

from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.evaluator import Evaluator
from tests.support.random_studies import (
    close,
    computed,
    data,
    only,
    random_study,
    seeds,
    typed_in,
    with_items,
    with_values,
)

CURVES = ("plain", "linked", "sailing", "flooding", "typed", "models")
MODELS = ("net", "sailing", *CURVES, "vessel", "pumps", "davits")


def with_settings(study, **settings):
    return with_items(study, *(item.changed(**settings) for item in study.items if hasattr(item, "samples")))


def probe(name, value, samples=1):
    """A tree whose PLL is that value. With one draw, its band shows the draw."""
    rows = (Branch(id=f"{name} row", label="Event", value=value, fatalities="1"),)
    return TreeItem(id=name, name=name, rows=rows, samples=samples)


@pytest.mark.parametrize("seed", seeds(6))
def test_one_draw_equals_the_study_with_the_drawn_values_typed_in(seed):
    sample = random_study(seed, own_uncertainty=False)
    study = with_settings(with_values(only(sample.study, *MODELS), sample.at_points("judged")), samples=1)
    names = sample.at_points("random")
    drawn = computed(study.adding(*(probe(name, name) for name in names)))
    values = {name: repr(data(drawn, name)["band"]["pll"][0]) for name in names}
    assert all(values[name] != names[name] for name in names)
    by_hand = computed(with_values(study, values))
    # A typed curve has no setting for its draws, and is seen here through the total.
    for item_id in ("plain", "linked", "sailing", "flooding", "models"):
        assert data(drawn, item_id)["band"]["pll"] == close([data(by_hand, item_id)["pll"]] * 2, rel=1e-6), item_id
    if interval := data(drawn, "pumps").get("interval"):
        assert [interval["low"], interval["high"]] == close([by_hand.results["pumps"].figure.value] * 2)


@pytest.mark.parametrize("seed", seeds(3))
def test_bands_and_an_options_interval_hold_every_judged_value_and_no_more(seed):
    sample = random_study(seed, own_uncertainty=False)
    judged = {name: value.support for name, value in sample.values.items() if value.kind == "judged"}
    kept = sorted(judged, reverse=True)[seed % 2 :][:2]
    points = {name: text for name, text in sample.at_points("random", "judged").items() if name not in kept}
    study = with_settings(with_values(only(sample.study, *MODELS), points), alpha=0, samples=0)
    changes = [change for change in sample.changes if getattr(change.target, "item", "plain") in MODELS][seed % 5 :: 5]
    decision, option = sample.study.find("decision"), sample.study.find("first")
    evaluation = computed(study.adding(decision.changed(curve="models"), option.changed(changes=changes)))

    grid, falls, evaluators = [], [], (Evaluator(), Evaluator())
    for values in product(*(np.linspace(*judged[name], 3).tolist() for name in kept)):
        fixed = with_values(study, dict(zip(kept, map(repr, values), strict=True)))
        before, after = map(computed, (fixed, typed_in(fixed, changes)), evaluators)
        grid.append({item_id: before.results[item_id].curve.pll for item_id in CURVES})
        falls.append(25 * (grid[-1]["models"] - after.results["models"].curve.pll))

    for item_id in ("plain", "linked", "sailing", "flooding", "models"):
        band = data(evaluation, item_id)["band"]
        assert_is_range(band["pll"], band.get("exact", True), [at_point[item_id] for at_point in grid], item_id)
    output = data(evaluation, "first")
    interval = output["reduction_interval"] or [output["reduction"]] * 2
    assert_is_range(interval, output["reduction_interval_exact"], [*falls, output["reduction"]], "option")


def assert_is_range(interval, is_exact, values, what):
    """A peak may lie between the points of the coarse grid, so an exact range may be a little wider than it."""
    (low, high), size = interval, max(map(abs, values))
    assert low - 1e-7 * size <= min(values), what
    assert high + 1e-7 * size >= max(values), what
    if is_exact:
        assert interval == pytest.approx([min(values), max(values)], abs=0.02 * size), what


@pytest.mark.parametrize("seed", seeds(3))
def test_cells_that_only_look_alike_are_different_quantities(seed):
    sample = random_study(seed)
    name, value = next((name, value) for name, value in sample.values.items() if value.kind == "random")

    def draws(text):
        first = probe("first", text)
        # A copy has the same labels, texts and ids of rows.
        study = only(sample.study).adding(first, first.changed(id="second", name="second"))
        evaluation = computed(study.adding(TotalItem(id="both", name="both", parts=("first", "second"), samples=1)))
        return [data(evaluation, item_id)["band"]["pll"][0] for item_id in ("first", "second", "both")]

    first, second, both = draws(value.text)
    assert first != second
    assert both == close(first + second)
    first, second, both = draws(name)
    assert [second, both] == close([first, 2 * first])
