"""A branch that is also an event of a fault tree on its path. A blackout or a failed pump leaves no water."""

import json
import random

import numpy as np
import pytest
from pytest import approx

from app.models.options.item import DecisionItem, OptionItem
from app.models.trees.item import Branch, TreeItem
from app.models.trees.shared_events import joining, namesakes, separating
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.report import report_pages
from app.study.evaluation import evaluate
from app.study.storage import parse_study, save_study
from app.study.study import Study
from tests.support import faults, networks
from tests.support.libreoffice import assert_formulas_agree
from tests.support.random_studies import computed, data
from tests.support.studies import evaluated, scaling_branch

ONE_EVENT, INDEPENDENT = 0.05 * (0.02 * 200 + 0.98 * 0.002 * 10), 0.05 * 0.02196 * (0.02 * 200 + 0.98 * 10)
CAVEAT = "trees.namesake"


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


def test_another_value_is_a_caveat_until_the_user_has_decided():
    study = Study().adding(pumps(), fire("0.03"))
    contents, tree = study.contents, study.find("fire")
    apart = approx(0.05 * 0.02196 * (0.03 * 200 + 0.97 * 10))
    assert pll_and_caveats(study) == (apart, [CAVEAT])
    assert pll_and_caveats(study.changed(items=separating(contents, tree, [1]).items)) == (apart, [])
    joined = joining(contents, tree, list(namesakes(tree, contents)))
    assert pll_and_caveats(study.changed(items=joined.items)) == (approx(ONE_EVENT), [])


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


def test_what_cannot_be_joined_has_a_caveat_with_a_remedy():
    start = TreeItem(rows=(Branch(label="Blackout", value="0.02"), *water(1, 10)))
    assert "the value 1" in evaluated(start, pumps()).findings[CAVEAT].remedy
    assert CAVEAT not in evaluated(start, pumps("1")).findings
    three = fire().changed(rows=(*fire().rows, Branch(depth=1, label="Dim", value="0.1", fatalities="0")))
    assert "only one other branch" in evaluated(three, pumps()).findings[CAVEAT].remedy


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
