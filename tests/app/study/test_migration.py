"""Studies of format 1 open whole, and a note says where their meaning has changed."""

import json
from math import exp

import pytest
from pytest import approx

from app.models.sensitivity.item import SensitivityItem
from app.study.evaluation import evaluate
from app.study.storage import open_study, parse_study, save_study
from tests.support.paths import ROOT

FIXTURES = ROOT / "tests" / "fixtures"


def opened(*items):
    items = [{"id": item["name"]} | item for item in items]
    document = {"format": "keelrisk-study", "version": 1, "study": {"items": items}}
    return parse_study(json.dumps(document).encode(), "old.keelrisk")


def computed(study):
    """The results, by the items' names."""
    evaluation = evaluate(study, long_work=False)
    assert not [result.obstacle.message for result in evaluation.results.values() if result.obstacle]
    return {item.name: evaluation.results[item.id] for item in study.items}


def rows(owner, fields, *lines):
    """Each line has its depth as leading spaces. A row's id is its owner and its label."""
    cells = [dict(zip(fields, line.strip().split("|"), strict=False)) for line in lines]
    return [
        fields | {"id": f"{owner} {fields['label']}", "depth": len(line) - len(line.lstrip())}
        for fields, line in zip(cells, lines, strict=True)
    ]


def tree(name, *lines, **fields):
    branches = rows(name, ("label", "value", "fatalities", "name", "link"), *lines)
    return {"kind": "tree", "name": name, "rows": branches, **fields}


def sinking(name, value, parameter="sinks", **fields):
    """Its PLL is `value`."""
    return tree(name, "Start|0.1", f" Sinks|{value}|10|{parameter}", " Floats|rest|0", **fields)


def faults(name, *lines, **fields):
    return {
        "kind": "faulttree",
        "name": name,
        "rows": rows(name, ("label", "type", "value", "group"), *lines),
        **fields,
    }


def total(*parts):
    return {"kind": "total", "name": "Total", "parts": parts}


def option(curve, item, key, value, how="scale"):
    change = {"item": item, "input": key, "how": how, "value": value}
    return (
        {"kind": "decision", "name": "Decision", "id": "Decision", "curve": curve},
        {"kind": "option", "name": "Option", "id": "Option", "decision": "Decision", "changes": [change]},
    )


@pytest.mark.parametrize(
    ("name", "losses"),
    [
        ("assessment", {"Whole ship": 0.1963410339622685, "Better drenchers": 0.19222263396226852}),
        ("assessment", {"Extra bulkhead": 0.1638499610143483, "Faster evacuation": 0.19467549752252505}),
        ("drift-grounding", {"Drift grounding": 0.001110674168882249}),
        ("cruise-tree", {"Cruise ship": 0.15109510784515456}),
    ],
)
def test_the_examples_of_format_1_keep_their_point_values(name, losses, tmp_path):
    study = open_study(FIXTURES / f"format-1-{name}.keelrisk")
    results = computed(study)
    assert {loss: results[loss].curve.pll for loss in losses} == approx(losses, rel=1e-9)
    assert study.parameters and all("economic benefit" in note for note in study.upgrade_notes)
    save_study(study, tmp_path / "again.keelrisk")
    assert open_study(tmp_path / "again.keelrisk") == study


def test_named_values_that_differ_between_trees_stay_separate():
    study = opened(
        sinking("Fire", 0.2),
        sinking("Flood", 0.3, "Sinks"),
        total("Fire", "Flood"),
        *option("Total", "Flood", "rows:Flood Sinks:value", "0.5"),
    )
    assert [(parameter.name, parameter.value) for parameter in study.parameters] == [
        ("sinks", "0.2"),
        ("Sinks in Flood", "0.3"),
    ]
    (note,) = study.upgrade_notes
    assert "0.2 in “Fire” and 0.3 in “Flood”. They stay separate" in note
    assert note in [cause.finding.message for cause in evaluate(study).open_caveats]
    results = computed(study)
    assert [results[name].curve.pll for name in ("Total", "Option")] == approx([0.5, 0.35])


def test_a_name_with_one_value_becomes_one_parameter_and_its_option_says_so():
    trees = sinking("Fire", 0.2), sinking("Flood", "20%", "Sinks"), total("Fire", "Flood")
    assert not opened(*trees).upgrade_notes
    study = opened(*trees, *option("Total", "Fire", "rows:Fire Sinks:value", "0.5"))
    assert [parameter.name for parameter in study.parameters] == ["sinks"]
    assert computed(study)["Option"].curve.pll == approx(0.2)
    (note,) = study.upgrade_notes
    assert "is also used in “Flood”, and the option changes it there too" in note


def test_an_option_on_a_named_rest_reaches_each_of_its_branches():
    model = tree("T", "A|1", " a|0.2|10", " b|rest|0|safe", "B|1", " c|0.4|10", " d||0|safe")
    results = computed(opened(model, *option("T", "T", "rows:T b:value", "0.9", "set")))
    assert [results[name].curve.pll for name in ("T", "Option")] == approx([6, 2])


def both_fail(first, second):
    """Each is the line of one event, in a fault tree of its own. The PLL is the probability of both."""
    return (
        faults("Bilge", "Top|or", first),
        faults("Fire", "Top|or", second),
        tree("T", "Start|1", " A||||Bilge", "  B||1||Fire", "  C|rest|0", " D|rest|0"),
    )


def test_events_with_one_label_and_different_values_stay_separate():
    study = opened(*both_fail(" Pump||0.1", " Pump||0.2"), *option("T", "Bilge", "rows:Bilge Pump:value", "0.5"))
    results = computed(study)
    assert [results[name].curve.pll for name in ("T", "Option")] == approx([0.02, 0.01])
    (namesake,) = (cause for cause in evaluate(study).causes if cause.item_id in ("Bilge", "Fire"))
    assert "“Pump”" in namesake.finding.message
    (note,) = study.upgrade_notes
    assert "no longer the other event of that label in “Fire”" in note


@pytest.mark.parametrize(("label", "noted"), [("Pump", False), ("pump", True)])
def test_events_with_one_label_and_one_value_are_one(label, noted):
    study = opened(*both_fail(" Pump||0.1", f" {label}||10%"))
    assert computed(study)["T"].curve.pll == approx(0.1)
    assert ["now one event" in note for note in study.upgrade_notes] == [True] * noted


@pytest.mark.parametrize(("value", "top", "words"), [(0.2, 0.02, "now named “pump (2)”"), (0.1, 0.1, "now one event")])
def test_two_spellings_in_one_fault_tree(value, top, words):
    study = opened(faults("F", "Top|and", " Pump||0.1", f" pump||{value}"))
    assert computed(study)["F"].figure.value == approx(top)
    (note,) = study.upgrade_notes
    assert words in note


def linked(*lines, **fields):
    return faults("F", "Top|or", *lines, demands="2", **fields), tree("T", "Start||1||F")


FORK = tree("T", "Start|0.1", " a|0.2|10%", " b|0.3|4", " c|0.5|0", persons=100)


@pytest.mark.parametrize(
    ("models", "item", "key", "how", "value", "pll"),
    [
        ([FORK], "T", "rows:T Start:value", "scale", "0.5", 0.16),
        ([FORK], "T", "rows:T a:value", "set", "0.6", 0.1 * (6 + 0.15 * 4)),
        ([FORK], "T", "rows:T b:fatalities", "set", "1", 0.23),
        ([FORK], "T", "rows:T a:fatalities", "scale", "0.5", 0.22),
        ([FORK], "T", "persons", "scale", "2", 0.52),
        ([sinking("T", 0.2)], "T", "rows:T Floats:value", "set", "0.95", 0.05),
        ([sinking("T", "tri(0.1, 0.2, 0.3)")], "T", "rows:T Sinks:value", "scale", "0.5", 0.1),
        (linked(" a||0.1"), "F", "demands", "set", "5", 0.5),
        (linked(" a|rate|0.01", mission_time=10), "F", "rows:F a:value", "scale", "2", 2 * (1 - exp(-0.2))),
        (linked(" a||0.1|G", " b||0.1|G", groups=[["G", "0"]]), "F", "rows:F a:value", "set", "0.5", 1.5),
        ([{"kind": "typed", "name": "T", "rows": [["2", "0.1"], ["5", "0.2"]]}], "T", "typed", "scale", "0.5", 0.6),
    ],
)
def test_options_on_trees_and_typed_curves(models, item, key, how, value, pll):
    assert computed(opened(*models, *option("T", item, key, value, how)))["Option"].curve.pll == approx(pll)


@pytest.mark.parametrize("measure", ["cost", "spill"])
def test_an_option_on_another_consequence(measure):
    model = tree("T", "Start|0.1|1", measure=measure)
    model["rows"][0][measure] = "50"
    study = opened(model, *option("T", "T", f"rows:T Start:{measure}", "0.5"))
    assert computed(study)["Option"].curve.pll == approx(2.5)


@pytest.mark.parametrize(
    ("model", "key", "how", "value", "pll"),
    [
        ("Collision", "minutes", "scale", "0.5", 0.075102268),
        ("Collision", "stretch", "scale", "0.5", 0.075102268),
        ("Collision", "delay", "set", "5", 0.081172277),
        ("Collision", "frequency", "scale", "0.5", 0.039632674),
        ("Collision", "persons", "set", "400", 0.045310224),
        ("Collision", "loss_factor", "scale", "0.5", 0.038686289),
        ("Collision", "cases:2:Two zones midships:s deepest", "scale", "1.1", 0.072966032),
        ("Collision", "cases:4:Three zones:s partial", "set", "0.9", 0.067004565),
        ("Foundering, records", "factors:", "scale", "0.5", 0.052482506),
        ("RoPax 1997-2012", "factors:Foundered", "scale", "0.5", 0.10611278),
        ("Fit", "groups:0:1", "scale", "0.5", 0.13738798),
        ("Profile", "frequency", "scale", "0.5", 0.0096387818),
        ("Profile", "groups:0:0", "set", "2", 0.0031727392),
    ],
)
def test_options_on_the_other_models_give_what_the_first_release_gave(model, key, how, value, pll):
    saved = json.loads((FIXTURES / "format-1.keelrisk").read_bytes())["study"]["items"]
    items = {item["name"]: item for item in saved}
    items["Profile"] = {"kind": "profile", "name": "Profile", "id": "Profile"}
    items["Fit"]["groups"] = 1  # As the first release chose, with its BIC at the wrong place.
    item = items[model]
    below = [other for other in saved if other["id"] == item.get("records")]
    study = opened(*below, item, *option(item["id"], item["id"], key, value, how))
    assert computed(study)["Option"].curve.pll == approx(pll, rel=1e-6)


@pytest.mark.parametrize("parameter", ["sinks", ""])
def test_a_swept_branch_becomes_a_sensitivity_analysis(parameter):
    study = opened(sinking("Fire", 0.2, parameter, swept="Fire Sinks"))
    (analysis,) = study.of_kind(SensitivityItem)
    sweep = evaluate(study).pages[analysis.id].data["sweep"]
    assert analysis.result == "Fire" and "sinks" in sweep["input"].lower()
    assert len(sweep["values"]) == 21 and sweep["result"] == approx(sweep["values"])


@pytest.mark.parametrize("swept", ["", "Fire Floats", "deleted"])
def test_a_tree_with_nothing_to_sweep_gets_no_analysis(swept):
    assert [item.name for item in opened(sinking("Fire", 0.2, swept=swept)).items] == ["Fire"]
