"""A fit carries the doubt of its records into every conclusion."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.core.items.changes import CellTarget
from app.models.criteria.item import preset
from app.models.fits.item import FitItem
from app.models.records.item import RecordsItem
from app.risk.uncertain.propagation import propagate
from app.study.evaluation import evaluate
from tests.support.small_studies import comparison, decision, design, event, option, outcome, scaling, study_of, total
from tests.support.studies import findings_of, table

DEATHS = [1, 1, 1, 2, 3, 1, 1, 2, 5, 8, 20, 2]
SETTINGS = [
    {},
    {"groups": 1, "resamples": 3},
    {"groups": 1, "method": "likelihood", "cap": 25, "confidence": 50},
    {"column": "type"},
    {"groups": 1, "fixed": (("3", "20", "1"),)},
    {"groups": 1, "fixed": (("0", "40", "1"),), "resamples": 3},
]
EVERY_N = np.arange(1, 61)


def fleet(name="A", deaths=DEATHS, exposure=100, **settings):
    casualties = table(consequence=deaths, type=["Fire", "Sinking"] * (len(deaths) // 2))
    return RecordsItem(id=name, name=name, casualties=casualties, exposure=exposure, **{"largest": 50, **settings})


def fit(name="A", **settings):
    return FitItem(id=f"fit {name}", name=f"fit {name}", records=name, **settings)


def assert_agree(drawn, interval):
    """Fay and Feuer's formula, which the records' interval comes from, puts the lower end somewhat too low."""
    assert interval[0] <= drawn[0] <= 1.25 * interval[0]
    assert drawn[1] == approx(interval[1], rel=0.06)


def test_the_band_of_a_uniform_fit_by_hand():
    # Six accidents, uniform on 1 to 4, put 6, 4.5, 3 and 1.5 at or above each N. The records have 6, 5, 1 and 0.
    study = study_of(fleet(deaths=[1, 2, 2, 2, 2, 3], exposure=1), fit(groups=1, fixed=(("0", "4", "1"),)))
    band = evaluate(study).results["fit A"].band
    upper = stats.gamma.ppf(0.95, [7, 6, 2, 1, 1]) + np.array([0, 0, 2, 1.5, 0])
    assert band.upper.at([1, 2, 3, 4, 50, 51]) == approx([*upper, 0])
    assert band.lower.at([1, 2, 3, 4]) == approx([*stats.gamma.ppf(0.05, [6, 5, 1]) * [1, 4.5 / 5, 1], 0])


@pytest.mark.parametrize("settings", SETTINGS)
def test_the_band_holds_the_fit_and_the_band_of_the_records(settings):
    results = evaluate(study_of(fleet(confidence=95), fit(**settings))).results
    recorded, fitted = results["A"], results["fit A"]
    for inner in (fitted.curve, recorded.band.lower, recorded.band.upper):
        assert (fitted.band.lower.at(EVERY_N) <= inner.at(EVERY_N) + 1e-12).all()
        assert (inner.at(EVERY_N) <= fitted.band.upper.at(EVERY_N) + 1e-12).all()
    assert all(fitted.interval[0] <= pll <= fitted.interval[1] for pll in (fitted.curve.pll, *recorded.interval))


@pytest.mark.parametrize("settings", SETTINGS[3:])
def test_the_draws_agree_with_the_band_and_the_interval(settings):
    fitted = evaluate(study_of(fleet(), fit(**settings))).results["fit A"]
    drawn = propagate(fitted.model, 0.1, 100_000, 1)
    assert drawn.band.upper.at(EVERY_N) == approx(fitted.band.upper.at(EVERY_N), rel=0.02)
    assert drawn.band.lower.at(EVERY_N) == approx(fitted.band.lower.at(EVERY_N), rel=0.05)
    assert_agree(drawn.pll, fitted.interval)


@pytest.mark.parametrize("settings", SETTINGS)
def test_fits_compare_no_more_firmly_than_their_records(settings):
    def confidence(old, new):
        items = fleet(), fleet("B", exposure=400), fit(**settings), fit("B", **settings), event("Leak", "[0.1, 0.2]")
        sides = total(old, "Leak", name="old"), total(new, "Leak", name="new")
        study = study_of(*items, *sides, comparison("old"), design(curve="new", replaces="old"))
        return outcome(study, "design")["comparison"]["consequences"]["fatalities"]["confidence"]

    (least, most), (fitted_least, fitted_most) = confidence("A", "B"), confidence("fit A", "fit B")
    assert fitted_least <= least < most <= fitted_most


def test_a_fit_does_not_rule_out_what_its_records_leave_open():
    # No accident of 5,000 deaths in 100,000 ship-years leaves a rate of 3e-5 open, and the border there is at 2e-5.
    accidents = fleet(deaths=[1, 1, 1, 1, 1, 2], exposure=1e5, largest=5000)
    evaluation = evaluate(study_of(accidents, fit(groups=1), preset("ropax")))
    for judged in (evaluation.overall["A"], evaluation.overall["fit A"]):
        assert judged.region == "negligible" and judged.may_be_intolerable and not judged.needs_no_measure
    assert "verdict.too_few_records" in findings_of(evaluation, "fit A")


def test_the_deaths_of_the_crew_keep_their_band():
    accidents = RecordsItem(id="A", casualties=table(consequence=DEATHS, crew=[1] * 12), exposure=100)
    results = evaluate(study_of(accidents, fit(groups=1))).results
    recorded, fitted = (results[name].losses["crew"] for name in ("A", "fit A"))
    assert not fitted.model.certain and fitted.band.upper.at(1) >= recorded.band.upper.at(1)


@pytest.mark.parametrize(
    ("target", "share"),
    [
        (CellTarget(item="A", table="factors", row=""), 0.5),
        (CellTarget(item="fit A", table="groups", row=0, column=1), 1 - 10.5 / 20.5),  # The mean is (L + 1) / 2.
    ],
)
def test_an_option_averts_its_share_of_every_draw(target, share):
    uniform = fit(groups=1, fixed=(("0", "40", "1"),))
    study = study_of(fleet(), uniform, decision("fit A"), option(scaling(target, 0.5)))
    interval, averted = evaluate(study).results["fit A"].interval, outcome(study, "option")
    assert averted["reduction"] == approx(share * 0.12 * 20.5)
    assert_agree(averted["reduction_interval"], share * np.array(interval))


def test_an_option_may_avert_every_accident():
    change = scaling(CellTarget(item="A", table="factors", row=""), 0)
    study = study_of(fleet(), fit(groups=1), decision("fit A"), option(change))
    assert outcome(study, "option")["reduction"] == approx(evaluate(study).results["fit A"].curve.pll)
