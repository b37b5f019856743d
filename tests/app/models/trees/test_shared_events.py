"""A branch that is also an event of a fault tree on its path. A blackout or a failed pump leaves no water."""

import json
import random

import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import Change
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.models.trees.shared_events import separating
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.report import report_pages
from app.study.answers import answering
from app.study.evaluation import evaluate
from app.study.storage import parse_study, save_study
from app.study.study import Study
from tests.support import faults, networks
from tests.support.libreoffice import assert_formulas_agree
from tests.support.random_studies import computed, data
from tests.support.studies import evaluated, scaling_branch, value_of_row

ONE_EVENT, INDEPENDENT = 0.05 * (0.02 * 200 + 0.98 * 0.002 * 10), 0.05 * 0.02196 * (0.02 * 200 + 0.98 * 10)
CAVEAT, QUESTION = "trees.namesake", "trees.same_event"


def pumps(blackout="0.02", *more):
    return faults.tree("No water|or", f" Blackout||{blackout}", " Pump||0.002", *more, name="Pumps", id="pumps")


def water(depth, deaths):
    dry = Branch(depth=depth, label="Dry", link="pumps", fatalities=str(deaths))
    return dry, Branch(depth=depth, label="Out", value="rest", fatalities="0")


def fire(value="0.02", other="rest", label="Blackout", **settings):
    blackout, power = Branch(depth=1, label=label, value=value), Branch(depth=1, label="Power", value=other)
    rows = Branch(label="Fire", value="0.05"), blackout, *water(2, 200), power, *water(2, 10)
    return TreeItem(id="fire", name="Fire", rows=rows, **settings)


def pll_and_caveats(study):
    evaluation = computed(study)
    return evaluation.results["fire"].curve.pll, [cause.finding.key for cause in evaluation.open_caveats]


@pytest.mark.parametrize("tree", [fire(), fire("2%", "0.98"), fire(label="blackout: yes")])
def test_the_same_label_and_value_are_one_event_whichever_is_added_first(tree):
    for items in ((pumps(), tree), (tree, pumps())):
        assert pll_and_caveats(Study().adding(*items)) == (approx(ONE_EVENT), [])


def answered(study, label="Join them"):
    question = evaluate(study).results["fire"].obstacle
    assert question.key == QUESTION
    return answering(study, "fire", question.place, next(each for each in question.answers if each.label == label))


def test_another_value_gives_no_result_until_the_user_has_decided():
    study, apart = Study().adding(pumps(), fire("0.03")), approx(0.05 * 0.02196 * (0.03 * 200 + 0.97 * 10))
    assert pll_and_caveats(answered(study, "Keep separate")) == (apart, [])
    assert pll_and_caveats(answered(study)) == (approx(ONE_EVENT), [])


def test_the_question_says_which_value_a_joined_branch_takes():
    (cause,) = (cause for cause in evaluate(Study().adding(pumps(), fire("0.03"))).causes if cause.finding.is_error)
    assert "The branch then takes the value 0.02." in cause.finding.remedy


def test_separated_twins_stay_apart_through_later_edits():
    study = Study().adding(pumps(), fire())
    study = study.changed(items=separating(study.contents, study.find("fire"), [1]).items)
    assert pll_and_caveats(study.replacing(study.find("fire").changed(samples=5))) == (approx(INDEPENDENT), [])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("branch_first", [True, False])
def test_every_sequence_is_as_likely_as_by_brute_force(seed, branch_first):
    rng = random.Random(seed)
    values = {name: round(rng.uniform(0.05, 0.9), 2) for name in faults.NAMES}
    lines, top = faults.random_tree(rng, values)
    name = rng.choice(sorted({line.split("|")[0].strip() for line in lines} & set(values)))
    forks = [{"label": name, "value": str(values[name])}, {"label": "Fails", "link": "pumps"}][
        :: 1 if branch_first else -1
    ]
    rows, expected = [Branch(label="Fire", value="1")], []
    for first in (True, False):
        rows.append(Branch(depth=1, **forks[0] if first else {"value": "rest"}))
        for second in (True, False):
            rows.append(Branch(depth=2, fatalities="1", **forks[1] if second else {"value": "rest"}))
            wanted = (first, second)[:: 1 if branch_first else -1]
            expected.append(faults.chance({state: (name in state, top[state]) == wanted for state in top}, values))
    study = Study().adding(faults.tree(*lines, id="pumps"), TreeItem(id="fire", rows=tuple(rows)))
    frequencies = computed(study).results["fire"].detail.points.frequencies
    assert [frequencies[row] for row in (2, 3, 5, 6)] == approx(expected)


def test_a_member_of_a_common_cause_group_tells_of_the_other_member():
    both = faults.tree("Dry|and", " Blackout||0.02|G", " Other||0.02|G", id="pumps", groups=(("G", "0.5"),))
    # Each fails alone with 0.01, and both together with 0.01.
    assert evaluated(fire(), both)["pll"] == approx(0.05 * 200 * (0.01 + 0.99 * 0.01**2))


def test_the_band_follows_the_one_event():
    def pll(blackout):
        return 0.05 * (blackout * 200 + (1 - blackout) * 0.02)

    for text, ends in (("[0.01, 0.03]", [0.01, 0.03]), ("uniform(0.01, 0.03)", [0.011, 0.029])):
        outcome = evaluated(fire(text, samples=4000), pumps(text))
        assert outcome["band"]["pll"] == approx(pll(np.array(ends)), rel=0.02)


def with_option(tree, label):
    option = OptionItem(id="option", decision="decision", cost="1000", changes=(scaling_branch(tree, label, 0.5),))
    return Study(items=(pumps(), tree, DecisionItem(id="decision", name="Decision", curve="fire"), option))


def as_format_2(study, tmp_path):
    save_study(study, tmp_path / "study.keelrisk")
    document = json.loads((tmp_path / "study.keelrisk").read_bytes()) | {"version": 2}
    return parse_study(json.dumps(document).encode(), "study")


def test_an_older_study_opens_joined_and_its_option_follows_into_the_live_workbook(tmp_path):
    study = as_format_2(with_option(fire(), "Blackout"), tmp_path)
    evaluation = computed(study)
    assert "“Blackout”" in study.upgrade_notes[-1]
    assert [data(evaluation, key)["pll"] for key in ("fire", "option")] == approx([ONE_EVENT, 0.05 * (2 + 0.99 * 0.02)])
    calculation = Calculation(evaluation, lambda *_: None)
    assert not calculation.given_up and "fire" in calculation.standing.trees
    assert_formulas_agree(report_pages(evaluation), tmp_path)


def test_an_option_on_the_other_branch_leaves_the_decision_to_the_user(tmp_path):
    pll, caveats = pll_and_caveats(as_format_2(with_option(fire(), "Power"), tmp_path))
    assert pll == approx(INDEPENDENT) and CAVEAT in caveats


def test_a_namesake_on_another_path_is_left_alone():
    storm = Branch(label="Storm", value="1"), Branch(depth=1, label="Blackout", value="0.02", fatalities="1")
    rows = Branch(label="Fire", value="0.05"), *water(1, 10), *storm, Branch(depth=1, value="rest", fatalities="0")
    study = Study().adding(pumps(), TreeItem(id="fire", rows=rows))
    assert study.find("fire").rows == rows and pll_and_caveats(study)[1] == []


def starts(frequency="0.1", **settings):
    rows = Branch(label="Blackout", value=frequency), *water(1, 200), Branch(label="Fire", value="0.05"), *water(1, 10)
    return TreeItem(id="fire", name="Starts", rows=rows, **settings)


def three(value="0.03", **settings):
    rows = *fire(value).rows, Branch(depth=1, label="Dim", value="0.1"), *water(2, 50)
    return TreeItem(id="fire", name="Fire", rows=rows, **settings)


def pll_of_starts(blackout=0.02, pump=0.002, branch=0.1):
    return branch * 200 + 0.05 * 10 * (blackout + pump - blackout * pump)


def pll_of_three(blackout=0.02, pump=0.002, branch=0.03):
    return 0.05 * (branch * 200 + pump * (0.1 * 50 + (0.9 - branch) * 10))


KEEPING_THEIR_VALUES = pytest.mark.parametrize(("tree", "pll"), [(starts, pll_of_starts), (three, pll_of_three)])


@KEEPING_THEIR_VALUES
def test_an_initiating_event_or_one_of_three_branches_is_right_in_totals_options_and_the_workbook(tree, pll, tmp_path):
    model, item = pumps(), tree()
    changes = {"branch": scaling_branch(item, "Blackout", 0.5)} | {
        key: Change(target=value_of_row(model, model.rows[row].id), value=factor)
        for key, row, factor in (("never", 1, "0"), ("pump", 2, "0.5"))
    }
    options = (OptionItem(id=key, decision="decision", cost="1", changes=(change,)) for key, change in changes.items())
    whole, decision = TotalItem(id="ship", parts=("fire",)), DecisionItem(id="decision", curve="ship")
    evaluation = computed(answered(Study().adding(model, item, whole, decision, *options)))
    halved = pll(branch=0.05 if tree is starts else 0.015)
    expected = [pll(), pll(), halved, pll(blackout=0), pll(pump=0.001)]
    assert [data(evaluation, key)["pll"] for key in ("fire", "ship", *changes)] == approx(expected)
    assert "trees.event_of_branch" in {cause.finding.key for cause in evaluation.causes}
    calculation = Calculation(evaluation, lambda *_: None)
    assert not calculation.given_up and "fire" in calculation.standing.trees
    assert_formulas_agree(report_pages(evaluation), tmp_path)


@KEEPING_THEIR_VALUES
@pytest.mark.parametrize(("text", "ends"), [("[0.1, 0.3]", [0.1, 0.3]), ("uniform(0.1, 0.3)", [0.11, 0.29])])
def test_the_band_follows_the_branch_and_the_event_only_where_each_counts(tree, pll, text, ends):
    for items, name in (
        ((pumps(text), tree(samples=4000)), "blackout"),
        ((pumps(), tree(text, samples=4000)), "branch"),
    ):
        evaluation = computed(answered(Study().adding(*items, TotalItem(id="ship", parts=("fire",), samples=4000))))
        expected = [pll(**{name: end}) for end in ends]
        for key in ("fire", "ship")[: 1 + (expected[0] != expected[1])]:
            band = evaluation.results[key].interval or [evaluation.results[key].curve.pll] * 2
            assert list(band) == approx(expected, rel=1e-3 if name == "blackout" else 0.03)


@pytest.mark.parametrize("seed", range(20))
def test_an_initiating_event_and_two_of_three_branches_condition_as_by_brute_force(seed):
    rng = random.Random(seed)
    values = {name: round(rng.uniform(0.05, 0.9), 2) for name in faults.NAMES}
    lines, top = faults.random_tree(rng, values)
    start, first, second = rng.sample(sorted(values), 3)
    rows, expected = [], []
    for label in (start, "Fire"):
        rows.append(Branch(label=label, value="2"))
        for branch, value in ((first, 0.1), (second, 0.2), ("Neither", 0.7)):
            rows += [Branch(depth=1, label=branch, value=str(value)), *water(2, 1)]
            known = {first: 0, second: 0} | {name: 1 for name in (label, branch) if name in values}
            expected.append(2 * value * faults.chance(top, values | known))
    study = Study().adding(faults.tree(*lines, id="pumps"), TreeItem(id="fire", rows=tuple(rows)))
    while evaluate(study).results["fire"].obstacle:
        study = answered(study)
    frequencies = computed(study).results["fire"].detail.points.frequencies
    assert [frequencies[index] for index, row in enumerate(rows) if row.link] == approx(expected)


def test_an_initiating_event_in_a_common_cause_group_tells_of_the_other_member():
    def both(value):
        return faults.tree("Dry|and", f" Blackout||{value}|G", f" Other||{value}|G", id="pumps", groups=(("G", "0.5"),))

    dry = 0.01 + 0.99 * 0.01**2
    study = answered(Study().adding(both(0.02), starts()))
    assert pll_and_caveats(study)[0] == approx(0.1 * 200 * dry / (1 - 0.99**2) + 0.5 * dry)
    assert "never occurs" in evaluate(answered(Study().adding(both(0), starts()))).results["fire"].obstacle.message


def test_an_initiating_event_with_a_fault_tree_of_its_own_is_joined_too():
    power = faults.tree("No power|or", " Engine|frequency|0.04", " Board|frequency|0.06", id="power")
    first, *others = starts().rows
    tree = starts().changed(rows=(first.changed(value="", link="power"), *others))
    assert pll_and_caveats(answered(Study().adding(pumps(), power, tree))) == (approx(pll_of_starts()), [])


@pytest.mark.parametrize(("cause", "is_asked"), [("Engine", False), ("Cable", True)])
def test_a_gate_with_the_label_of_a_linked_branch_is_asked_about_unless_they_share_events(cause, is_asked):
    power = faults.tree("No power|or", " Engine||0.01", " Board||0.01", id="power", demands="1")
    model = faults.tree("No water|or", " Blackout|or", f"  {cause}||0.01", "  Fuse||0.01", " Pump||0.002", id="pumps")
    first, *others = starts().rows
    study = Study().adding(model, power, starts().changed(rows=(first.changed(value="", link="power"), *others)))
    assert bool(evaluate(study).results["fire"].obstacle) == is_asked
    if is_asked:
        assert pll_and_caveats(answered(study))[0] == approx(pll_of_starts(0.0199, branch=0.0199))


def test_one_answer_holds_for_all_fault_trees_that_share_the_event_and_outlasts_a_renaming():
    study = answered(Study().adding(pumps(), starts()))
    lights = faults.tree("Dark|or", " Blackout||0.02", " Lamp||0.5", id="lights")
    first, dry, *others = study.find("fire").rows
    dark = Branch(depth=2, link="lights", fatalities="200"), Branch(depth=2, value="rest", fatalities="0")
    for label in ("Blackout", "No power"):
        tree = study.find("fire").changed(rows=(first.changed(label=label), dry.changed(fatalities=""), *dark, *others))
        assert pll_and_caveats(study.adding(lights).replacing(tree)) == (approx(pll_of_starts()), [])


def test_nothing_is_asked_if_the_linked_event_does_not_depend_on_the_namesake():
    model = faults.tree(
        "No water|or", " Pump||0.002", " Valve||0", "Dark|or", " Blackout||0.02", " Lamp||0.1", id="pumps"
    )
    assert pll_and_caveats(Study().adding(model, starts())) == (approx(0.002 * 20.5), [])
    below_a_gate = [row.changed(link_part=model.rows[3].id) if row.link else row for row in starts().rows]
    study = answered(Study().adding(model, starts().changed(rows=tuple(below_a_gate))))
    assert pll_and_caveats(study)[0] == approx(pll_of_starts(pump=0.1))


def test_one_of_three_branches_after_the_fault_tree_is_never_given_its_own_value():
    fork = [Branch(depth=2, label=label, value="1 / 3", fatalities="1") for label in ("Blackout", "Dim", "Power")]
    model, (dry, out) = pumps(), water(1, "")
    tree = TreeItem(id="fire", rows=(Branch(label="Fire", value="1"), dry, *fork, out))
    question = evaluate(Study().adding(model, tree)).results["fire"].obstacle
    assert "only one other branch" in question.remedy and [each.label for each in question.answers] == ["Keep separate"]
    rows = tuple(row.changed(events={"pumps": model.rows[1].id}) if row is fork[0] else row for row in tree.rows)
    obstacle = evaluate(Study().adding(model, tree.changed(rows=rows))).results["fire"].obstacle
    assert "depends on an earlier branch" in obstacle.message


def test_an_older_study_keeps_its_result_with_the_first_caveat_and_the_same_answers(tmp_path):
    study = as_format_2(Study(items=(pumps(), starts(persons=100))), tmp_path)
    assert pll_and_caveats(study) == (approx(0.02196 * 20.5), [CAVEAT, "trees.more_than_present"])
    caveat = computed(study).open_caveats[0].finding
    assert pll_and_caveats(answering(study, "fire", caveat.place, caveat.answers[0]))[0] == approx(pll_of_starts())


def test_a_node_of_a_network_with_the_label_of_a_branch_is_a_caveat():
    hit = networks.linked(2, "Hit=y", fatalities="10"), networks.rest(2)
    tree = networks.passage(Branch(depth=1, label="Fog", value="0.1"), *hit, networks.rest(1))
    assert "a node in “net”" in evaluated(tree, networks.fog()).findings[CAVEAT].message
    assert CAVEAT not in evaluated(networks.hit_in_fog(), networks.fog()).findings


def test_a_deleted_event_is_an_error_at_its_branch():
    study = Study().adding(pumps(), fire())
    top, _, pump = study.find("pumps").rows
    obstacle = evaluate(study.replacing(study.find("pumps").changed(rows=(top, pump)))).results["fire"].obstacle
    assert "no longer has this event" in obstacle.message and obstacle.place.row == 1


def test_a_linked_subtree_has_its_own_value_under_each_initiating_event_in_the_workbook():
    rows = tuple(row if row.depth else row.changed(reuse="water", reuse_name="Water") for row in starts().rows)
    evaluation = computed(answered(Study().adding(pumps(), starts().changed(rows=rows))))
    assert data(evaluation, "fire")["pll"] == approx(200 * (0.1 + 0.05 * 0.02196))
    values = next(column for column in evaluation.pages["fire"].tables[-1].columns if column.key == "value")
    assert (values.values[4], values.formula[4]) == (approx(0.02196), "")
