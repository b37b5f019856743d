"""Open-PSA's laws, deviates, common-cause models, files and event trees, by hand and against SCRAM."""

import math

import numpy as np
import pytest

from app.core.items.outline import has_children
from app.core.values.parameters import Parameter
from app.errors import InputError
from app.formats.openpsa.failure_laws import periodic_test
from app.formats.openpsa.reader import read_model
from app.formats.openpsa.writer import write_model
from app.models.faults.item import Event, FaultTreeItem
from app.models.trees.item import TreeItem
from app.risk.faults.chances import Top
from app.risk.faults.solver import solve
from app.risk.uncertain.scenario import Scenario
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.faults import first_result, imported, top_probabilities
from tests.support.openpsa import (
    ABC,
    EVENT_TREES,
    SECOND,
    SET,
    TIME,
    TOP,
    A,
    B,
    C,
    F,
    G,
    K,
    Q,
    call,
    end,
    event,
    event_tree,
    fork,
    formula,
    gate,
    group,
    model,
    needs_scram,
    of,
    saved,
    share,
)
from tests.support.paths import outside
from tests.support.scram import scram, scram_sequences, scram_spread
from tests.support.small_studies import cell, decision, option, scaling

__all__ = ["saved"]
RATE = call("lognormal-deviate", 1e-4, 3, 0.95)


def test_a_mission_that_ends_on_a_test(saved):
    path = saved(model(TOP, event("a", of("periodic-test", 1e-4, of("div", 8760, 52), 0, TIME))))
    assert top_probabilities(imported(path))["top"] == pytest.approx(1 - math.exp(-1e-4 * 8760 / 52))


@needs_scram
@pytest.mark.parametrize(
    "expression",
    [
        of("Weibull", 20000, 1.5, 100, TIME),
        of("periodic-test", 1e-4, 0.01, 700, 100, TIME),
        of("periodic-test", 1e-3, 1e-3, 730, 0, TIME),
        of("periodic-test", 1e-4, 0.01, 700, 9000, TIME),
        *(
            of("periodic-test", 1e-4, 1e-3, 0.01, 700, 100, 0.02, 24, f'<bool value="{up}"/>', 0.9, 0.03, hours)
            for up in ("true", "false")
            for hours in (8760, 1510, 1500)
        ),
        of("histogram", 0.1, of("bin", 0.2, 3), of("bin", 0.6, 1)),
        of("exp", of("normal-deviate", -5, 0.5)),
        of("add", 0.3, of("uniform-deviate", -0.1, 0.2)),
        of("ite", of("lt", 1, 2), 0.3, 0.4),
        of("switch", of("case", of("gt", 1, 2), 0.1), of("case", of("eq", 2, 2), 0.2), 0.5),
        of("div", of("mod", 7, 4), of("mul", "<pi/>", of("mean", 2, 4))),
    ],
)
def test_expressions_agree_with_scram(saved, expression):
    path = saved(model(TOP, event("a", expression)))
    assert top_probabilities(imported(path)) == pytest.approx(scram(path)[0], rel=1e-5)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (of("nand", A, B), 0.98),
        (of("nor", A, B), 0.72),
        (of("nor", A), 0.9),
        (of("iff", A, B), 0.74),
        (of("imply", A, B), 0.92),
        (of("imply", B, A), 0.82),
        (of("cardinality", A, B, C, attributes='min="1" max="2"'), 1 - 0.504 - 0.006),
        (of("cardinality", A, B, C, attributes='min="0" max="0"'), 0.504),
        (of("and", A, of("cardinality", B, C, attributes='min="0" max="2"')), 0.1),
    ],
)
@pytest.mark.parametrize("exported", [False, pytest.param(True, marks=needs_scram)])
def test_connectives(saved, tmp_path, formula, expected, exported):
    study = imported(saved(model(gate("top", formula), ABC)))
    write_model(study.items[0], tmp_path / "out.xml")
    assert (scram(tmp_path / "out.xml")[0] if exported else top_probabilities(study)) == pytest.approx(
        {"top": expected}
    )


@needs_scram
@pytest.mark.parametrize("formula", [of("atleast", A, B, C, attributes='min="2"'), of("and", A, B)])
@pytest.mark.parametrize(
    "definition",
    [
        group("MGL", 2, 0.1, 0.3),
        group("MGL", 2, 0.1, 0.3, 0.5, members=(A, B, C, '<basic-event name="d"/>')),
        group("alpha-factor", 1, 0.95, 0.04, 0.01),
        group("phi-factor", 1, 0.9, 0.08, 0.02),
    ],
)
def test_common_cause_models_agree_with_scram(saved, tmp_path, formula, definition):
    path = saved(model(gate("top", formula), definition))
    study = imported(path)
    write_model(study.items[0], tmp_path / "out.xml")
    assert top_probabilities(study) == pytest.approx(scram(path)[0], rel=1e-5)
    assert top_probabilities(study) == pytest.approx(scram(tmp_path / "out.xml")[0], rel=1e-5)


def moments(study):
    built = first_result(study).detail.built
    diagram = solve(built.logic, [built.top], (), lambda *_: None)
    draws = Top(diagram, built.chances, {name: {True} for name in built.chances}).interval(
        Scenario(study.sampler, 40_000, 0.1)
    )[0]
    return np.mean(draws), np.std(draws)


BOTH = gate("top", of("and", A, B))
UNCERTAIN = {
    "rate over a fixed time": TOP + event("a", of("exponential", RATE, 2000)),
    "rate": TOP + event("a", of("exponential", RATE, TIME)),
    "tested": TOP + event("a", of("periodic-test", RATE, 700, 0, TIME)),
    "repairable": TOP + event("a", of("GLM", 0.01, RATE, 1e-4, TIME)),
    "Weibull": TOP + event("a", of("Weibull", of("uniform-deviate", 1e4, 3e4), 1.5, 0, TIME)),
    "normal": TOP + event("a", of("normal-deviate", 0.1, 0.01)),
    "histogram": TOP + event("a", of("histogram", 0.1, of("bin", 0.2, 3), of("bin", 0.6, 1))),
    "shared": BOTH
    + of("define-parameter", of("uniform-deviate", 0, 0.5), attributes='name="q"')
    + event("a", Q)
    + event("b", of("mul", 0.5, Q)),
    "shared rate": BOTH
    + of("define-parameter", of("exponential", RATE, TIME), attributes='name="q"')
    + event("a", Q)
    + event("b", Q),
    "beta factor": BOTH + group("beta-factor", 2, of("uniform-deviate", 0.05, 0.4), members=(A, B)),
    "MGL": BOTH
    + group("MGL", 2, of("min", of("beta-deviate", 2, 8), 1), 0.3, distribution=of("uniform-deviate", 0.01, 0.1)),
}


@needs_scram
@pytest.mark.parametrize("name", UNCERTAIN)
def test_uncertainty_agrees_with_scram_also_through_the_export(saved, tmp_path, name):
    path, out = saved(model(UNCERTAIN[name])), tmp_path / "out.xml"
    study = imported(path)
    assert not any("point values" in note for note in write_model(study.items[0], out, study.parameters))
    theirs = scram_spread(path, 40_000)
    for ours in (moments(study), scram_spread(out, 40_000), moments(imported(out))):
        assert ours == pytest.approx(theirs, rel=0.04)


def test_uncertainty_that_is_lost_is_warned_of(cli, saved):
    path = saved(model(TOP, event("a", of("periodic-test", RATE, 0.01, 700, 100, TIME))))
    assert any("“a” are held at their means" in warning for warning in cli.json("faulttree", path)["warnings"])


def test_a_lost_correlation_is_noted(tmp_path):
    p, q = (Parameter(name=name, value="beta(2, 8)") for name in "pq")
    rows = Event(label="t", type="and"), Event(depth=1, label="a", value="p"), Event(depth=1, label="b", value="q")
    study = Study(parameters=(p, q)).correlating(p.id, q.id, 0.5)
    assert write_model(FaultTreeItem(rows=rows), tmp_path / "out.xml", study.parameters, study.correlations) == [
        "Correlated here, and written as independent: “p” and “q”."
    ]


def test_a_parameter_does_not_take_the_place_of_the_studys_own(saved):
    read = read_model([saved(model(UNCERTAIN["shared"]))])
    study = read.added_to(Study(parameters=(Parameter(name="Q", value="0.9"),)))
    assert [(parameter.name, parameter.value) for parameter in study.parameters] == [
        ("Q", "0.9"),
        ("q (2)", "uniform(0, 0.5)"),
    ]
    assert top_probabilities(study)["top"] == pytest.approx(0.25 * 0.125)


def test_certain_and_impossible_events_stay_in_the_ranking(saved):
    parts = event("a", '<float value="1"/>'), event("b"), event("c", '<float value="0"/>')
    study = imported(saved(model(gate("top", of("and", A, of("or", B, C))), *parts)))
    tables = {table.key: table.columns for table in evaluate(study).pages[study.items[0].id].tables}
    assert list(tables["cut_sets"][0].values) == ["a, b", "a, c"]
    assert dict(zip(*(tables["importance"][at].values for at in (0, 2)), strict=True)) == pytest.approx(
        {"a": 0.1, "b": 1, "c": 0.9}
    )


def including(href):
    include = f'<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{href}" xpointer="xpointer(/opsa-mef/*)"/>'
    return model(TOP).replace("</opsa-mef>", f"{include}</opsa-mef>")


def test_several_files_and_included_ones(cli, saved, tmp_path):
    (data := tmp_path / "data" / "our data.xml").parent.mkdir()
    data.write_text(of("opsa-mef", of("model-data", event("a"))))
    assert cli.json("faulttree", saved(model(TOP)), data)["tops"]["top"]["probability"] == 0.1
    path = saved(including("data/our%20data.xml"))
    assert cli.json("faulttree", path)["tops"]["top"]["probability"] == 0.1
    assert "given twice" in cli.refusal("faulttree", path, data)
    assert "overwrite" in cli.refusal("faulttree", path, "--save", data)


def test_only_the_models_own_folder_is_included(cli, tmp_path):
    (tmp_path / "data.xml").write_text(of("opsa-mef", of("model-data", event("a"))))
    (path := tmp_path / "own" / "model.xml").parent.mkdir()
    for href in ("../data.xml", tmp_path / "data.xml", (tmp_path / "data.xml").as_uri()):
        path.write_text(including(href))
        assert "own folder" in cli.refusal("faulttree", path)
    path.write_text(including("model.xml"))
    assert "includes itself" in cli.refusal("faulttree", path)


@pytest.mark.parametrize("name", EVENT_TREES)
@pytest.mark.parametrize("by_scram", [False, pytest.param(True, marks=needs_scram)])
def test_event_trees(cli, saved, name, by_scram):
    parts, expected = EVENT_TREES[name]
    path = saved(event_tree(*parts))
    sequences = scram_sequences(path) if by_scram else cli.json("faulttree", path)["sequences"]
    assert sequences == {"I": pytest.approx(expected)}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([fork("F", formula(F, end("X")), formula(G, end("Y")))], "can both be taken"),
        ([fork("F", formula(F, end("X")), formula(of("not", G), end("Y")))], "can both be taken"),
        ([fork("F", end("X"), formula(G, end("Y")))], "do not say how its probability"),
        ([fork("F", share(0.6, end("X")), share(0.6, end("Y")))], "add up to 1.2"),
        (['<branch name="n"/>', of("define-branch", '<branch name="n"/>', attributes='name="n"')], "back to itself"),
        (['<branch name="n"/>', of("define-branch", fork("F", '<branch name="n"/>'), attributes='name="n"')], "deep"),
        (["<if/>" + end("X")], "<if>"),
        ([formula(F, "")], "no sequence"),
        ([formula(F, end("X") + end("Y"))], "follow <sequence>"),
        ([formula(F, end("X")), '<define-substitution name="s"/>'], "<define-substitution>"),
    ],
)
def test_event_trees_that_ours_cannot_hold_are_refused(cli, saved, parts, words):
    assert words in cli.refusal("faulttree", saved(event_tree(*parts)))


@needs_scram
@pytest.mark.parametrize("definition", [group("beta-factor", 3, 0.2), group("MGL", 2, 0.1, 0.3)])
def test_a_common_cause_reaches_across_the_fault_trees_of_a_path(cli, saved, definition):
    start = fork("F", formula(of("not", B), end("X")), formula(B, SECOND))
    path = saved(event_tree(start).replace(ABC, definition))
    assert cli.json("faulttree", path)["sequences"]["I"] == pytest.approx(scram_sequences(path)["I"], rel=1e-5)


def test_an_imported_event_tree_has_no_curve_until_it_has_consequences(saved):
    study = imported(saved(event_tree(*EVENT_TREES["shared event"][0])))
    [tree] = study.of_kind(TreeItem)
    assert "needs its consequence" in evaluate(study).results[tree.id].obstacle.message
    rows = tuple(
        row.changed(fatalities=str(int(row.label[-1] == "Z"))) if "→" in row.label else row for row in tree.rows
    )
    assert evaluate(study.replacing(tree.changed(rows=rows))).results[tree.id].curve.pll == pytest.approx(0.154)


def deadly(study, *sequences):
    """With one death in each of these sequences, and the id of the event tree."""
    [tree] = study.of_kind(TreeItem)
    rows = tuple(
        row if has_children(tree.rows, place) else row.changed(fatalities=str(int(row.label[-1] in sequences)))
        for place, row in enumerate(tree.rows)
    )
    return study.replacing(tree.changed(rows=rows, samples=20_000)), tree.id


def test_the_value_inside_an_initiating_event_is_not_passed_over(cli, saved):
    text = event_tree(formula(F, end("X"))).replace('"T"/>', f'"T">{A}</define-initiating-event>')
    assert "<basic-event> is not supported in the definition of “I”" in cli.refusal("faulttree", saved(text))


def noticed(path):
    return {note.key: note.values for item in read_model([path]).items for note in item.import_notes}


def test_an_initiating_event_without_a_tree_is_named(saved):
    text = event_tree(formula(F, end("X"))).replace("</opsa-mef>", '<define-initiating-event name="J"/></opsa-mef>')
    assert noticed(saved(text))["reading.initiators_without_tree"] == {"names": ("J",)}


def test_an_uncertain_path_varies_beside_an_exact_one(cli, saved):
    path = saved(event_tree(fork("F", share(0.9, end("X")), share(of("uniform-deviate", 0.05, 0.15), end("Y")))))
    assert cli.json("faulttree", path)["sequences"] == {"I": pytest.approx({"X": 0.9, "Y": 0.1})}
    assert noticed(path)["reading.given_rest"]["names"][0].startswith("F: ")
    study, tree = deadly(imported(path), "Y")
    facts = {fact.label: fact.value for fact in evaluate(study).pages[tree].facts}
    assert (facts["PLL, 90% low"], facts["PLL, 90% high"]) == pytest.approx((0.055, 0.145), rel=0.02)


def test_a_house_event_that_a_path_sets_does_not_follow_its_default(saved):
    unset = SET.replace("true", "false")
    start = fork("F", formula(of("not", F), formula(K, end("X"))), formula(F, unset + formula(K, end("Y"))))
    study, tree = deadly(imported(saved(event_tree(start))), "X", "Y")
    [default] = [item for item in study.of_kind(FaultTreeItem) if item.name == "k"]
    rows = tuple(row.changed(value="1") if row.label == "h" else row for row in default.rows)
    result = evaluate(study.replacing(default.changed(rows=rows))).results[tree]
    assert result.curve.pll == pytest.approx(0.72 + 0.28 * 0.3)


def test_an_option_changes_an_imported_event_in_all_its_trees(saved):
    study, tree = deadly(imported(saved(event_tree(*EVENT_TREES["shared event"][0]))), "Z")
    [faults] = [item for item in study.of_kind(FaultTreeItem) if item.name == "g"]
    [row] = [row for row in faults.rows if row.label == "a"]
    study = study.adding(decision(tree), option(scaling(cell(faults.id, row.id), 0.5)))
    assert evaluate(study).results["option"].curve.pll == pytest.approx(0.05 + 0.95 * 0.06)


@pytest.mark.parametrize(("name", "expected"), [("200_event", 0.559854), ("edf9202", 0.781302)])
def test_the_slow_models(cli, name, expected):
    [top] = cli.json("faulttree", outside(f"opsa/slow/{name}.xml"))["tops"].values()
    assert top["probability"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("since", [12, 24, 36, 60])
def test_a_part_is_down_only_while_its_test_lasts(since):
    # It fails at 0.001 an hour, though never in its first test, which starts at once and lasts 24 hours.
    chance = periodic_test(1e-3, 0, 0.01, 700, 0, 0, 24, 0, 1, 0, since)
    assert chance == pytest.approx(1 if since <= 24 else 1 - math.exp(-1e-3 * (since - 24)))


@pytest.mark.parametrize(("otherwise", "chance"), [((0.5,), 0.5), ((), None)])
def test_a_switch_needs_a_value_for_when_no_case_holds(saved, otherwise, chance):
    path = saved(model(TOP, event("a", of("switch", of("case", of("gt", 1, 2), 0.1), *otherwise))))
    if chance:
        assert top_probabilities(imported(path)) == {"top": chance}
    else:
        with pytest.raises(InputError, match="switch"):
            imported(path)


def test_a_common_cause_factor_over_time_is_taken_at_the_mission_time(saved):
    beta = 1 - math.exp(-1e-5 * 8760)
    common = group("beta-factor", 2, of("exponential", 1e-5, TIME), members=(A, B))
    tops = top_probabilities(imported(saved(model(gate("top", of("and", A, B)), common))))
    assert tops["top"] == pytest.approx(0.01 * beta + (1 - 0.01 * beta) * (0.01 * (1 - beta)) ** 2)


def test_gates_and_their_inputs_may_be_twice_as_many_as_the_rows(saved, monkeypatch):
    def with_inputs(*more):
        gates = gate("top", of("and", F, G, *more)), gate("f", of("or", A, B, C)), gate("g", of("and", A, B, C))
        return saved(model(*gates, ABC))

    monkeypatch.setattr("app.formats.openpsa.definitions.MOST_ROWS", 6)
    assert top_probabilities(imported(with_inputs(A))) == pytest.approx({"top": 0.1 * 0.2 * 0.3})
    with pytest.raises(InputError, match="needs more than 6 rows"):
        imported(with_inputs(A, B))


def test_a_gate_and_its_opposite_make_one_fork_of_two_branches(saved):
    study = imported(saved(event_tree(fork("F", formula(F, end("X")), formula(of("not", F), end("Y"))))))
    assert [row.depth for row in study.of_kind(TreeItem)[0].rows] == [0, 1, 1]


def test_the_notes_on_a_model_with_no_fault_tree_reach_the_command(cli, saved):
    start = '<define-initiating-event name="I" event-tree="T"/><define-initiating-event name="Lost"/>'
    parts = '<define-sequence name="X"/>', of("initial-state", share(0.5, end("X")))
    path = saved(of("opsa-mef", start, of("define-event-tree", *parts, attributes='name="T"')))
    kinds = {finding["key"]: finding["kind"] for finding in cli.json("faulttree", path)["findings"]}
    assert (kinds["reading.initiators_without_tree"], kinds["reading.zero_fatalities"]) == ("note", "caveat")


@pytest.mark.parametrize(
    ("value", "is_held"),
    [("normal(0.3, 0.1)", True), ("beta(2, 5)", False), ("gamma(2, 50)", False), ("lognormal(0.01, 3)", False)],
)
def test_only_a_value_that_can_be_negative_is_exported_with_a_floor(tmp_path, value, is_held):
    rows = (
        Event(label="Top", type="or"),
        Event(depth=1, label="Pump", value="p"),
        Event(depth=1, label="Fan", value="0.1"),
    )
    write_model(FaultTreeItem(rows=rows), tmp_path / "out.xml", (Parameter(name="p", value=value),))
    assert ("<max>" in (tmp_path / "out.xml").read_text("utf-8")) == is_held
