"""Law 8. A comparison has the same scope on both sides, and nothing between evidence and conclusion makes it firmer."""

import random

import pytest

from app.core.results.bands import Sampling
from app.models.fits.item import FitItem
from app.study.evaluation import evaluate
from tests.support.random_studies import (
    close,
    computed,
    data,
    figures,
    models_only,
    random_study,
    seeds,
    typed_in,
    with_items,
    with_values,
    without,
    without_bands,
)
from tests.support.small_studies import cell, comparison, design, event, scaling, setting_to, total

PARTS = ("plain", "linked", "sailing", "typed", "flooding")
RECORDS = ("early", "late", "groundings")
SAMPLING_ERROR = 0.03  # Of the difference between two confidences.


def confidence(evaluation, design_id="design"):
    return data(evaluation, design_id)["comparison"]["consequences"]["fatalities"]["confidence"] or [1, 1]


def compared_on(curve, /, *changes, **settings):
    """A comparison and its one design, which is known as “on” and the curve's id."""
    holder = comparison(curve).changed(id=f"comparison on {curve}", name=f"comparison on {curve}")
    return holder, design(*changes, name=f"on {curve}", **settings).changed(comparison=holder.id)


@pytest.mark.parametrize("seed", seeds(2))
def test_a_design_with_its_own_model_is_the_whole_ship_with_that_model_ticked(seed):
    sample, pick = random_study(seed), random.Random(seed)
    part, changes = pick.choice(PARTS), pick.sample(sample.changes[: len(sample.values)], 2)
    study = without_bands(models_only(sample.study))
    study = study.adding(random_study(seed + 1).study.find("plain").changed(id="new", name="new", samples=0))
    study = with_values(study, sample.at_points("random", "judged"))
    asked = evaluate(study.adding(comparison("ship"), design(curve="new"), design(curve=part, name="itself")))
    assert [asked.results[key].obstacle.kind for key in ("design", "itself")] == ["question"] * 2

    totals = (study.find(key) for key in ("models", "ship"))
    ticked = (item.changed(parts=["new" if key == part else key for key in item.parts]) for item in totals)
    by_hand = computed(typed_in(with_items(study, *ticked), changes))
    designs = design(*changes, curve="new", replaces=part), design(curve=part, replaces=part, name="itself")
    answered = computed(study.adding(comparison("ship"), *designs))
    assert figures(answered, "design", bands=False) == close(figures(by_hand, "ship", bands=False))
    assert figures(answered, "itself", bands=False) == close(figures(answered, "ship", bands=False))


@pytest.mark.parametrize("seed", seeds(2))
def test_no_part_of_a_total_drops_out_unasked_however_many_models_come_in(seed):
    pick, study = random.Random(seed), without_bands(models_only(random_study(seed).study))
    added = [event(f"new {index}", 1e-9) for index in range(pick.randint(1, 6))]
    kept = pick.sample(PARTS, len(PARTS) - pick.randint(1, len(added[:4])))
    new = total(*kept, *(item.id for item in added), samples=0)
    evaluation = evaluate(study.adding(*added, new, comparison("models"), design(curve="total")))
    assert evaluation.results["design"].obstacle.kind == "question"


@pytest.mark.parametrize("seed", seeds(2))
def test_a_design_that_is_worse_for_the_whole_ship_passes_on_none_of_its_parts(seed):
    sample, pick = random_study(seed), random.Random(seed)
    study = with_values(without_bands(models_only(sample.study)), sample.at_points("random", "judged"))
    changes = scaling(pick.choice(["f_contact", "f_fire"]), 0.5), scaling(cell("harmed", "harmed"), 1000)
    study = study.adding(event("harmed", 0.01, 1000), total("models", "harmed", samples=0))
    designs = (item for key in ("total", *PARTS) for item in compared_on(key, *changes))
    evaluation = computed(study.adding(*designs))
    assert {data(evaluation, f"on {key}")["comparison"]["conclusion"] for key in ("total", *PARTS)} == {"is less safe"}


@pytest.mark.parametrize("seed", seeds(2))
def test_a_total_around_a_model_leaves_the_confidence_as_it_is(seed):
    sample, pick = random_study(seed), random.Random(seed)
    part = pick.choice(PARTS)
    study = without_bands(models_only(sample.study))
    used = sorted(computed(study).results[part].basis.parameters.keys() & {"f_contact", "f_fire", "p_door", "p_pump"})
    name = pick.choice(used or ["f_fire"])
    point = sample.values[name].point
    change = pick.choice([setting_to(name, f"uniform({point / 2}, {point * 1.2})"), scaling(name, "uniform(0.5, 1.2)")])
    rest = event("rest", pick.choice(["[0.001, 0.1]", "lognormal(0.01, 10)"]), samples=0)
    wrapped = total(part, name="inner", samples=0), total("inner", "rest", name="outer", samples=0)
    evaluation = computed(study.adding(rest, *wrapped, *compared_on(part, change), *compared_on("outer", change)))
    assert confidence(evaluation, "on outer") == pytest.approx(confidence(evaluation, f"on {part}"), abs=SAMPLING_ERROR)


@pytest.mark.parametrize("seed", seeds(2))
def test_two_fleets_compare_no_more_firmly_through_fits_or_totals(seed):
    pick = random.Random(seed)
    study = without(without_bands(models_only(random_study(seed).study)), "total", "tree", "flooding")
    old, new = pick.sample(RECORDS, 2)
    fits = [FitItem(id=f"fit {key}", name=f"fit {key}", records=key, groups=1) for key in (old, new)]
    wrapped = event("rest", "lognormal(0.01, 10)", samples=0), total(f"fit {old}", "rest", samples=0)
    designs = [
        *compared_on(old, curve=new, replaces=old),
        *compared_on(f"fit {old}", curve=f"fit {new}", replaces=f"fit {old}"),
        *compared_on("total", curve=f"fit {new}", replaces=f"fit {old}"),
    ]
    evaluation = computed(study.adding(*fits, *wrapped, *designs))
    low, high = confidence(evaluation, f"on {old}")
    for key in (f"on fit {old}", "on total"):
        assert confidence(evaluation, key)[0] <= low + SAMPLING_ERROR
        assert confidence(evaluation, key)[1] >= high - SAMPLING_ERROR


@pytest.mark.parametrize("seed", seeds(2))
def test_no_verdict_is_firmer_through_a_fit_a_total_or_a_design(seed):
    pick, study = random.Random(seed), models_only(random_study(seed).study)
    level = pick.choice([90, 99])
    study = without(study, "total").replacing(study.find("groundings").changed(confidence=level))
    evidence = {"fit": "groundings"}
    for key in (*pick.sample(PARTS, 2), "groundings", "fit"):
        sampling = Sampling.of(study.find(key))._asdict() if key in PARTS else {"alpha": 1 - level / 100}
        study = study.adding(total(key, name=f"total of {key}", **sampling), *compared_on(key))
        evidence |= {f"total of {key}": key, f"on {key}": key}
    evaluation = computed(study)
    for key, source in evidence.items():
        before, after = evaluation.overall[source], evaluation.overall[key]
        assert after.band_reaches_intolerable >= before.band_reaches_intolerable, key
        assert after.is_partial >= before.is_partial, key
        assert key == "fit" or after.needs_no_measure <= before.needs_no_measure, key
        if band := evaluation.results[source].band:
            upper = evaluation.results[key].band.upper.at(band.upper.n)
            assert (upper >= band.upper.F * (1 - 1e-6)).all(), key
