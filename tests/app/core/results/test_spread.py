"""How far the bands reach, and how their inputs are drawn."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.errors import InputError
from app.models.criteria.item import CriterionItem, preset
from app.models.fits.item import FitItem
from app.models.records.item import RecordsItem
from app.models.trees.item import TreeItem
from app.risk.uncertain.propagation import propagate
from app.risk.uncertain.sampling import Sampler
from app.risk.uncertain.values import from_counts
from app.study.evaluation import evaluate
from app.study.study import Study
from app.text import rough
from tests.support.small_studies import event, ship, study_of, total
from tests.support.studies import covers, evaluated, findings_of, table

NONE_SEEN = -math.log(0.05)  # The Poisson limit for no accidents.


def few(**settings):
    return RecordsItem(id="few", name="Few", casualties=table(consequence=[1, 1, 2]), exposure=300, **settings)


def page(study, item_id):
    return evaluate(study).pages[item_id]


def result(study, item_id):
    return evaluate(study).results[item_id]


@covers(RecordsItem, "largest")
@pytest.mark.parametrize(("items", "reach"), [([few()], 10_000), ([few(largest=50)], 50), ([ship(20), few()], 20)])
def test_the_band_runs_to_the_most_on_board(items, reach):
    computed_result = result(Study().adding(*items), "few")
    assert computed_result.band.upper.at([3, reach, reach + 1]).tolist() == approx([NONE_SEEN / 300] * 2 + [0])
    mean, variance = 4 + reach, 6 + reach**2
    assert computed_result.main.interval[1] == approx(
        stats.gamma.ppf(0.95, mean**2 / variance, scale=variance / mean) / 300
    )


def test_accidents_of_one_size_give_the_exact_poisson_interval():
    records = RecordsItem(id="r", casualties=table(consequence=[1] * 6), exposure=157, largest=1)
    assert result(Study().adding(records), "r").main.interval == approx((0.0166, 0.0754), rel=3e-3)


@pytest.mark.parametrize(("largest", "warned"), [(10, False), (11, True)])
def test_it_says_up_to_which_n_the_border_is_shown_to_be_met(largest, warned):
    evaluation = evaluate(Study().adding(few(largest=largest), preset("ropax")))
    (verdict,) = evaluation.verdicts
    assert verdict.shown_up_to == math.floor(0.1 / (NONE_SEEN / 300)) == 10
    assert ("verdict.too_few_records" in findings_of(evaluation, "few")) == warned


def test_a_total_allows_for_the_unseen_accidents_of_its_records():
    study = study_of(few(largest=50), event("A", 0.001, "1"), total("few", "A").changed(samples=40_000))
    assert float(result(study, "total").band.upper.at(50)) == approx(NONE_SEEN / 300, rel=0.03)
    alone = evaluate(study_of(few(largest=50), total("few"))).results
    assert alone["total"].main.interval == approx(alone["few"].main.interval)


def test_a_fits_band_reaches_past_its_limit_and_holds_the_fit():
    records = RecordsItem(casualties=table(consequence=[1, 1, 1, 1, 2, 2, 3, 5, 9, 20, 44]), exposure=100)
    evaluation = evaluate(Study().adding(ship(500), records, FitItem(id="fit", records=records.id)))
    computed_result = evaluation.results["fit"]
    n = np.arange(1, 501)
    assert (computed_result.band.lower.at(n) <= computed_result.curve.at(n)).all() and (
        computed_result.curve.at(n) <= computed_result.band.upper.at(n)
    ).all()
    assert computed_result.curve.at(200) == 0 < computed_result.band.upper.at(200) and "up to N = 500" in " ".join(
        evaluation.pages["fit"].sentences
    )


def test_990_of_1000_is_the_mirror_of_10_of_1000():
    shares = np.array([0.05, 0.95])
    assert from_counts(990, 1000, False).quantile(shares) == approx(
        1 - from_counts(10, 1000, False).quantile(shares[::-1])
    )


def two_rates():
    return study_of(event("A", "a + b", "1"), a="uniform(0, 1)", b="uniform(0, 1)")


@pytest.mark.parametrize(("rank", "ends"), [(1, [0.1, 1.9]), (0, [0.1**0.5, 2 - 0.1**0.5]), (-1, [1, 1])])
def test_a_rank_correlation_moves_the_band(rank, ends):
    study = two_rates().changed(latin=True)
    described = page(study.correlating(*(parameter.id for parameter in study.parameters), rank), "A")
    assert described.data["band"]["pll"] == approx(ends, abs=0.06 if not rank else 0.005)
    assert ("rank correlation" in " ".join(described.sentences)) == bool(rank)


def test_the_draws_have_spearmans_correlation():
    sampler = Sampler(1, pairs=(("a", "b", 0.6), ("b", "c", -0.3)))
    drawn = np.array([sampler.shares(0, key, 20_000) for key in "abc"])
    assert stats.spearmanr(drawn.T).statistic[[0, 1, 0], [1, 2, 2]] == approx([0.6, -0.3, 0], abs=0.02)


def test_correlations_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="contradict"):
        Study().correlating("a", "b", 0.9).correlating("b", "c", 0.9)


def test_a_correlation_that_has_no_effect_is_pointed_out():
    study = study_of(event("A", "a + b", "1"), a="uniform(0, 1)", b="[0, 1]")
    (cause,) = evaluate(study.correlating("a", "b", 0.5)).open_caveats
    assert "has no effect" in cause.finding.message


@covers(Study, "latin")
@pytest.mark.parametrize("seed", range(5))
def test_a_latin_hypercube_has_one_draw_in_each_thousandth(seed):
    study = study_of(event("A", "a", "1"), a="uniform(0, 1)").changed(latin=True, seed=seed)
    assert result(study, "A").interval == approx([0.05, 0.95], abs=0.0011)


def test_no_digit_is_finer_than_the_sampling_error():
    assert [rough(1.857, 0.31), rough(5.934e-4, 2e-5), rough(12_345.0, 700), rough(0.1586)] == [
        "1.9",
        "5.9e-4",
        "12,300",
        "0.16",
    ]


@covers(TreeItem, "fuzzy_n")
@pytest.mark.parametrize(("n", "ends"), [(None, (0.1, 0.3)), (6, (0, 0))])
def test_the_fuzzy_interval_of_a_frequency(n, ends):
    charts = page(study_of(event("A", "tri(0.1, 0.2, 0.3)", "5").changed(fuzzy_n=n)), "A").charts
    line = next(chart for chart in charts if chart.key == "fuzzy_frequency").series[0]
    assert (line.x[0], line.x[-1]) == approx(ends)


@covers(CriterionItem, "national_deaths", "national_product")
def test_r_from_national_figures():
    item = CriterionItem(
        id="c", method="economic", national_deaths=960, national_product=200, revenue=128, largest_n=4000
    )
    assert evaluated(item).fact("Acceptable PLL") == approx(0.6144)
    assert "Clear one" in result(Study().adding(item.changed(death_rate=1)), "c").obstacle.message


@covers(CriterionItem, "classes")
def test_classes_of_accident_are_marked_on_the_diagram():
    study = Study().adding(few(), preset("ropax").changed(classes="Major 10; Very major: 30"))
    marks = {line.name: line.x[0] for line in evaluate(study).diagram_for("few").series if line.colour == "ink"}
    assert marks == {"Major, from N = 10": 10, "Very major, from N = 30": 30}


def test_an_option_on_one_type_leaves_the_unseen_accidents_of_the_others():
    casualties = table(consequence=[1, 2, 0], type=["Fire", "Fire", "Collision"])
    model = result(Study().adding(few(largest=50, factors={"Fire": 0.1}).changed(casualties=casualties)), "few").model
    assert float(propagate(model, 0.1, 40_000, 1).band.upper.at(50)) == approx(NONE_SEEN / 300, rel=0.03)


def test_a_total_says_how_far_its_records_show_the_border_to_be_met():
    study = study_of(few(largest=50), event("A", 1e-6, "1"), total("few", "A"), preset("ropax"))
    evaluation = evaluate(study)
    (verdict,) = evaluation.overall["total"].verdicts
    assert verdict.shown_up_to in (8, 9, 10) and "verdict.too_few_records" in findings_of(evaluation, "total")


def test_a_fit_keeps_its_band_in_a_total_and_stays_below_the_largest_possible_n():
    records = RecordsItem(casualties=table(consequence=[1, 1, 1, 1, 2, 2, 3, 5, 9, 20, 44]), exposure=100, largest=45)
    fit = FitItem(id="fit", records=records.id)
    computed_result = evaluate(
        study_of(records, fit, event("A", 1e-9, "1"), total("fit", "A").changed(samples=20_000))
    ).results
    assert computed_result["total"].main.interval[1] == approx(computed_result["fit"].main.interval[1], rel=0.04)
    assert computed_result["fit"].band.upper.at(46) == 0


def test_an_accident_above_the_largest_possible_n_is_pointed_out():
    assert "above the largest" in " ".join(
        finding.message for finding in result(Study().adding(few(largest=1)), "few").findings
    )
