"""A value that is set is new evidence, a scaled one is not, and a confidence is drawn until it is clear."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from app.core.items.changes import CellTarget
from app.models.fits.item import FitItem
from app.models.flooding.item import FloodingItem
from app.models.records.item import RecordsItem
from app.models.trees.item import Branch, TreeItem
from app.risk.uncertain.values import from_counts
from tests.support.networks import entry, network, node
from tests.support.random_studies import column, computed, data
from tests.support.small_studies import (
    cell,
    chain,
    comparison,
    decision,
    design,
    event,
    gate,
    option,
    outcome,
    said,
    scaling,
    setting,
    setting_to,
    study_of,
)
from tests.support.studies import table

SIGMA = np.log(3) / 1.645  # Of the logarithm of a lognormal value with the error factor 3.


def compared(study):
    return outcome(study, "design")["comparison"]["consequences"]["fatalities"]


def linked(link, part=""):
    tree = chain("A", 0.01, 0.5)
    return tree.changed(rows=[*tree.rows[:2], tree.rows[2].changed(value="", link=link, link_part=part)])


def holding(place, value):
    """A study whose curve “A” is in proportion to `value`, with the input in which that is typed."""
    pumps = gate("pumps", "or", {"Pump": value, "Never": 0})
    flooding = FloodingItem(id="A", name="A", cases=table(p=[1], s=[0.5]), persons="10", frequency=value, minutes="60")
    beside_rest = chain("A", 0.01, "rest")
    first, other, last = beside_rest.rows
    *items, target = {
        "parameter": (chain("A", 0.01, "p"), "p"),
        "frequency": (event("A", value), cell("A", "A")),
        "branch": (chain("A", 0.01, value), cell("A", "A 1")),
        "rest": (beside_rest.changed(rows=[first, other.changed(value=f"1 - {value}"), last]), cell("A", "A 1")),
        "outcome": (event("A", 0.01, value), cell("A", "A", "fatalities")),
        "basic event": (pumps, linked("pumps"), cell("pumps", "pumps/Pump")),
        "network": (network(node("Fog", value)), linked("net", "Fog=y"), entry("Fog=y")),
        "setting": (flooding, setting("A", "frequency")),
    }[place]
    return study_of(*items, p=value), target


PLACES = ["parameter", "frequency", "branch", "rest", "outcome", "basic event", "network", "setting"]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("old", "new", "confidence"),
    [("uniform(0.2, 0.4)", "uniform(0.15, 0.3)", [5 / 6] * 2), ("[0.2, 0.4]", "[0.15, 0.3]", [0, 1])],
)
def test_a_set_value_varies_apart_and_a_scaled_one_in_step(place, old, new, confidence):
    """Both changes give the same distribution. The new value is higher in a triangle that is a sixth of the area."""
    study, target = holding(place, old)
    study = study.adding(comparison("A"))
    assert compared(study.adding(design(setting_to(target, new))))["confidence"] == approx(confidence, abs=0.015)
    assert compared(study.adding(design(scaling(target, 0.75))))["confidence"] == [1, 1]


def test_two_of_forty_is_hardly_better_than_three_of_forty():
    study = study_of(chain("A", 0.01, "p"), comparison("A"), design(setting_to("p", "2 of 40")), p="3 of 40")
    rng = np.random.default_rng(1)
    new, old = (from_counts(count, 40, False).draw(rng, 200_000) for count in (2, 3))
    assert compared(study)["confidence"] == approx([np.mean(new <= old)] * 2, abs=0.015)


def test_the_counts_of_a_new_trial_are_drawn_together_and_apart_from_the_old():
    cells = [("a", "3 of 40", "1"), ("b", "20 of 40", "1"), ("c", "rest", "0")]
    rows = [Branch(id=name, depth=1, label=name, value=value, fatalities=dead) for name, value, dead in cells]
    tree = TreeItem(id="A", name="A", rows=[Branch(label="A", value="0.01"), *rows])
    trial = design(setting_to(cell("A", "a"), "2 of 40"), setting_to(cell("A", "b"), "18 of 40"))
    rng = np.random.default_rng(1)
    expected = np.mean(rng.beta(20, 20, 200_000) <= rng.beta(23, 17, 200_000))
    assert compared(study_of(tree, comparison("A"), trial))["confidence"] == approx([expected] * 2, abs=0.015)


def test_new_numbers_in_a_distribution_are_new_evidence_too():
    study = study_of(chain("A", 0.01, "beta(k, 37)"), comparison("A"), design(setting_to("k", 2)), k=3)
    assert compared(study)["confidence"] == approx([0.68, 0.68], abs=0.02)


@pytest.mark.parametrize(
    ("first", "second", "confidence"),
    [
        (setting_to("f", "uniform(0.2, 0.4)"), setting_to("f", "uniform(0.15, 0.3)"), 5 / 6),
        (scaling("f", "uniform(0.2, 0.4)"), scaling("f", "uniform(0.15, 0.3)"), 5 / 6),
        (setting_to("f", "uniform(0.2, 0.4)"), setting_to("f", "uniform(0.2, 0.4)"), 1),
    ],
)
def test_two_designs_share_new_evidence_only_if_it_is_the_same(first, second, confidence):
    designs = design(first, name="first"), design(second)
    study = study_of(event("A", "f"), comparison("A", reference="first"), *designs, f="uniform(0.5, 1)")
    assert compared(study)["confidence"] == approx([confidence] * 2, abs=0.015)


@pytest.mark.parametrize("latin", [False, True])
def test_new_evidence_keeps_its_correlation_with_another_parameter(latin):
    """Given the other, the old and the new value are independent, each with the variance that it leaves."""
    change = design(setting_to("f", "lognormal(0.007, 3)"))
    study = study_of(event("A", "f", "n"), comparison("A"), change, f="lognormal(0.01, 3)", n="lognormal(5, 2)")
    left = 1 - (2 * np.sin(np.pi * 0.8 / 6)) ** 2
    expected = norm.cdf(np.log(1 / 0.7) / (SIGMA * np.sqrt(2 * left)))
    confidence = compared(study.correlating("f", "n", 0.8).changed(latin=latin))["confidence"]
    assert confidence == approx([expected] * 2, abs=0.015)


def test_the_interval_of_an_option_follows():
    """The difference of two uniform values of width 0.2 is triangular, and has 5% within 0.0632 of each end."""
    change = option(setting_to("f", "uniform(0.15, 0.35)"))
    study = study_of(event("A", "f"), decision("A"), change, f="uniform(0.2, 0.4)")
    assert outcome(study, "option")["reduction_interval"] == approx([-0.0868, 0.1868], abs=0.012)


def with_chance(chance, needed=90, seed=1):
    """A design that is no worse with this chance."""
    factor = scaling("f", f"uniform({1 - chance / 2}, {1.5 - chance / 2})")
    return study_of(event("A", "f"), comparison("A", confidence=needed), design(factor), f=0.01).changed(seed=seed)


@pytest.mark.parametrize("chance", [0.893, 0.907])
def test_a_confidence_near_the_needed_one_falls_on_its_true_side_with_every_seed(chance):
    conclusions = {
        outcome(with_chance(chance, seed=seed), "design")["comparison"]["at_least_as_safe"] for seed in range(8)
    }
    assert conclusions == {chance > 0.9}


@pytest.mark.parametrize(
    ("chance", "needed", "draws", "words"),
    [
        (1, 90, 1000, "is 100%, and 90% is needed"),
        (0.6, 90, 10_000, "is 60%, and"),
        (0.9, 90, 100_000, "is about 90%, and 90% is needed. Even 100,000 draws cannot tell"),
        (0.9855, 98.8, None, "is just under 98.8%, and 98.8% is needed"),
        (1, 100, 100_000, "is at least as safe"),
    ],
)
def test_it_is_drawn_as_long_as_needed_and_printed_in_whole_points(chance, needed, draws, words):
    result = outcome(with_chance(chance, needed), "design")
    assert words in said(result) and result["comparison"]["at_least_as_safe"] == (chance == 1)
    assert draws in (None, result["comparison"]["consequences"]["fatalities"]["draws"])


def test_a_confidence_that_decides_nothing_has_fewer_draws_and_is_rounded_more():
    change = design(scaling("f", "uniform(0.69, 1.19)"))
    evaluation = computed(study_of(event("A", "f", spill="10"), comparison("A"), change, f=0.01))
    rows = data(evaluation, "design")["comparison"]["consequences"]
    assert (rows["fatalities"]["draws"], rows["spill"]["draws"]) == (10_000, 1000)
    lives, oil = column(evaluation.pages["design"], "Against the reference", "Confidence that it is no worse")
    assert lives in ("61%", "62%", "63%") and oil in ("about 60%", "about 65%")


@pytest.mark.parametrize(
    ("old", "new", "conclusion", "words"),
    [
        (
            "3e-4",
            "p * p * p",
            "is not shown to be as safe",
            "is lower by 2.8e-4. At the mean of the draws it is higher",
        ),
        ("p * p * p", "4e-5", "is less safe", "is higher by 2e-5. At the mean of the draws it is lower"),
        ("p * p * p", "0.99 * p * p * p", "is at least as safe", ""),
    ],
)
def test_a_result_that_the_mean_of_the_draws_reverses_is_not_firm(old, new, conclusion, words):
    """The cube has the point value 2e-5 and the mean 7e-4. It is below 3e-4 with a chance of 91%."""
    models = event("A", old), event("B", new)
    result = outcome(study_of(*models, comparison("A"), design(curve="B"), p="lognormal(0.015, 6)"), "design")
    assert result["comparison"]["conclusion"] == conclusion
    assert words in said(result) and ("not firm" in said(result)) == bool(words)


def records(**settings):
    casualties = table(consequence=[1, 1, 1, 2, 2, 3, 5, 12, 40], date=[2000] * 9)
    return RecordsItem(id="A", name="A", casualties=casualties, fleet=table(year=[2000], exposure=[500]), **settings)


def test_another_fit_of_the_same_records_is_no_evidence_for_a_design():
    fits = [FitItem(id=name, name=name, records="A", groups=1, method=name) for name in ("likelihood", "least-squares")]
    for old, new in permutations(fits):
        low, high = compared(study_of(records(), *fits, comparison(old.id), design(curve=new.id)))["confidence"]
        assert low < 0.5 < high


def test_the_band_of_a_design_has_the_confidence_of_its_records():
    halved = design(scaling(CellTarget(item="A", table="factors"), 0.5))
    assert computed(study_of(records(confidence=99), comparison("A"), halved)).results["design"].band.confidence == 0.99
