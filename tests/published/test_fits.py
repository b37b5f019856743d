"""Kaneko, Arima, Yoshida and Yuzui (2015), with values recomputed by a separate implementation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from app.models.criteria.item import CriterionItem
from app.models.fits import profiles
from app.models.fits.profile_analysis import profile_result
from app.risk import derived_borders as borders
from app.risk.curve import Curve
from app.risk.fitting.mixture import Group, Mixture, Sample, log_likelihood
from app.risk.fitting.search import fit
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.paths import PUBLISHED, ROPAX
from tests.support.studies import findings_of

DEATHS = pd.read_csv(ROPAX[0])["Killed"].to_numpy()
RECORDS = Curve.from_outcomes(DEATHS, np.full(69, 1 / 54018))
TYPES = {ship.name: ship for ship in profiles.ship_types() if ship.profile}


def curve_of(name):
    return profile_result(TYPES[name].profile).curve


def test_tail_of_a_known_mixture():
    mixture = Mixture((Group(5, 10, 0.5), Group(0.5, 100, 0.2), Group(0.7, 1000, 0.3)))
    assert mixture.tail([2, 10, 100, 101, 1000]) == approx(
        [0.494382, 0.401653, 0.168538, 0.166958, 1.00534e-4], rel=5e-6
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_ropax_objectives(cli, seed):
    output = cli.json("fit", *ROPAX, "--cap", 6000, "--seed", seed)
    assert output["total"] == 8567 and output["pll"] == approx(RECORDS.pll)
    for fitted, best in zip(output["fits"], [2.03864, 0.39941, 0.27159, 0.14034], strict=True):
        mixture = Mixture(tuple(Group(**group) for group in fitted["groups"]))
        assert fitted["objective"] == approx(np.sum(np.log(mixture.tail(RECORDS.n) * RECORDS.F[0] / RECORDS.F) ** 2))
        assert fitted["objective"] <= best * 1.001


def test_likelihood_with_a_fixed_limit():
    sample = Sample.of(DEATHS)
    mixture = fit(sample, [(None, 2966, None)], 6000, "likelihood", np.random.default_rng(1))
    assert (mixture.groups[0].exponent, log_likelihood(mixture, sample)) == approx((1.184678, -324.8462), rel=2e-5)


@pytest.mark.parametrize("name", TYPES)
def test_type_two_exponents(name):
    row = pd.read_csv(PUBLISHED / "ship_types.csv", index_col=0).loc[name]
    printed = approx([row["y at alpha 1"], row["y at alpha 2"]], abs=0.003)

    def exponents(limit):
        return [borders.type_two_border(curve_of(name), limit, TYPES[name].persons, alpha)[1] for alpha in (1, 2)]

    if name.startswith("Refrigerated"):
        assert exponents(1e-3) != printed and curve_of(name).pll / curve_of(name).frequency == approx(16.3, abs=0.05)
    elif name.startswith("RORO passenger"):
        assert exponents(1e-3) == printed and exponents(1e-4) == approx([-1.519, -3.970], abs=0.003)
        assert curve_of(name).pll / curve_of(name).frequency == approx(214, abs=0.5)
    else:
        assert exponents(TYPES[name].limit) == printed


@pytest.mark.parametrize(
    ("name", "factor", "region"), [("General cargo ship", 2.59, "alarp"), ("RORO passenger ship", 0.315, "intolerable")]
)
def test_type_one_factor(name, factor, region):
    ship = TYPES[name]
    border = CriterionItem(name="I", method="type1", basis=ship.profile.id, persons=ship.persons, risk_upper=ship.limit)
    evaluation = evaluate(Study().adding(ship.profile, border))
    assert (evaluation.verdicts[0].judgement.upper.ratio, evaluation.verdicts[0].judgement.region) == (
        approx(factor, rel=2e-3),
        region,
    )
    assert ("fits.published_doubt" in findings_of(evaluation, ship.profile.id)) == (region == "intolerable")


def test_principle_a():
    assert (
        borders.rising_ranges(curve_of("Chemical tanker"))
        == borders.rising_ranges(curve_of("Oil/product tanker"))
        == []
    )
    assert borders.rising_ranges(curve_of("Bulk/ore carrier")) == [(7, 28)]
    assert [borders.least_steepness(n) for n in (2, 10, 20, 100)] == approx([1.585, 7.092, 14.02, 69.47], rel=4e-4)


def test_ideal_curve():
    assert borders.ideal_curve(RECORDS.F[0], 14 / 69, 1, 2966).at([2, 10, 100]) == approx(
        [1.01818e-3, 7.72256e-4, 4.56489e-4], rel=5e-6
    )
    slopes = [borders.regression(borders.power_law_curve(1, b, 30))[0] for b in (1.01, 1.5, 2, 3)]
    assert slopes == approx([-1.176, -1.482, -1.854, -2.716], abs=1e-3)


def test_lines_through_the_ropax_records():
    assert borders.regression(RECORDS) == approx((-0.5092, -2.6521), abs=1e-4)
    assert borders.tangent(RECORDS, 1) == approx(0.061535, rel=1e-5)
    assert borders.steepest_slope(RECORDS, 1, 0.0102) == approx(-0.733, abs=5e-4)
