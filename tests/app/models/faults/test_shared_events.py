"""A leak kills 100 if both the pumps and the boats fail. Each fails in a blackout of 0.01, or by itself."""

import pytest
from pytest import approx

from app.models.faults.shared_events import joining, separating
from app.study.inputs import every_input
from app.study.storage import open_study, save_study
from tests.support.random_studies import computed
from tests.support.small_studies import cell, chain, decision, gate, option, outcome, scaling, study_of


def shared(blackout):
    return 100 * (blackout + (1 - blackout) * 0.1 * 0.2)


def apart(first, second):
    return 100 * (1 - (1 - first) * 0.9) * (1 - (1 - second) * 0.8)


def ship(label="Main power", value=0.01):
    pumps, boats = (
        gate("pumps", "or", {"Main power": 0.01, "Pump": 0.1}),
        gate("boats", "or", {label: value, "Davit": 0.2}),
    )
    return study_of(pumps, boats, chain("Leak", 1, pumps, boats))


def editing(study, tree, index, **cells):
    rows = list(study.find(tree).rows)
    rows[index] = rows[index].changed(**cells)
    return study.replacing(study.find(tree).changed(rows=rows))


def separated(study):
    return study.replacing(separating(study.find("boats"), "event", "mainpower"))


def pll(study):
    return outcome(study, "Leak")["pll"]


@pytest.mark.parametrize("label", ["Main power", "main POWER", " Main  power ", "Mainpower", "Main\u00a0power"])
@pytest.mark.parametrize("value", ["0.01", "1%", ""])
def test_case_and_spacing_make_no_difference(label, value):
    evaluation = computed(ship(label, value))
    assert evaluation.results["Leak"].curve.pll == approx(shared(0.01))
    assert any(note.key == "faults.shared" and "“pumps”" in note.message for note in evaluation.pages["boats"].findings)


def test_one_label_twice_in_one_tree_is_one_event():
    result = outcome(study_of(gate("both", "and", {"Blackout": 0.1, "black out": 0.1})), "both")
    assert result["tops"]["both"]["probability"] == approx(0.1)


def test_a_namesake_with_another_value_is_another_event_and_one_caveat():
    study = ship(value=0.05)
    assert pll(study) == approx(apart(0.01, 0.05))
    (cause,) = computed(study).open_caveats
    assert cause.item_id == "boats" and set(cause.affects) == {"pumps", "boats", "Leak"}
    assert cause.finding.message.startswith("“Main power” is also in “pumps”, but is another event there")


def test_namesakes_are_listed_at_the_last_tree_that_is_in_doubt():
    study = study_of(*(gate(name, "or", {"Power": p, "Valve": p}) for name, p in (("a", 0.1), ("b", 0.2), ("c", 0.3))))
    last = study.find("c")
    (cause,) = computed(study.replacing(last.changed(separated=tuple(last.event_ids.values())))).open_caveats
    assert cause.item_id == "b" and [detail.place.row for detail in cause.finding.details] == [1, 2]
    assert cause.finding.message.startswith("“Power” and “Valve” are also in “a”, but are other events there")


def test_trees_that_share_an_event_have_no_caveat():
    assert not computed(ship()).open_caveats


def test_an_edit_of_a_shared_event_reaches_both_trees():
    study = editing(editing(ship(), "boats", 1, value="0.05"), "pumps", 1, label="Blackout")
    assert [(study.find(name).rows[1].label, study.find(name).rows[1].value) for name in ("pumps", "boats")] == [
        ("Blackout", "0.05")
    ] * 2
    assert pll(study) == approx(shared(0.05))


def test_separated_events_stay_apart_through_edits_and_saving(tmp_path):
    study = editing(separated(ship()), "pumps", 1, value="0.03")
    assert pll(study) == approx(apart(0.03, 0.01))
    save_study(editing(study, "pumps", 1, value="0.01"), tmp_path / "ship.keelrisk")
    study = open_study(tmp_path / "ship.keelrisk")
    assert pll(study) == approx(apart(0.01, 0.01))
    assert outcome(study, "boats")["warnings"] == outcome(study, "pumps")["warnings"] == []


def test_joining_takes_the_other_trees_value():
    study = ship(value=0.05)
    assert pll(study.replacing(joining(study.find("boats"), "event", "mainpower", study.find("pumps")))) == approx(
        shared(0.01)
    )


@pytest.mark.parametrize(
    ("make", "after"),
    [
        (ship, shared(0.005)),
        (lambda: ship(value=0.05), apart(0.005, 0.05)),
        (lambda: separated(ship()), apart(0.005, 0.01)),
    ],
    ids=["shared", "another value", "separated"],
)
def test_an_option_changes_its_event_everywhere_and_leaves_a_namesake_alone(make, after):
    study = make().adding(decision("Leak"), option(scaling(cell("pumps", "pumps/Main power"), 0.5)))
    assert outcome(study, "option")["pll"] == approx(after)


def test_an_option_that_lists_a_shared_event_in_both_trees_halves_it_once():
    changes = (scaling(cell(tree, f"{tree}/Main power"), 0.5) for tree in ("pumps", "boats"))
    assert outcome(ship().adding(decision("Leak"), option(*changes)), "option")["pll"] == approx(shared(0.005))


def test_the_picker_lists_a_shared_event_once_and_namesakes_twice():
    def listed(study):
        return [entry.owner for entry in every_input(study.contents, lambda _: None) if entry.label == "Main power"]

    assert listed(ship()) == ["pumps"]
    assert listed(separated(ship())) == ["pumps", "boats"]


def test_a_judged_factor_on_a_shared_event_has_one_value_in_both_trees():
    study = ship().adding(decision("Leak"), option(scaling(cell("pumps", "pumps/Main power"), "[0.2, 0.6]")))
    result, (least, most) = outcome(study, "option"), (shared(0.01) - shared(after) for after in (0.006, 0.002))
    low, high = result["reduction_interval"]
    assert result["pll"] == approx(shared(0.004))
    assert low <= least + 1e-9
    assert high >= most - 1e-9
    assert not result["reduction_interval_exact"] or [low, high] == approx([least, most])


def test_a_common_cause_group_is_shared_between_trees_until_it_is_separated():
    """With beta 0.2, a valve of 0.1 fails with the others at 0.02, and alone at 0.08."""
    fore = gate("fore", "or", {"Fore valve": 0.1}, group="Valves", groups=(("Valves", "0.2"),))
    aft = gate("aft", "or", {"Aft valve": 0.1}, group="valves", groups=(("VALVES ", "20%"),))
    study = study_of(fore, aft, chain("Leak", 1, fore, aft))
    assert pll(study) == approx(100 * (0.02 + 0.98 * 0.08**2))
    halved = study.adding(decision("Leak"), option(scaling(cell("fore", "fore/Fore valve"), 0.5)))
    assert outcome(halved, "option")["pll"] == approx(100 * (0.01 + 0.99 * 0.04**2))
    assert pll(study.replacing(separating(study.find("aft"), "group", "valves"))) == approx(
        100 * (1 - 0.98 * 0.92) ** 2
    )


def test_a_beta_factor_can_be_an_uncertain_parameter():
    valves = gate("valves", "and", {"A": 0.1, "B": 0.1}, group="G", groups=(("G", "common"),))
    result = outcome(study_of(valves, common="[0.1, 0.3]"), "valves")
    assert result["tops"]["valves"]["probability"] == approx(0.02 + 0.98 * 0.08**2)


def test_the_order_of_a_gates_inputs_moves_no_band():
    def band(events):
        pumps, boats = gate("pumps", "or", events), gate("boats", "and", {"Power": "1 - p", "Davit": 0.2, "Valve": 0.3})
        return outcome(study_of(pumps, boats, chain("Leak", 1, pumps, boats), p="[0.1, 0.4]"), "Leak")["band"]["pll"]

    events = {"Power": "1 - p", "Pump": "p", "Valve": 0.3}
    assert band(dict(reversed(events.items()))) == approx(band(events))
