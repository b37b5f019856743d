import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.models.criteria.item import CriterionItem
from app.risk.derived_borders import type_one_border, type_two_border
from app.risk.fitting.mixture import Group, Mixture, Sample, objective
from app.risk.fitting.search import fit_each
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.paths import ROPAX

groups = st.builds(Group, st.floats(-2, 4), st.integers(2, 500), st.floats(0.1, 1))
mixtures = st.lists(groups, min_size=1, max_size=3).map(lambda groups: Mixture(tuple(groups)).with_shares_rescaled())


@pytest.mark.parametrize("method", ["least-squares", "likelihood"])
@pytest.mark.parametrize(
    "truth", [[(0.7, 1000, 1)], [(2.5, 20, 0.6), (0.4, 300, 0.4)], [(5, 10, 0.5), (0.5, 100, 0.2), (0.7, 1000, 0.3)]]
)
def test_a_large_sample_gives_back_its_mixture(truth, method):
    truth = Mixture(tuple(Group(*group) for group in truth))
    sample = truth.draw(20_000, np.random.default_rng(5))
    fitted = fit_each(sample, len(truth.groups), 2000, method, 1)[-1]
    # Least squares has one term a distinct count, so the few small ones hardly weigh.
    n = [20, 100, truth.largest // 2, *([2, 5] if method == "likelihood" else [])]
    assert (fitted.mean, *fitted.tail(n)) == approx((truth.mean, *truth.tail(n)), rel=0.06)
    assert objective(fitted, sample, method) <= objective(truth, sample, method)


@settings(max_examples=6)
@given(mixtures, st.sampled_from(["least-squares", "likelihood"]))
def test_another_sub_group_never_worsens_the_objective(truth, method):
    sample = truth.draw(60, np.random.default_rng(1))
    actual = [objective(mixture, sample, method) for mixture in fit_each(sample, 3, 1000, method, 1)]
    assert np.all(np.diff(actual) <= 1e-9)


def test_one_sub_group_equals_a_search_of_every_limit():
    sample = Sample.of([1, 1, 1, 2, 2, 3, 5, 9, 14])
    brute = min(
        objective(Mixture((Group(b, limit, 1),)), sample, "least-squares")
        for limit in range(14, 29)
        for b in np.arange(0, 2, 0.01)
    )
    assert brute - 1e-3 < objective(fit_each(sample, 1, 28, "least-squares", 1)[0], sample, "least-squares") <= brute


@given(mixtures, st.floats(20, 3000), st.floats(0.5, 3))
def test_a_border_meets_the_individual_risk_limit(mixture, persons, alpha):
    curve = mixture.curve(1e-4)
    assert type_one_border(curve, 1e-3, persons).pll == approx(1e-3 * persons)
    border = type_two_border(curve, 1e-3, persons, alpha)
    assert border[0].pll == approx(1e-3 * persons) if border else alpha * curve.n[-1] * curve.f[-1] >= 1e-3 * persons


def test_average_individual_risk():
    item = CriterionItem(method="average", yearly=(("2001", "1", "1000"), ("2002", "2", "1000"), ("2003", "9", "1000")))
    criterion = evaluate(Study().adding(item)).results[item.id].criterion
    assert (criterion.upper.at(10), criterion.lower.at(1)) == approx((0.15 * 2e-3 * 8760 / 2080, 1e-3 * 8760 / 2080))


@pytest.mark.parametrize(
    ("deaths", "options", "said"),
    [([1, 2, 9], (), "Too few"), ([3] * 9, (), "all alike"), ([1, 1, 2, 5, 80], ("--cap", 50), "below the worst")],
)
def test_records_that_cannot_be_fitted(cli, tmp_path, deaths, options, said):
    (tmp_path / "few.csv").write_text("Year,Killed\n" + "".join(f"2001,{n}\n" for n in deaths))
    assert said in cli.refusal("fit", tmp_path / "few.csv", *options)


def test_the_bootstrap_does_not_depend_on_the_cores(cli, monkeypatch):
    options = ("fit", *ROPAX, "--groups", 1, "--bootstrap", 12)
    monkeypatch.setattr("app.parallel.cores", lambda: 1)
    alone = cli.json(*options)["fit"]["bootstrap"]
    monkeypatch.setattr("app.parallel.cores", lambda: 2)
    monkeypatch.setattr("app.parallel._WORTH_PROCESSES", 0)
    assert cli.json(*options)["fit"]["bootstrap"] == alone and alone["pll"][0] < 0.16 < alone["pll"][1]
