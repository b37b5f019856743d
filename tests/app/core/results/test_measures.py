"""Risk aversion and individual risk, which every kind of curve has."""

import pytest
from pytest import approx

from app.core.items.people import People
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.fits.item import FitItem, ProfileItem
from app.models.flooding.item import FloodingItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.item import RecordsItem, SubsetItem
from app.models.totals.item import TotalItem
from app.models.trees.item import TreeItem
from app.models.typed.item import TypedCurveItem
from tests.support.studies import covers, evaluated, records, scaling_frequencies, sinking, table, tree, typed

CURVES = (
    TypedCurveItem,
    RecordsItem,
    SubsetItem,
    TreeItem,
    FloodingItem,
    TotalItem,
    OptionItem,
    DesignItem,
    ProfileItem,
    FitItem,
)


def of_kind(kind, **settings):
    """Four deaths once in a hundred years, where the kind can give that."""
    base, accidents = typed((4, 0.01)), records([4], 100)
    decision, mixed = DecisionItem(curve=base.id), records([1, 1, 1, 1, 2], 125)
    comparison = ComparisonItem(curve=base.id)
    ones = (("0", "1", "1"),)
    item, *others = {
        TypedCurveItem: [base],
        RecordsItem: [accidents],
        SubsetItem: [SubsetItem(records=accidents.id), accidents],
        TreeItem: [tree(0.01, 4)],
        FloodingItem: [sinking(0.01, 4)],
        TotalItem: [TotalItem(parts=(base.id,)), base],
        OptionItem: [OptionItem(decision=decision.id, changes=(scaling_frequencies(base, 1),)), decision, base],
        DesignItem: [DesignItem(comparison=comparison.id), comparison, base],
        ProfileItem: [ProfileItem(frequency=0.04, parameters=ones)],
        FitItem: [FitItem(records=mixed.id, groups=1, fixed=(("2", "2", "1"),)), mixed],
    }[kind]
    return evaluated(item.changed(**settings), *others)


def pll_and_variance(kind):
    # The fit has F(1) = 5/125, and 1 and 2 deaths in the ratio 1 : 2^-2.
    fit = (0.04 * (0.8 + 2 * 0.2), 0.04 * (0.8 + 4 * 0.2))
    return {ProfileItem: (0.04, 0.04), FitItem: fit}.get(kind, (4 * 0.01, 4**2 * 0.01))


@covers(CURVES, "aversion")
@pytest.mark.parametrize("kind", CURVES)
def test_aversion_adds_so_many_sigmas(kind):
    pll, variance = pll_and_variance(kind)
    assert of_kind(kind, aversion=3).fact("PLL + 3 sigma") == approx(pll + 3 * variance**0.5)


@covers(People, "passengers", "crew")
@pytest.mark.parametrize("kind", CURVES)
def test_pll_is_spread_over_everyone_on_board(kind):
    outcome, (pll, _) = of_kind(kind, people=People(passengers=300, crew=100)), pll_and_variance(kind)
    assert outcome.fact("Individual risk, passengers") == approx(pll / 400)
    assert outcome.fact("Individual risk, crew") == approx(pll / 400)


@covers(People, "passenger_share", "crew_share")
def test_less_time_on_board_is_less_risk():
    outcome = evaluated(typed((4, 0.01), people=People(passengers=300, passenger_share=0.1, crew=100, crew_share=0.5)))
    assert outcome.fact("Individual risk, passengers") == approx(0.04 / 400 * 0.1)
    assert outcome.fact("Individual risk, crew") == approx(0.04 / 400 * 0.5)


def test_groups_that_the_records_keep_apart_have_their_own_risk():
    people = People(passengers=300, passenger_share=0.1, crew=20, crew_share=0.5)
    casualties = table(consequence=[10], passengers=[6], crew=[4])
    outcome = evaluated(RecordsItem(casualties=casualties, exposure=100, people=people))
    assert outcome.fact("Individual risk, passengers") == approx(6 / 100 / 300 * 0.1)
    assert outcome.fact("Individual risk, crew") == approx(4 / 100 / 20 * 0.5)


@covers(People, "new_ship")
@pytest.mark.parametrize(
    ("who", "new_ship", "limit"),
    [("passengers", False, 1e-4), ("passengers", True, 1e-4 / 10), ("crew", False, 1e-3), ("crew", True, 1e-3 / 10)],
)
@pytest.mark.parametrize(("times", "intolerable"), [(0.99, False), (1.01, True)])
def test_a_new_ship_has_a_tenth_of_the_limit(who, new_ship, limit, times, intolerable):
    curve = typed((1, 100 * limit * times), people=People(new_ship=new_ship, **{who: 100}))
    outcome = evaluated(curve)
    risk = outcome.facts[f"Individual risk, {who}"]
    assert risk.value == approx(limit * times)
    assert risk.note.startswith("Intolerable") == intolerable
    assert (outcome["overall_verdict"] == "intolerable") == intolerable


@pytest.mark.parametrize(("risk", "region"), [(0.99e-6, "Negligible"), (1.01e-6, "ALARP")])
def test_individual_risk_is_negligible_below_one_in_a_million(risk, region):
    outcome = evaluated(typed((1, 100 * risk), people=People(crew=100)))
    assert outcome.facts["Individual risk, crew"].note.startswith(region)


@covers(CURVES, "years_left")
@pytest.mark.parametrize("kind", CURVES)
def test_the_loss_of_life_expectancy(kind):
    outcome, (pll, _) = of_kind(kind, people=People(crew=400), years_left=40), pll_and_variance(kind)
    assert outcome.fact("Years of life lost") == approx(40 * pll)
    assert outcome.fact("Loss of life expectancy, crew") == approx(pll / 400 * 40 * 365.25)
