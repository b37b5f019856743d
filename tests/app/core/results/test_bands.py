"""Levels, draws and seeds. A tolerance on draws is at least six standard errors, so that it holds for any seed."""

from math import log

import pytest
from pytest import approx

from app.models.faults.item import Event, FaultTreeItem
from app.models.fits.item import FitItem
from app.models.flooding.item import FloodingItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import TreeItem
from app.study.evaluator import Evaluator
from app.study.study import Study
from tests.support.studies import covers, evaluated, records, scaling_branch, sinking, tree

UNCERTAIN = (TreeItem, FloodingItem, TotalItem, FaultTreeItem)


def model(kind, value, **settings):
    """Items of which the first has `value` for its result: a PLL of one death at a time, or a top probability."""
    if kind is TotalItem:
        part = tree(value, 1)
        return TotalItem(parts=(part.id,), **settings), part
    if kind is FaultTreeItem:
        rows = Event(label="Top", type="or"), Event(depth=1, label="Pump", value=value)
        return (FaultTreeItem(rows=rows, **settings),)
    return ((tree if kind is TreeItem else sinking)(value, 1, **settings),)


def ends(outcome):
    return outcome["band"]["pll"] if "band" in outcome.data else [outcome["interval"][end] for end in ("low", "high")]


@covers(UNCERTAIN, "alpha")
@pytest.mark.parametrize("kind", UNCERTAIN)
def test_alpha_cuts_a_judged_value(kind):
    outcome = evaluated(*model(kind, "tri(0.1, 0.2, 0.6)", alpha=0.25))
    assert ends(outcome) == approx([0.1 + 0.25 * (0.2 - 0.1), 0.6 - 0.25 * (0.6 - 0.2)])


@pytest.mark.parametrize("kind", UNCERTAIN)
def test_half_of_alpha_lies_in_each_tail_of_a_random_value(kind):
    outcome = evaluated(*model(kind, "uniform(0.2, 0.6)", alpha=0.4, samples=10_000))
    assert ends(outcome) == approx([0.2 + 0.2 * 0.4, 0.6 - 0.2 * 0.4], abs=0.01)


@covers(UNCERTAIN, "samples")
@pytest.mark.parametrize("kind", UNCERTAIN)
def test_a_single_draw_has_no_spread_and_many_find_the_quantiles(kind):
    low, high = ends(evaluated(*model(kind, "uniform(0.2, 0.6)", samples=1)))
    assert 0.2 <= low == high <= 0.6
    many = evaluated(*model(kind, "uniform(0.2, 0.6)", samples=10_000))
    assert ends(many) == approx([0.2 + 0.05 * 0.4, 0.6 - 0.05 * 0.4], abs=0.006)


@pytest.mark.parametrize("kind", [TreeItem, FloodingItem, TotalItem])
def test_without_draws_a_random_value_is_its_mean(kind):
    assert ends(evaluated(*model(kind, "uniform(0.2, 0.6)", samples=0))) == approx([0.4, 0.4])


def test_the_mean_of_a_gamma_is_its_shape_over_its_rate():
    assert evaluated(tree("gamma(2, 50)", 1))["pll"] == approx(2 / 50)


# A gamma of shape 1 is exponential: its quantile p is -ln(1 - p) / rate.
EXPONENTIAL = [-log(0.95) / 50, -log(0.05) / 50]


def test_a_gamma_is_drawn_by_its_rate():
    assert ends(evaluated(tree("gamma(1, 50)", 1, samples=40_000))) == approx(EXPONENTIAL, rel=0.15)


def test_the_quantiles_of_a_gamma_follow_its_rate():
    outcome = evaluated(tree("gamma(1, 50)", 1))
    assert [outcome.column("What drives the result", f"Its {end} end")[0] for end in ("low", "high")] == approx(
        EXPONENTIAL
    )


def test_the_interval_of_an_option_follows_the_rate_of_a_gamma():
    fires = tree("gamma(1, 50)", 1)
    decision = DecisionItem(curve=fires.id)
    option = OptionItem(decision=decision.id, changes=(scaling_branch(fires, "Fire", 0.5),), years=10)
    assert evaluated(option, decision, fires)["reduction_interval"][1] == approx(EXPONENTIAL[1] * 0.5 * 10, rel=0.35)


def assert_follows_the_seed(items, read):
    """An evaluator that has seen one seed gives for another just what a new evaluator does."""
    kept = Evaluator()
    first, second, first_again = (read(evaluated(*items, seed=seed, evaluator=kept)) for seed in (1, 2, 1))
    assert second != first
    assert second == read(evaluated(*items, seed=2))
    assert first_again == first


@covers(Study, "seed")
@pytest.mark.parametrize("kind", UNCERTAIN)
def test_a_new_seed_gives_a_new_band(kind):
    assert_follows_the_seed(model(kind, "uniform(0.2, 0.6)"), ends)


@pytest.mark.parametrize("seed", [0, 7, 2**52])
def test_any_seed_finds_the_same_quantiles(seed):
    outcome = evaluated(tree("uniform(0.2, 0.6)", 1, samples=10_000), seed=seed)
    assert ends(outcome) == approx([0.2 + 0.05 * 0.4, 0.6 - 0.05 * 0.4], abs=0.006)


@pytest.mark.parametrize("kind", [FloodingItem, TotalItem])
def test_a_new_seed_gives_a_new_band_where_that_is_long_work(kind):
    items, kept = model(kind, "uniform(0.2, 0.6)", samples=30_000), Evaluator()
    assert not evaluated(*items, seed=1, evaluator=kept).waits
    assert evaluated(*items, seed=2, evaluator=kept, long_work=False).waits
    assert_follows_the_seed(items, ends)


def test_a_new_seed_gives_a_new_bootstrap():
    # With every parameter held the fit is the same for any seed, so that only the seed tells the bootstraps apart.
    accidents = records([1, 2] * 200 + [1] * 12)
    fit = FitItem(records=accidents.id, groups=1, fixed=(("0", "2", "1"),), resamples=30)
    assert_follows_the_seed((fit, accidents), lambda outcome: outcome["bootstrap"])
