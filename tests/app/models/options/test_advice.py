"""The criterion's borders are F = 0.1 / N and a hundredth of that. A life is worth 3 million."""

import random

import pytest

from app.core.items.people import People
from app.models.criteria.item import CriterionItem
from tests.support.random_studies import computed, data
from tests.support.small_studies import (
    decision,
    event,
    option,
    outcome,
    said,
    scaling,
    setting,
    setting_to,
    study_of,
    total,
)


def ship(frequency, *options, criterion=True, first_n=None, people=None, **settings):
    criteria = [CriterionItem(name="criterion", first_n=first_n)] if criterion else []
    leak = event("Leak", "f", 5, people=people or People())
    return study_of(leak, *criteria, decision("Leak", **settings), *options, f=frequency)


@pytest.mark.parametrize(
    ("settings", "reason"), [({"criterion": False}, "no criterion"), ({"first_n": 10}, "start at N = 10")]
)
def test_with_no_verdict_the_advice_says_why_and_does_not_call_the_risk_negligible(settings, reason):
    result = outcome(ship(1e-6, option(scaling("f", 0.5)), **settings), "decision")
    assert result["verdict"] is None
    assert reason in said(result)
    assert "no measure is needed" not in said(result)


def test_an_intolerable_individual_risk_needs_no_verdict_on_the_curve():
    """Each of the 10 crew has 2e-3, and 8e-4 with the option."""
    study = ship(4e-3, option(scaling("f", 0.4), cost=1e9), first_n=10, people=People(crew=10))
    result = outcome(study, "decision")
    assert (result["verdict"], result["cheapest_tolerable"]) == ("intolerable", ["option"])


def test_a_negligible_risk_gets_no_advice_to_adopt_anything():
    result = outcome(ship(1e-4, option(scaling("f", 0.5), cost=1), budget=10), "decision")
    assert said(result) == "The risk of “Leak” is negligible: no measure is needed."


def test_a_negligible_curve_with_an_individual_risk_in_the_alarp_region_still_gets_advice():
    result = outcome(ship(1e-4, option(scaling("f", 0.5), cost=1), people=People(crew=10)), "decision")
    assert (result["verdict"], result["cost_effective"]) == ("alarp", ["option"])
    assert "no measure is needed" not in said(result)


def test_an_option_that_saves_lives_but_makes_the_curve_intolerable_is_not_advised():
    """The PLL falls from 0.18 to 0.15, but 0.15 at one N is above the border."""
    models = event("Small", "small", 1), event("Large", "large", 100), total("Small", "Large"), CriterionItem()
    trade = option(setting_to("small", 0), setting_to("large", 1.5e-3))
    result = outcome(study_of(*models, decision("total"), trade, small=0.09, large=9e-4), "decision")
    assert (result["verdict"], result["cost_effective"]) == ("alarp", [])
    assert "would make the risk intolerable" in said(result)


def test_an_intolerable_individual_risk_is_not_cured_by_losing_sight_of_it():
    """Each of the 10 crew has 4e-3. A hundredth less time on board in one part cannot bring that to 1e-3."""
    parts = [event(name, 4e-3, 5, people=People(crew=10)) for name in ("Leak", "Fire")]
    leave = option(scaling(setting("Leak", "people.crew_share"), 0.99))
    result = outcome(study_of(*parts, total("Leak", "Fire"), CriterionItem(), decision("total"), leave), "decision")
    assert (result["verdict"], result["cheapest_tolerable"]) == ("intolerable", None)


@pytest.mark.parametrize("seed", range(40))
def test_the_advice_equals_brute_force_and_never_contradicts_itself(seed):
    chance = random.Random(seed)
    frequency, first_n = 10 ** chance.uniform(-4.2, -0.8), chance.choice([None, None, None, 10])
    factors = {name: chance.choice([0.2, 0.5, 0.9, 1.5]) for name in "ABC"}
    costs = {name: frequency * 10 ** chance.uniform(5.5, 7.5) for name in factors}
    options = [option(scaling("f", factors[name]), name=name, cost=costs[name]) for name in factors]
    budget = chance.choice([None, costs["A"] * 1.01])
    result = data(computed(ship(frequency, *options, first_n=first_n, budget=budget)), "decision")

    pll, cost = {"": 5 * frequency}, {"": 0}
    for name in factors:
        pll |= {chosen + name: value * factors[name] for chosen, value in pll.items()}
        cost |= {chosen + name: value + costs[name] for chosen, value in cost.items()}
    tolerable = [chosen for chosen in pll if first_n or pll[chosen] <= 0.1]
    best = min(tolerable or pll, key=lambda chosen: 3e6 * pll[chosen] + cost[chosen])
    verdict = None if first_n else "intolerable" if pll[""] > 0.1 else "alarp" if pll[""] > 1e-3 else "negligible"
    text = said(result)
    assert result["verdict"] == verdict
    assert ("no measure is needed" in text) == (verdict == "negligible")
    assert ("whatever the cost" in text) == (verdict == "intolerable")
    assert text.lower().count("adopt") <= (verdict != "negligible")
    if verdict == "intolerable":
        cheapest = min(tolerable, key=cost.get, default=None)
        assert result["cheapest_tolerable"] == (cheapest and list(cheapest))
        assert ("further measures are needed" in text) == (not tolerable)
        assert ("go further: adopt" in text) == bool(tolerable and best != cheapest)
    elif verdict != "negligible":
        assert result["cost_effective"] == list(best)
        assert ("Adopt" in text, "No option is" in text) == (bool(best), not best)
