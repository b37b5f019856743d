"""Doupkaris (2014) and Sun et al. (2018), with values recomputed by a separate implementation."""

import pandas as pd
import pytest
from pytest import approx

from app.models.criteria.item import CriterionItem, preset
from app.risk.curve import Curve
from app.risk.poisson import poisson_interval
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study
from tests.support.cli import at
from tests.support.paths import EXAMPLES, PUBLISHED, ROPAX


@pytest.mark.parametrize(
    ("options", "accidents", "exposure", "values", "tolerance"),
    [
        ((), 69, 54018, {1: 1.277352e-3, 2: 1.018179e-3, 50: 4.07272e-4, 831: 7.40494e-5, 2966: 1.85123e-5}, 3e-6),
        (("--where", "Casualty_Type=Collision"), 14, 54018, {1: 2.59e-4, 4: 1.30e-4, 43: 1.85e-5}, 4e-3),
        (("--years", "1997-2000"), 17, 10523, {1: 1.62e-3, 40: 7.60e-4, 282: 9.50e-5}, 4e-3),
        (("--years", "2009-2012"), 21, 16168, {1: 1.30e-3, 2966: 6.19e-5}, 4e-3),
    ],
)
def test_ropax_curves(cli, options, accidents, exposure, values, tolerance):
    output = cli.json("fn", *ROPAX, *options)
    assert (output["curve"]["count"][0], output["exposure"]) == (accidents, exposure)
    assert {n: at(output["curve"], n) for n in values} == approx(values, rel=tolerance)


def test_ropax_measures():
    result = next(iter(evaluate(open_study(EXAMPLES / "ropax.keelrisk")).results.values()))
    assert (len(result.curve.n), result.detail.counts().pll) == (41, 8567)
    assert (result.curve.pll, result.curve.sigma) == approx((0.158595, 14.8299), rel=5e-6)
    assert (result.band.lower.F[0], result.band.upper.F[0]) == approx((1.03537e-3, 1.56071e-3), rel=5e-6)


@pytest.mark.parametrize(
    ("count", "exposure", "interval"),
    [(6, 157, (0.0166, 0.0754)), (15, 326, (0.0284, 0.0709)), (6, 513, (0.0051, 0.0231)), (32, 62, (0.376, 0.693))],
)
def test_poisson_intervals(count, exposure, interval):
    assert poisson_interval(count, exposure, 0.9) == approx(interval, rel=4e-3)


@pytest.mark.parametrize(
    ("years", "verdict", "worst", "ratio"),
    [
        ("1997-2012", "alarp", 831, 1.625),
        ("2005-2008", "intolerable", 831, 0.877),
        ("2009-2012", "intolerable", 2966, 0.545),
    ],
)
def test_ropax_verdicts(cli, years, verdict, worst, ratio):
    output = cli.json("fn", *ROPAX, "--years", years, "--criterion", "ropax")
    (judged,) = output["verdicts"]
    assert (output["verdict"], judged["worst_n"], judged["ratio"]) == (verdict, worst, approx(ratio, abs=5e-4))
    assert not any(low <= 988 <= high for low, high in judged["above"])  # The source's text errs here.


@pytest.mark.parametrize(("slope", "f1"), [(1, 0.06887), (2, 0.37150)])
def test_economic_value(slope, f1):
    item = CriterionItem(method="economic", acceptable_pll=0.611, largest_n=4000, slope=slope)
    evaluation = evaluate(Study().adding(item))
    result = evaluation.results[item.id]
    assert (result.criterion.upper.at(1), result.criterion.lower.at(1)) == approx((10 * f1, f1 / 10), rel=1e-4)
    assert slope == 2 or evaluation.pages[item.id].facts[1].value == approx(8.871, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "n", "upper"),
    [
        ("ropax", 100, 1e-3),
        ("cruise", 10, 0.0689),
        ("uk", 50, 2e-4),
        ("canvey", 50, 2e-3),
        ("netherlands", 100, 1e-7),
        ("denmark", 10, 1e-4),
        ("hong-kong", 1000, 1e-6),
        ("hong-kong", 1001, 0),
    ],
)
def test_presets(name, n, upper):
    item = preset(name)
    assert evaluate(Study().adding(item)).results[item.id].criterion.upper.at(n) == approx(upper)


def test_cruise_scenarios():
    rows = pd.read_csv(PUBLISHED / "cruise_scenarios.csv")
    curve = Curve.from_outcomes(rows["Fatalities"], rows["Frequency 1997-2012"])
    assert curve.at([2, 20, 800, 4000]) == approx([1.05e-2, 9.03e-4, 2.08e-4, 4.13e-5], rel=6e-3)
    assert curve.pll == approx(0.6965, abs=1e-4)
