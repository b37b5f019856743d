"""Every model, total and option carries all the consequences."""

import pytest
from pytest import approx

from app.core.items.consequences import OwnConsequence
from app.core.tables.table import ReadOptions
from app.core.values.units import Units
from app.errors import InputError
from app.formats.plain_table import write_tree
from app.importing.layout import drafts
from app.importing.reader import Document
from app.importing.trees import TREE
from app.models.criteria.item import CriterionItem, preset
from app.models.fits.item import FitItem
from app.models.records.item import RecordsItem, SubsetItem
from app.models.ship.custom_consequences import declared
from app.models.typed.item import TypedCurveItem
from app.study.storage import open_study
from tests.support.paths import EXAMPLES
from tests.support.random_studies import computed, data
from tests.support.small_studies import (
    accident,
    cell,
    decision,
    error_of,
    event,
    option,
    outcome,
    said,
    scaling,
    ship,
    study_of,
    total,
)
from tests.support.studies import table

DAYS = OwnConsequence(id="days", name="Out of service", unit="days")


def imported(text, **given):
    table = drafts(TREE, Document(text.encode(), "tree.csv"), ReadOptions(), given)[0].finished()
    return TREE.build(table, None).changed(id="T"), table.source.notes


def test_each_consequence_has_its_own_curve_and_band():
    study = study_of(
        accident("A", "[0.01, 0.03]", fatalities=2, spill="[100, 300]", cost=5e6),
        accident("B", 0.1, fatalities=0, spill=10, cost=0),
        total("A", "B"),
    )
    spill = outcome(study, "total")["consequences"]["spill"]
    assert spill["curve"] == {"n": [10, 200], "F": approx([0.12, 0.02])}
    assert spill["interval"] == approx([1 + 1, 9 + 1])
    assert spill["band"]["upper"] == {"n": [10, 300], "F": approx([0.13, 0.03])}


def test_a_criterion_in_tonnes_judges_the_spills_and_reaches_the_advice():
    spills = CriterionItem(name="Oil", units=Units(consequence="t"), anchor_n=100, anchor_f=1e-4)
    tree = event("A", 1e-3, 1, spill="100")
    study = study_of(tree, preset("ropax"), spills, decision("A"), option(scaling(cell("A", "A", "spill"), 0.05)))
    result, advice = outcome(study, "A"), outcome(study, "decision")
    assert (result["verdict"], result["overall_verdict"]) == ("negligible", "intolerable")
    assert result["consequences"]["spill"]["verdicts"][0]["ratio"] == approx(0.1)
    assert advice["cheapest_tolerable"] == ["option"] and "risk of oil spilt of “A” is intolerable" in said(advice)


def test_tonnes_of_something_else_are_no_spill():
    cargo = OwnConsequence(id="cargo", name="Cargo lost", unit="tonnes")
    spills = CriterionItem(units=Units(consequence="tonnes"), anchor_f=1e-9)
    study = study_of(
        ship(1000, consequences=(cargo,), pricing="flat"), accident("A", 1e-3, fatalities=0, **{cargo.key: 500}), spills
    )
    result = outcome(study, "A")
    assert result["losses"] == {"fatalities": 0, "Cargo lost": 0.5}
    assert result["overall_verdict"] is None and "spill_cost" not in result


def test_a_total_keeps_the_groups_spills_and_costs_of_records_and_their_fit():
    casualties = table(consequence=[1, 1, 1, 2, 5], crew=[1, 1, 0, 2, 1], spill=[0, 50, 0, 0, 150], cost=[10] * 5)
    records, fit = (
        RecordsItem(id="R", name="R", casualties=casualties, exposure=100),
        FitItem(id="fit", name="fit", records="R", groups=1),
    )
    evaluation = computed(study_of(ship(10, 90), records, fit, total("R"), total("fit", name="fitted")))
    assert data(evaluation, "total")["losses"] == approx(
        {"fatalities": 0.1, "crew_fatalities": 0.05, "spill": 2, "cost": 0.5}
    )
    assert data(evaluation, "total")["individual_risk"]["crew"] == approx(0.05 / 10 + 0.05 / 100)
    fitted = data(evaluation, "fitted")
    assert [fitted["losses"]["spill"], fitted["losses"]["crew_fatalities"]] == approx([2, fitted["pll"] / 2])
    assert fitted["individual_risk"]["crew"] == approx(fitted["pll"] * (0.5 / 10 + 0.5 / 100))


def test_periods_of_the_same_records_are_pooled_in_every_consequence():
    casualties = table(consequence=[1, 0, 2], spill=[0, 60, 30], date=[2000, 2000, 2001])
    records = RecordsItem(id="R", name="R", casualties=casualties, fleet=table(year=[2000, 2001], exposure=[100, 200]))
    parts = [
        SubsetItem(id=str(year), name=str(year), records="R", first_year=year, last_year=year) for year in (2000, 2001)
    ]
    assert outcome(study_of(records, *parts, total("2000", "2001")), "total")["losses"] == approx(
        {"fatalities": 0.01, "spill": 0.3}
    )


def test_curves_of_different_consequences_stand_side_by_side_in_a_total():
    def typed(name, unit):
        return TypedCurveItem(id=name, name=name, rows=(("10", "0.1"),), units=Units(consequence=unit))

    parts = (
        ship(consequences=(DAYS,)),
        typed("oil", "t"),
        typed("idle", "days"),
        typed("birds", "birds"),
        event("A", 0.01, 2),
    )
    result = outcome(study_of(*parts, total("oil", "idle", "A")), "total")
    assert result["losses"] == approx({"fatalities": 0.02, "spill": 1, "Out of service": 1}) and result[
        "pll"
    ] == approx(0.02)
    assert "no figures for oil spilt in “idle” and “A”" in " ".join(result["warnings"])
    assert "is in" in error_of(study_of(*parts, total("birds", "A")), "total").message


@pytest.mark.parametrize(
    ("cells", "heading", "reason"),
    [
        ({"fatalities": 10, "crew": 3}, "Fatalities", "the groups add up to 3"),
        ({"crew": "-1"}, "Crew fatalities", "out of range"),
        ({"passengers": "5%"}, "Passenger fatalities", "a share of the passengers"),
        ({"severe": 3}, "Fatalities", "needs its consequence"),
        ({"fatalities": 0, "cost": "5 EUR"}, "Cost", "USD is needed"),
        ({"fatalities": 0, DAYS.key: "5 t"}, "Out of service (days)", "days is needed"),
    ],
)
def test_bad_input_is_marked_in_its_cell(cells, heading, reason):
    error = error_of(study_of(ship(consequences=(DAYS,)), accident("A", 0.01, **cells)), "A")
    assert (error.place.row, error.place.column) == (0, heading) and reason in error.message


def test_a_consequence_is_renamed_everywhere_and_never_deleted_with_its_values():
    study = study_of(ship(consequences=(DAYS,)), accident("A", 0.1, fatalities=0, **{DAYS.key: "uniform(10, 30)"}))
    renamed = study.replacing(study.ship.changed(consequences=declared([("Idle", "days")], (DAYS,))))
    assert outcome(renamed, "A")["consequences"]["Idle"] == outcome(study, "A")["consequences"]["Out of service"]
    with pytest.raises(InputError, match="has values in “A”"):
        study.replacing(study.ship.changed(consequences=()))
    assert outcome(study.removing(["Ship"]), "A")["losses"]["Out of service"] == approx(2)


def test_an_imported_column_is_the_declared_consequence_of_its_name(tmp_path):
    text = "Branch,Value,Crew deaths,Severe injuries,Cost (EUR),out of service (days)\nFire,0.1,1,10,500,30\n"
    assert imported(text)[1][0].values["unread"] == ("out of service (days)",)
    tree, notes = imported(text, own=["out of service (days)"])
    study = study_of(ship(consequences=(DAYS,)), tree)
    expected = {"fatalities": 0.2, "crew_fatalities": 0.1, "severe_injuries": 1, "cost": 50, "Out of service": 3}
    assert not notes and study.ship.consequences == (DAYS,) and outcome(study, "T")["losses"] == approx(expected)
    write_tree(study.find("T"), tmp_path / "tree.csv")
    again = outcome(study_of(imported((tmp_path / "tree.csv").read_text("utf-8-sig"), own=[DAYS.heading])[0]), "T")
    assert again["losses"] == approx(expected) and again["consequences"]["cost"]["unit"] == "EUR"


def test_a_further_consequence_is_converted_to_its_declared_unit_or_refused():
    tree, _ = imported("Branch,Value,Fatalities,Out of service (h)\nFire,0.1,1,30\n", own=["Out of service (h)"])
    result = computed(study_of(ship(consequences=(DAYS,)), tree)).results[tree.id]
    assert result.losses[DAYS.key].curve.pll == approx(0.125)
    tree, _ = imported("Branch,Value,Fatalities,Out of service (trips)\nFire,0.1,1,3\n", own=["Out of service (trips)"])
    with pytest.raises(InputError, match="Make them agree"):
        study_of(ship(consequences=(DAYS,)), tree)


@pytest.mark.parametrize(("unit", "key"), [("t", "spill"), ("tonnes of cargo",) * 2, ("EUR", "cost"), ("kUSD",) * 2])
def test_only_plain_tonnes_and_plain_money_are_a_spill_and_a_cost(unit, key):
    curve = TypedCurveItem(id="A", rows=(("2", "0.5"),)).put("units.consequence", unit)
    assert data(computed(study_of(curve)), "A")["losses"] == {key: 1}


def test_the_tanker_example_has_the_values_worked_by_hand():
    evaluation = computed(open_study(EXAMPLES / "tanker.keelrisk").put("seed", 2))
    whole = data(evaluation, evaluation.study.items[0].id)["losses"]
    collision, grounding = 0.01 * 0.5 * 0.2, 0.0075 * 0.25
    spills = (
        collision * (0.05 * 27000 + 0.95 * 2000)
        + grounding * (0.05 * 36000 + 0.95 * 1000)
        + 0.001 * (0.15 * 13500 + 85)
    )
    assert whole["spill"] == approx(spills)
    assert whole["crew_fatalities"] == approx(collision * 0.05 * 4.8 + grounding * 0.05 + 0.001 * (0.15 * 9.6 + 1.7))
