"""The sets that are found by groups, against those from running every set as a whole."""

import random
from itertools import combinations, product

import numpy as np
import pytest

from app.core.items.changes import Change, ParameterTarget, SettingTarget
from app.core.items.people import People
from app.models.criteria.item import CriterionItem
from app.models.options import decision_analysis
from app.models.options import set_search as search
from app.models.options.groups import OptionGroup
from app.models.options.item import DecisionItem, OptionItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.risk.knapsack import best_choice, unbeaten_choices
from app.study.evaluator import Evaluator
from app.study.study import Study
from tests.support.random_studies import (
    column,
    computed,
    data,
    parameters,
    random_study,
    seeds,
    with_values,
    without,
    without_bands,
)
from tests.support.studies import scaling_branch, scaling_frequencies, tree, typed

CHOSEN = ("cost_effective", "cheapest_tolerable", "within_budget")


def by_both_ways(study, monkeypatch):
    def figures():
        evaluation = computed(study)
        result, page = data(evaluation, "decision"), evaluation.pages["decision"]
        tables = ("Efficient frontier", "Sets that no other beats")
        said = [column(page, title, heading) for title in tables for heading in ("Set", "Verdict")]
        amounts = [value for title in tables for value in column(page, title, "Risk reduction")]
        return ({key: result.get(key) for key in CHOSEN}, said, page.sentences), amounts

    with monkeypatch.context() as patch:
        patch.setattr(search, "_ALL_JUDGED", 0)
        grouped = figures()
    with monkeypatch.context() as patch:
        patch.setattr(search, "_ALL_JUDGED", 2**20)
        patch.setattr(
            decision_analysis,
            "groups_of",
            lambda options, apart, changer, elsewhere, context: [OptionGroup(tuple(options), changer, elsewhere)],
        )
        whole = figures()
    assert grouped[0] == whole[0]
    assert grouped[1] == pytest.approx(whole[1], rel=1e-9, abs=1e-18)
    return grouped[0][0]


def fork_tree(name, frequency, chance, few, many):
    rows = [
        Branch(label="Fire", value=frequency),
        Branch(depth=1, label="Spreads", value=chance, fatalities=str(many)),
        Branch(depth=1, label="Stays", value="rest", crew=str(few)),
    ]
    return TreeItem(id=name, name=name, rows=tuple(rows), samples=0)


@pytest.mark.parametrize("seed", seeds(16))
def test_groups_give_the_advice_of_running_every_set(seed, monkeypatch):
    """Some risks are intolerable, by the curve or for the crew. Options differ in life, and some do harm."""
    chance = random.Random(seed)
    level = chance.choice([2e-4, 1e-3, 2e-3])
    trees = [
        fork_tree(
            name,
            repr(level * chance.uniform(0.5, 2)),
            chance.choice(["p", "0.3", "0.2"]),
            chance.randint(1, 9),
            chance.randint(20, 90),
        )
        for name in "ABC"
    ]
    aims = [scaling_branch(model, label, 1).target for model in trees for label in ("Fire", "Fire", "Spreads")]
    options = [
        OptionItem(
            id=f"o{number}",
            name=f"o{number}",
            decision="decision",
            changes=(
                Change(target=chance.choice(aims), value=repr(chance.choice([chance.uniform(0.2, 0.9)] * 5 + [1.3]))),
            ),
            cost=chance.uniform(1e4, 1e6),
            benefit=chance.choice([0, 0, chance.uniform(0, 5e4)]),
            years=chance.choice([None, None, None, 10]),
            excludes=("o0",) if number and chance.random() < 0.1 else (),
        )
        for number in range(7)
    ]
    study = Study(parameters=parameters(p="0.25")).adding(
        ShipItem(people=People(crew=chance.choice([8, 40]), passengers=100, crew_share=0.5, passenger_share=0.05)),
        *trees,
        TotalItem(id="total", parts=("A", "B", "C"), samples=0),
        CriterionItem(name="criterion"),
        DecisionItem(id="decision", curve="total", budget=chance.choice([None, 1e6, 2e6]), switching=0),
        *options,
    )
    by_both_ways(study, monkeypatch)


@pytest.mark.parametrize("seed", seeds(3))
def test_groups_hold_for_every_kind_of_model_and_change(seed, monkeypatch):
    sample, chance = random_study(seed, own_uncertainty=False), random.Random(seed)
    study = without_bands(without(sample.study, "option", "sensitivity", "design", "comparison"))
    study = with_values(study, sample.at_points("random", "judged"))
    changes = [change for change in sample.changes if seed == 0 or "people" not in getattr(change.target, "path", "")]
    options = [
        OptionItem(name=f"o{number}", decision="decision", changes=(change,), cost=chance.uniform(1e2, 1e6))
        for number, change in enumerate(chance.sample(changes, 6))
    ]
    by_both_ways(study.adding(*options), monkeypatch)


def halving(curves, each, **settings):
    chance = random.Random(1)
    options = [
        OptionItem(
            name=f"{curve.name}{number}",
            decision="decision",
            changes=(scaling_branch(curve, "Fire", round(chance.uniform(0.6, 0.95), 3)),),
            cost=round(chance.uniform(2e4, 3e5)),
        )
        for curve in curves
        for number in range(each)
    ]
    total = TotalItem(id="total", parts=[curve.id for curve in curves])
    return options, Study().adding(*curves, total, DecisionItem(id="decision", curve="total", **settings), *options)


def best_by_hand(options, pll):
    def worth(chosen):
        left = np.prod([float(option.changes[0].value) for option in chosen])
        return 3e6 * 25 * pll * (1 - left) - sum(option.cost for option in chosen)

    return max((chosen for size in range(len(options) + 1) for chosen in combinations(options, size)), key=worth)


def test_thirty_options_in_independent_groups_are_exact():
    options, study = halving([tree(0.002, name=name) for name in "ABCDEF"], 5, switching=0)
    result = data(computed(study), "decision")
    expected = [option.name for start in range(0, 30, 5) for option in best_by_hand(options[start : start + 5], 0.02)]
    assert result["cost_effective"] == expected and 6 < len(expected) < 30
    assert result["sets_exact"] and not result["warnings"]


def test_a_large_group_is_searched_and_says_so():
    options, study = halving([tree(0.002, name="A")], 15, switching=0)
    result = data(computed(study), "decision")
    assert result["cost_effective"] == [option.name for option in best_by_hand(options, 0.02)]
    assert not result["sets_exact"] and "a better set that may exist" in result["description"]["sentences"][-1]


def test_options_that_meet_in_a_parameter_or_change_the_persons_are_run_together(monkeypatch):
    first, second = tree("f", name="A"), tree(0.002, "50%", name="B")
    ship = ShipItem(id="ship", people=People(crew=20))
    _, study = halving([first, second], 2, switching=0)
    changes = [
        Change(target=ParameterTarget(parameter="g"), value="0.1"),
        scaling_branch(second, "Fire", "g").changed(how="set"),
        Change(target=SettingTarget(item="ship", path="people.crew"), value="0.5"),
    ]
    more = [
        OptionItem(name=f"m{place}", decision="decision", changes=(change,), cost=1e4)
        for place, change in enumerate(changes)
    ]
    study = study.changed(parameters=parameters(f="0.002", g="0.001")).adding(ship)
    assert "m0" in by_both_ways(study.adding(*more[:2]), monkeypatch)["cost_effective"]
    by_both_ways(study.adding(*more), monkeypatch)


@pytest.mark.parametrize("seed", seeds(10))
def test_the_choice_from_groups_agrees_with_trying_all(seed):
    chance = np.random.default_rng(seed)
    gains, costs, loads = chance.normal(size=(4, 5)), chance.random((4, 5)), chance.normal(size=(4, 5, 6))
    every, groups, room = np.array(list(product(range(5), repeat=4))), np.arange(4), np.full(6, chance.uniform(-2, 1))
    gain, cost = gains[groups, every].sum(axis=1), costs[groups, every].sum(axis=1)
    fits = (loads[groups, every].sum(axis=1) <= room).all(axis=1)
    expected = every[fits][gain[fits].argmax()].tolist() if fits.any() else None
    assert best_choice(list(gains), list(loads), room) == expected
    unbeaten = [row for row in range(len(every)) if not ((cost < cost[row]) & (gain >= gain[row])).any()]
    assert sorted(unbeaten_choices(list(costs), list(gains)).tolist()) == every[unbeaten].tolist()


def halved_curves(curves, options, **settings):
    """Each option scales the curve of its place. The upper border is 0.1/N."""
    parts = [typed(row, id=f"curve {place}", name=f"curve {place}") for place, row in enumerate(curves)]
    return Study().adding(
        *parts,
        TotalItem(id="total", parts=[part.id for part in parts], samples=0),
        CriterionItem(anchor_n=10, anchor_f=0.01),
        DecisionItem(id="decision", curve="total", switching=0, **settings),
        *(
            OptionItem(name=name, decision="decision", changes=[scaling_frequencies(parts[place], factor)], **fields)
            for name, (place, factor, fields) in zip("ABCDEFGH", options, strict=False)
        ),
    )


def test_a_new_budget_is_searched_anew():
    costs = [5e6, 6e6, *(1e5 * number for number in range(1, 7))]
    options = [(place, 0.5, {"cost": cost}) for place, cost in enumerate(costs)]
    study, evaluator = halved_curves([(100, 5.5e-4)] * 2 + [(8, 1.9e-3)] * 6, options), Evaluator()
    computed(study, evaluator)
    study = study.replacing(study.find("decision").changed(budget=5.3e6))
    assert data(computed(study, evaluator), "decision")["within_budget"] == ["A", "C", "D"]


@pytest.mark.parametrize(("budget", "chosen", "is_short"), [(1e5, ["A"], True), (1.5e5, ["B"], False)])
def test_within_a_budget_staying_tolerable_comes_before_a_lower_pll(budget, chosen, is_short):
    # A averts 0.055 x 6 lives, and B only 0.011 x 25. But once A has gone, 1.1e-3 is above the border again.
    options = [(0, 0.5, {"cost": 1e5, "years": 6}), (0, 0.9, {"cost": 1.5e5, "years": 25})]
    result = data(computed(halved_curves([(100, 1.1e-3), (1, 1e-6)], options, budget=budget)), "decision")
    assert result["within_budget"] == chosen
    assert ("tolerable for only 6 of the 25 years" in " ".join(result["description"]["sentences"])) == is_short
