from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import Change
from app.models.criteria.item import preset
from app.models.options.item import DecisionItem, OptionItem
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.inputs import of_item
from app.study.storage import open_study
from app.study.study import Study
from tests.support.paths import EXAMPLES
from tests.support.studies import value_of_row


def tree(frequency="0.012", events=1, deaths="2"):
    rows = [
        (
            Branch(label=f"E{i}", value=frequency),
            Branch(depth=1, label="Bad", value="0.5", fatalities=deaths),
            Branch(depth=1, label="Fine", value="0.5", fatalities="0"),
        )
        for i in range(events)
    ]
    return TreeItem(name="Tree", rows=sum(rows, ()))


def decided(model, *options, **settings):
    """Each option is a row of the tree, a factor, and its other fields."""
    criterion = preset("ropax")
    decision = DecisionItem(name="Decision", curve=model.id, criterion=criterion.id, **settings)
    made = [
        OptionItem(
            name=f"O{i}",
            decision=decision.id,
            changes=(Change(target=value_of_row(model, model.rows[row].id), value=str(factor)),),
            **fields,
        )
        for i, (row, factor, fields) in enumerate(options)
    ]
    pages = evaluate(Study().adding(model, criterion, decision, *made)).kind_pages
    return pages[decision.id], [pages[option.id] for option in made]


def test_the_worked_figures():
    _, (option,) = decided(tree(), (1, 0.5, {"cost": 250_000, "upkeep": 10_000, "benefit": 15_000}))
    assert [option.data[key] for key in ("cost", "benefit", "gcaf", "ncaf")] == approx(
        [390_939, 211_409, 2_606_263, 1_196_869], abs=0.5
    )


@pytest.mark.parametrize(("factor", "said"), [(1, "does not lower"), (1.5, "raises")])
def test_an_option_that_does_not_help_has_no_gcaf(factor, said):
    decision, (option,) = decided(tree(), (1, factor, {"cost": 1}))
    assert option.data["gcaf"] is None and said in option.sentences[0] and decision.data["cost_effective"] == []


def test_a_negative_ncaf_pays_for_itself():
    _, (option,) = decided(tree(), (1, 0.5, {"cost": 1, "benefit": 1e4}))
    assert option.data["ncaf"] < 0 and "pays for itself" in option.sentences[1]


def test_two_options_on_one_branch_give_less_than_their_sum():
    decision, options = decided(tree(), (1, 0.5, {"cost": 1}), (1, 0.5, {"cost": 2, "years": 10}))
    assert decision.tables[1].columns[1].values[-1] == approx(0.009 * 10 + 0.006 * 15)
    assert sum(option.data["reduction"] for option in options) == approx(0.006 * 35)


def test_the_best_sets_equal_brute_force():
    rng = np.random.default_rng(2)
    events, factors, costs = rng.integers(3, size=8), rng.uniform(0.3, 0.9, 8), rng.uniform(1e5, 2e6, 8)
    decision, _ = decided(
        tree("0.0016", 3, "100"),
        *((3 * e + 1, f, {"cost": c}) for e, f, c in zip(events, factors, costs, strict=True)),
        budget=3e6,
    )
    sets = [list(chosen) for size in range(9) for chosen in combinations(range(8), size)]

    def pll(chosen):
        return sum(0.08 * np.prod([factors[i] for i in chosen if events[i] == event]) for event in range(3))

    expected = {
        "within_budget": min((chosen for chosen in sets if costs[chosen].sum() <= 3e6), key=pll),
        "cheapest_tolerable": min(
            (chosen for chosen in sets if pll(chosen) <= 0.1), key=lambda chosen: costs[chosen].sum()
        ),
        "cost_effective": min(sets, key=lambda chosen: costs[chosen].sum() + 3e6 * 25 * pll(chosen)),
    }
    assert decision.data == {"verdict": "intolerable", "deciding_criterion": "SAFEDOR RoPax", "sets_exact": True} | {
        key: [f"O{i}" for i in chosen] for key, chosen in expected.items()
    }


def test_the_same_draws_are_used_before_and_after():
    _, (option,) = decided(tree("uniform(0.01, 0.03)"), (0, 0.9, {"cost": 1}))
    assert option.data["reduction_interval"] == approx([0.011 * 2.5, 0.029 * 2.5], rel=0.03)


def test_a_deleted_input_is_reported():
    model = tree()
    decision = DecisionItem(name="D", curve=model.id)
    option = OptionItem(name="O", decision=decision.id, changes=(Change(target=value_of_row(model, "gone")),))
    assert (
        "no longer has this input"
        in evaluate(Study().adding(model, decision, option)).results[option.id].obstacle.message
    )


@pytest.mark.parametrize(
    ("example", "model", "curve", "label", "factor"),
    [
        ("whole-ship", "Collision", "Whole ship", "Evacuation time", "0.5"),
        ("whole-ship", "Collision", "Whole ship", "s deepest of Two zones midships", "1.1"),
        ("whole-ship", "Foundering, records", "Whole ship", "Frequency of Foundered", "0.5"),
        ("drift-grounding", "Loss of propulsion", "Drift grounding", "Port engine", "0.5"),
        ("drift-grounding", "Loss of propulsion", "Drift grounding", "Blackout", "0.5"),
        ("ropax-fit", "Fit", "Fit", "Limit L of sub-group 1", "0.25"),
        ("cruise-scenarios", "Contact", "Contact", "All frequencies", "0.5"),
    ],
)
def test_every_kind_of_model_takes_an_option(example, model, curve, label, factor):
    study = open_study(EXAMPLES / f"{example}.keelrisk")
    named = {item.name: item for item in study.items}
    inputs = of_item(named[model], evaluate(study).results[named[model].id])
    target = next(offered.target for offered in inputs if offered.label.startswith(label))
    decision = DecisionItem(name="D", curve=named[curve].id)
    option = OptionItem(name="O", decision=decision.id, changes=(Change(target=target, value=factor),))
    assert evaluate(study.adding(decision, option)).pages[option.id].data["reduction"] > 0
