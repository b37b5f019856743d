import pytest
from pytest import approx

from app.core.values.units import Units
from app.models.criteria.item import CriterionItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from tests.support.studies import covers, evaluated, scaling_branch, scaling_frequencies, tree, typed

RISK = typed((10, 0.004))  # Halving it lowers PLL by 0.02.
TWO_YEARS = 1 / 1.1 + 1 / 1.1**2  # The present value of 1 a year, at 10%.


def halving(decided=None, risk=RISK, **settings):
    decision = DecisionItem(curve=risk.id, **(decided or {}))
    return evaluated(
        OptionItem(decision=decision.id, changes=(scaling_frequencies(risk, 0.5),), **settings), decision, risk
    )


def choice(*others, a_excludes=(), b_excludes=(), **settings):
    """Over ten years A averts 0.2 deaths for 1,000, B averts 0.3 for 2,000, and both avert 0.35."""
    decision = DecisionItem(curve=RISK.id, **settings)
    options = [
        OptionItem(
            id=name,
            name=name,
            decision=decision.id,
            changes=(scaling_frequencies(RISK, factor),),
            cost=cost,
            years=10,
            excludes=excludes,
        )
        for name, factor, cost, excludes in (("A", 0.5, 1000, a_excludes), ("B", 0.25, 2000, b_excludes))
    ]
    return evaluated(decision, RISK, *options, *others)


@covers(OptionItem, "cost", "years")
def test_gcaf_is_the_cost_over_the_deaths_averted_in_service():
    outcome = halving(cost=6000, years=15)
    assert [outcome["reduction"], outcome["gcaf"]] == approx([0.02 * 15, 6000 / (0.02 * 15)])


@covers(OptionItem, "upkeep", "benefit")
@covers(DecisionItem, "rate")
@pytest.mark.parametrize(("rate", "annuity"), [(0, 2), (10, TWO_YEARS)])
def test_yearly_sums_are_discounted(rate, annuity):
    outcome = halving({"rate": rate}, cost=6000, upkeep=500, benefit=200, years=2)
    cost, benefit = 6000 + 500 * annuity, 200 * annuity
    assert [outcome["cost"], outcome["benefit"]] == approx([cost, benefit])
    assert [outcome["gcaf"], outcome["ncaf"]] == approx([cost / (0.02 * 2), (cost - benefit) / (0.02 * 2)])


@covers(DecisionItem, "discount_lives")
@pytest.mark.parametrize(("discount_lives", "service"), [(False, 2), (True, TWO_YEARS)])
def test_lives_are_discounted_only_on_request(discount_lives, service):
    outcome = halving({"rate": 10, "discount_lives": discount_lives}, cost=6000, years=2)
    assert [outcome["reduction"], outcome["gcaf"]] == approx([0.02 * service, 6000 / (0.02 * service)])


def test_lives_are_discounted_in_sets_of_options_too():
    service = sum(1.1**-year for year in range(1, 11))
    reductions = choice(rate=10, discount_lives=True).column("Sets that no other beats", "Risk reduction")
    assert reductions == approx([0, 0.02 * service, 0.03 * service, 0.035 * service])


@covers(DecisionItem, "curve")
def test_an_option_is_measured_on_the_chosen_curve():
    other = typed((5, 0.1))
    for curve, fall in ((RISK, 0.04 * 0.5), (other, 0.5 * 0.1)):
        decision = DecisionItem(curve=curve.id)
        changes = scaling_frequencies(RISK, 0.5), scaling_frequencies(other, 0.9)
        outcome = evaluated(OptionItem(decision=decision.id, changes=changes, years=10), decision, RISK, other)
        assert outcome["reduction"] == approx(fall * 10)


@covers(DecisionItem, "threshold", "spill_threshold")
@pytest.mark.parametrize(("consequence", "threshold"), [("fatalities", 5e6), ("tonnes", 8e4)])
def test_the_break_even_cost_follows_the_threshold_for_its_units(consequence, threshold):
    risk = RISK.changed(units=Units(consequence=consequence))
    outcome = halving({"threshold": 5e6, "spill_threshold": 8e4}, risk, cost=1, years=10)
    assert outcome.fact("Break-even cost") == approx(threshold * 0.02 * 10)


# Each step costs more a life: 1,000 / 0.2 to A, 1,000 / 0.1 on to B, and 1,000 / 0.05 on to both.
@pytest.mark.parametrize(("threshold", "chosen"), [(4900, []), (5100, ["A"]), (10_100, ["B"]), (20_100, ["A", "B"])])
def test_the_threshold_decides_how_far_to_go(threshold, chosen):
    assert choice(threshold=threshold)["cost_effective"] == chosen


@covers(DecisionItem, "budget")
@pytest.mark.parametrize(("budget", "chosen"), [(999, []), (1000, ["A"]), (2999, ["B"]), (1000 + 2000, ["A", "B"])])
def test_the_best_set_within_the_budget(budget, chosen):
    assert choice(budget=budget)["within_budget"] == chosen


# F(10) is 0.002 with A, 0.001 with B, and 0.0005 with both.
@covers(DecisionItem, "criterion")
@pytest.mark.parametrize(("limit", "chosen"), [(0.003, ["A"]), (0.0015, ["B"]), (0.0007, ["A", "B"])])
def test_the_chosen_criterion_decides_what_must_be_done(limit, chosen):
    criteria = {anchor: CriterionItem(anchor_n=10, anchor_f=anchor) for anchor in (0.003, 0.0015, 0.0007)}
    assert choice(*criteria.values(), criterion=criteria[limit].id)["cheapest_tolerable"] == chosen


@pytest.mark.parametrize(
    ("a_excludes", "b_excludes", "costs"),
    [
        ((), (), [0, 1000, 2000, 1000 + 2000]),
        (("B",), (), [0, 1000, 2000]),
        ((), ("A",), [0, 1000, 2000]),
        (("B",), ("A",), [0, 1000, 2000]),
    ],
)
def test_either_option_can_exclude_the_other(a_excludes, b_excludes, costs):
    assert choice(a_excludes=a_excludes, b_excludes=b_excludes).column("Sets that no other beats", "Cost") == costs


def test_a_spill_is_averted_in_every_year_of_service():
    fires = tree(0.01, spill="300")
    decision = DecisionItem(curve=fires.id)
    option = OptionItem(decision=decision.id, changes=(scaling_branch(fires, "Fire", 0.25),), cost=9000, years=20)
    outcome, tonnes = evaluated(option, decision, fires), 0.01 * 300 * 0.75 * 20
    assert [outcome.fact("Spill averted"), outcome.fact("Cost a tonne averted")] == approx([tonnes, 9000 / tonnes])


def test_the_spill_of_a_total_is_the_sum_of_its_parts():
    parts = tree(0.01, spill="300"), tree(0.02, spill="50")
    total = TotalItem(parts=[part.id for part in parts])
    decision = DecisionItem(curve=total.id)
    option = OptionItem(decision=decision.id, changes=[scaling_branch(part, "Fire", 0.5) for part in parts], years=1)
    assert evaluated(option, decision, total, *parts).fact("Spill averted") == approx((0.01 * 300 + 0.02 * 50) * 0.5)
