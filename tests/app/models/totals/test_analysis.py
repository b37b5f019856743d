import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import CellTarget
from app.models.fits.item import FitItem
from app.models.records.item import Condition, RecordsItem, SubsetItem
from app.models.typed.item import TypedCurveItem
from tests.support.cli import at
from tests.support.random_studies import computed, data
from tests.support.small_studies import (
    chain,
    decision,
    error_of,
    event,
    gate,
    option,
    outcome,
    scaling,
    study_of,
    total,
)
from tests.support.studies import findings_of, table

P, Q = np.meshgrid(np.linspace(0.1, 0.7, 61), np.linspace(0.2, 0.4, 21))
JUDGED = {"p": "[0.1, 0.7]", "q": "[0.2, 0.4]"}


def records(name="records", **settings):
    """Fires kill 1, 2, 4 and 8 in the four years, and groundings 16 in the first and 32 in the last."""
    casualties = table(
        consequence=[1, 2, 4, 8, 16, 32],
        date=[2000, 2001, 2002, 2003, 2000, 2003],
        type=["Fire"] * 4 + ["Grounding"] * 2,
    )
    fleet = table(year=range(2000, 2004), exposure=[10, 20, 30, 40])
    return RecordsItem(id=name, name=name, casualties=casualties, fleet=fleet, **settings)


def subset(name, first=None, last=None, kind=""):
    conditions = (Condition(column="type", values=(kind,)),) if kind else ()
    return SubsetItem(id=name, name=name, records="records", first_year=first, last_year=last, conditions=conditions)


def test_the_band_of_a_total_over_trees_equals_the_range_on_a_grid():
    trees = chain("Leak", 0.01, "p", "q", deaths=100), chain("Fire", 0.03, "1 - p", deaths=10)
    result = outcome(study_of(*trees, total("Leak", "Fire"), **JUDGED), "total")
    band, large, small = result["band"], 0.01 * P * Q, 0.03 * (1 - P)
    assert band["exact"]
    assert band["pll"] == approx([(100 * large + 10 * small).min(), (100 * large + 10 * small).max()])
    for n, grid in ((10, large + small), (100, large)):
        assert [at(band["lower"], n), at(band["upper"], n)] == approx([grid.min(), grid.max()])


@pytest.mark.parametrize("value", ["[0.1, 0.7]", "beta(2, 8)"])
@pytest.mark.parametrize("kind", ["tree", "typed", "linked", "nested"])
def test_parts_that_cancel_leave_no_band_or_an_outer_bound_that_says_so(kind, value):
    pump = gate("pump", "or", {"Seal": "p"})
    others = {
        "tree": [chain("other", 1, "p", deaths=1)],
        "typed": [TypedCurveItem(id="other", name="other", rows=(("1", "p"),))],
        "linked": [pump, chain("other", 1, pump, deaths=1)],
        "nested": [event("inner", "p"), total("inner", name="other")],
    }
    evaluation = computed(study_of(event("Leak", "1 - p"), *others[kind], total("Leak", "other"), p=value))
    result = data(evaluation, "total")
    if result["band"]["exact"]:
        assert result["band"]["pll"] == approx([1, 1])
    else:
        assert (kind, value) == ("linked", "[0.1, 0.7]")
        assert result["band"]["pll"][0] <= 1 <= result["band"]["pll"][1]
        assert "band.outer_bound" in findings_of(evaluation, "total")


@pytest.mark.parametrize(
    ("parts", "pll", "words"),
    [
        ([(None, 2001, ""), (2002, None, "")], 63 / 100, "pooled over 2000"),
        ([(None, 2002, ""), (2001, None, "")], 63 / 100, "2 accidents in common"),
        ([(2000, 2000, ""), (2003, 2003, "")], 57 / 50, "pooled"),
        ([(2000, 2000, ""), (2001, 2002, ""), (2003, 2003, "")], 63 / 100, "pooled"),
        ([(None, 2001, "Fire"), (2002, None, "Fire"), (2003, None, "Grounding")], 15 / 100 + 32 / 40, "pooled"),
        ([(None, 2001, ""), (2002, None, "Fire")], 15 / 100 + 16 / 30, "pooled"),
        ([(None, None, ""), (None, None, "Fire")], 63 / 100, "4 accidents in common"),
        ([(2001, 2002, "Grounding"), (2003, None, "Grounding")], 32 / 90, "pooled"),
        ([(None, 2001, "Fire"), (2002, None, "Grounding")], 3 / 30 + 32 / 70, ""),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_periods_of_the_same_records_are_pooled_and_different_accidents_are_added(parts, pll, words, step):
    subsets = [subset(f"part {index}", *part) for index, part in enumerate(parts)][::step]
    evaluation = computed(study_of(records(), *subsets, total(*(part.id for part in subsets))))
    result, findings = data(evaluation, "total"), evaluation.results["total"].findings
    notes = " ".join(finding.message for finding in findings if finding.kind == "note")
    assert result["pll"] == approx(pll)
    assert sum(result["shares"].values()) == approx(1)
    assert words in notes
    assert words or "pooled" not in notes


def test_a_file_that_is_imported_twice_is_pooled_too():
    study = study_of(records("early", last_year=2001), records("late", first_year=2002), total("early", "late"))
    assert outcome(study, "total")["pll"] == approx(0.63)


def test_an_option_on_pooled_periods_scales_their_pooled_rate():
    parts = records(), subset("early", last=2001), subset("late", first=2002), total("early", "late")
    fewer_fires = option(scaling(CellTarget(item="records", table="factors", row="Fire"), 0.5))
    result = outcome(study_of(*parts, decision("total"), fewer_fires), "option")
    assert result["reduction"] == approx(0.075)
    assert result["reduction_interval"][0] < 0.075 < result["reduction_interval"][1]


@pytest.mark.parametrize("parts", [("Leak", "Leak", "Fire"), ("inner", "Leak"), ("inner", "other")])
def test_a_part_is_never_counted_twice(parts):
    models = event("Leak", "[0.1, 0.3]", 10, spill="100"), event("Fire", 0.5, 2, spill="4")
    totals = total("Leak", "Fire", name="inner"), total("Leak", name="other"), total(*parts)
    result = computed(study_of(*models, *totals)).results["total"]
    assert result.curve.pll == approx(3)
    assert result.interval == approx([2, 4])
    assert result.losses["spill"].curve.pll == approx(22)


def test_records_and_their_fit_are_not_added():
    fit = FitItem(id="fit", name="fit", records="records", groups=1, method="likelihood")
    assert "counted twice" in error_of(study_of(records(), fit, total("records", "fit")), "total").message


def test_a_total_of_itself_is_refused():
    study = study_of(event("Leak", 1), total("Leak", "outer"), total("total", name="outer"))
    assert "depends on itself" in error_of(study, "outer").message


def test_a_part_that_adds_no_accident_leaves_the_draws_of_a_total_as_they_were():
    # Pooled parts are drawn under the first id, so that adding one to a total does not deal new draws.
    others = records(), event("other", "uniform(0.1, 0.2)"), subset("a", 2000, 2002), subset("c", 2001, 2003)
    before = outcome(study_of(*others, total("a", "c", "other")), "total")
    after = outcome(study_of(*others, subset("b", 2001, 2002), total("a", "b", "c", "other")), "total")
    assert after["band"]["pll"] == approx(before["band"]["pll"], rel=1e-9)
