"""The ship is described once, and the models take its figures."""

import pytest
from pytest import approx

from app.core.items.people import People
from app.errors import InputError
from app.models.criteria.item import CriterionItem, blank_criterion, preset
from app.models.fits.item import FitItem
from app.models.flooding.item import FloodingItem
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.records.item import RecordsItem
from app.models.ship.item import ShipItem
from app.study.evaluator import Evaluator
from app.study.parameter_edits import setting_value, with_parameters
from tests.support.random_studies import column, computed, data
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
    setting,
    setting_to,
    ship,
    study_of,
    total,
)
from tests.support.studies import covers, findings_of, table


def risks(study, item_id):
    return outcome(study, item_id)["individual_risk"]


def test_a_fire_that_kills_only_crew_is_not_spread_over_the_passengers():
    result = outcome(study_of(ship(20, 1000), accident("Fire", 0.01, crew=3), preset("ropax")), "Fire")
    assert result["individual_risk"] == approx({"crew": 0.03 / 20, "passengers": 0})
    assert (result["verdict"], result["overall_verdict"]) == ("alarp", "intolerable")


def test_deaths_of_no_group_are_shared_among_those_on_board_and_the_result_says_so():
    study = study_of(ship(20, 80), accident("A", 0.01, crew=3), accident("B", 0.01, fatalities=10), total("A", "B"))
    assert risks(study, "total") == approx({"crew": 0.03 / 20 + 0.1 / 100, "passengers": 0.1 / 100})
    assert any(
        "77% of the PLL is given for no group" in finding.message for finding in computed(study).pages["total"].findings
    )


@covers(People, "public", "public_share")
def test_the_public_have_their_own_risk_and_limit():
    people = People(crew=1000, public=50, public_share=0.5)
    result = outcome(study_of(ship(people=people), accident("Blast", 0.01, crew=0, public=2)), "Blast")
    assert result["individual_risk"] == approx({"crew": 0, "public": 0.02 / 50 * 0.5})
    assert result["overall_verdict"] == "intolerable"


def test_deaths_of_a_group_of_unknown_size_put_a_negligible_verdict_in_doubt():
    items = ship(20), accident("Blast", 1e-9, public=2), preset("ropax"), decision("Blast"), option()
    evaluation = computed(study_of(*items))
    assert "people.group_not_counted" in findings_of(evaluation, "decision")
    assert "no measure is needed" not in said(data(evaluation, "decision"))


def test_a_models_own_people_stand_in_for_the_ships_and_the_ship_says_so():
    study = study_of(ship(20, 80), accident("A", 0.01, {"people": People(crew=120)}, fatalities=10))
    assert risks(study, "A") == approx({"crew": 0.1 / 200, "passengers": 0.1 / 200})
    assert "“A”" in findings_of(computed(study), "Ship")["ship.persons_replaced"].message


def test_the_ships_figures_can_be_named_and_follow_an_edit_of_either_side():
    study, evaluator = study_of(ship(20, 80), accident("A", 1, fatalities="50% * crew + 0.1 * passengers")), Evaluator()
    assert computed(study, evaluator).results["A"].curve.pll == approx(18)
    edited = study.replacing(study.ship.put("people.crew", 40).with_formula("people.crew", ""))
    assert computed(edited, evaluator).results["A"].curve.pll == approx(28)
    assert data(computed(setting_value(study, "crew", "120"), evaluator), "A")["individual_risk"]["crew"] == approx(
        68 / 200
    )


def test_a_renamed_figure_is_still_the_ships():
    study = study_of(ship(20), accident("A", 1, fatalities="crew / 2"))
    study = with_parameters(
        study,
        [parameter.changed(name="hands") if parameter.name == "crew" else parameter for parameter in study.parameters],
    )
    study = study.replacing(study.ship.put("people.crew", 30).with_formula("people.crew", ""))
    assert "crew" not in [parameter.name for parameter in study.parameters]
    assert outcome(study, "A")["pll"] == approx(15)


def test_a_parameter_named_crew_becomes_that_of_a_new_ship():
    assert risks(study_of(accident("A", 1, fatalities=1), ship(None), crew=25), "A") == approx({"crew": 1 / 25})


def test_a_study_has_one_ship():
    with pytest.raises(InputError, match="describes one ship"):
        study_of(ship()).duplicating("Ship")


def test_flooding_and_percentages_take_the_persons_on_board():
    flooding = FloodingItem(id="F", name="F", cases=table(p=[1], s=[0]), frequency="0.01")
    study = study_of(ship(20, 80), flooding, accident("A", 0.01, fatalities="50%"), accident("B", 0.01, crew="50%"))
    assert [outcome(study, name)["pll"] for name in "FAB"] == approx([1, 0.5, 0.1])


def test_records_of_a_whole_fleet_are_never_divided_by_one_ships_persons():
    records = RecordsItem(id="R", name="R", casualties=table(consequence=[1, 1, 1, 2, 5], date=[2000] * 4 + [2001]))
    fit = FitItem(id="fit", name="fit", records="R", groups=1)
    study = study_of(ship(20), records, fit, total("R", people=People(crew=5)), decision("total"), option())
    evaluation = computed(study)
    for item_id in ("R", "fit", "total", "option"):
        assert data(evaluation, item_id)["individual_risk"] == {}
    assert "whole fleet" in said(data(evaluation, "decision"))


def test_a_total_adds_the_individual_risks_of_parts_with_different_people():
    parts = [accident(name, 0.01, {"people": People(crew=crew)}, fatalities=1) for name, crew in (("A", 10), ("B", 40))]
    assert risks(study_of(*parts, total("A", "B")), "total") == approx({"crew": 0.01 / 10 + 0.01 / 40})


@pytest.mark.parametrize("own_people", [People(), People(crew=20, passengers=80)])
@pytest.mark.parametrize("target", ["passengers", "persons"])
def test_an_option_on_the_persons_on_board_changes_the_divisor_too(target, own_people):
    """A tenth of those on board die, however many they are, so one person's risk stays."""
    fire = accident("Fire", 0.01, {"persons": 100} if target == "persons" else {}, fatalities="10%")
    change = (
        setting_to(setting("Fire", "persons"), 50)
        if target == "persons"
        else setting_to(setting("Ship", "people.passengers"), 30)
    )
    study = study_of(ship(20, 80), fire, total("Fire", people=own_people), decision("total"), option(change))
    result = outcome(study, "option")
    assert result["pll"] == approx(0.05)
    assert result["individual_risk"] == approx({"crew": 1e-3, "passengers": 1e-3})


def test_an_options_own_passengers_do_not_hide_the_crew():
    items = ship(10), accident("Fire", 0.01, crew=2), decision("Fire")
    fewer = option(scaling(cell("Fire", "Fire"), 0.99), people=People(passengers=5000))
    assert outcome(study_of(*items, fewer), "decision")["cheapest_tolerable"] is None


@covers(ShipItem, "severe_weight", "minor_weight")
def test_injuries_count_as_equivalent_fatalities_in_trees_and_records():
    records = RecordsItem(id="R", name="R", casualties=table(consequence=[1], severe=[10], minor=[50]), exposure=100)
    study = study_of(
        ship(severe_weight=0.2, minor_weight=0.02), accident("A", 0.01, fatalities=1, severe=10, minor=50), records
    )
    for name in "AR":
        assert outcome(study, name)["losses"] == approx(
            {"fatalities": 0.04, "severe_injuries": 0.1, "minor_injuries": 0.5}
        )


@covers(ShipItem, "years")
def test_an_option_serves_as_long_as_the_ship():
    study = study_of(ship(years=10), event("A", 0.01), decision("A"), option(scaling(cell("A", "A"), 0.5), years=None))
    assert outcome(study, "option")["reduction"] == approx(0.05)


@covers(ShipItem, "pricing", "spill_factor", "spill_exponent", "assurance", "uncertainty")
@pytest.mark.parametrize(
    ("settings", "price"),
    [
        ({"pricing": "imo"}, 67275 * 1000**0.5893),
        ({"pricing": "imo-large"}, 42301 * 1000**0.7233),
        ({"pricing": "flat"}, 8e7),
        ({"pricing": "own", "spill_factor": 500, "spill_exponent": 2 / 3}, 50_000),
        ({"pricing": "flat", "assurance": 2, "uncertainty": 3}, 4.8e8),
    ],
)
def test_each_spill_is_priced_and_then_weighted(settings, price):
    result = outcome(study_of(ship(**settings), event("A", 0.01, spill="1000")), "A")
    assert result["spill_cost"] == approx(0.01 * price)
    assert not result["warnings"]


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        ({"pricing": "imo"}, ["ship.price_unchecked"]),
        ({"pricing": "imo-large"}, ["ship.price_unchecked"]),
        ({"pricing": "flat", "assurance": 2}, ["ship.assurance_twice"]),
        ({"pricing": "flat"}, []),
        ({}, []),
    ],
)
def test_a_doubtful_price_of_spills_is_one_caveat_at_the_ship_that_concerns_only_the_advice(settings, keys):
    study = study_of(ship(20, **settings), event("A", 0.01, spill="1000"), decision("A"), option())
    caveats = [cause for cause in computed(study).causes if cause.item_id == "Ship" and cause.is_open_caveat]
    assert [cause.finding.key for cause in caveats] == keys
    assert all("decision" in cause.affects and "A" not in cause.affects for cause in caveats)


@covers(ShipItem, "currency")
@covers(RecordsItem, "currency")
def test_costs_in_two_currencies_are_never_added():
    def whole(currency):
        records = RecordsItem(
            id="R", name="R", casualties=table(consequence=[1], cost=[500]), exposure=100, currency=currency
        )
        return outcome(study_of(ship(currency="EUR"), records, event("A", 0.01, cost="1000"), total("A", "R")), "total")

    assert whole("")["losses"]["cost"] == whole("EUR")["losses"]["cost"] == approx(15)
    assert "cost" not in whole("USD")["losses"] and "never added" in " ".join(whole("USD")["warnings"])


def test_a_price_in_dollars_is_refused_for_another_currency():
    assert "is in USD" in error_of(study_of(ship(currency="EUR", pricing="imo"), event("A", 1)), "A").message


@covers(ShipItem, "type")
def test_a_criterion_of_another_type_of_ship_is_warned_of_beside_its_verdict():
    def warnings(ship_type):
        return " ".join(outcome(study_of(ship(type=ship_type), event("A", 1e-4), preset("cruise")), "A")["warnings"])

    assert "another type of ship" in warnings("container") and not warnings("cruise")


@covers(CriterionItem, "unchecked")
@pytest.mark.parametrize(("name", "upper"), [("tanker", 2e-3), ("bulk-carrier", 1e-3), ("container", 1e-3)])
def test_the_presets_for_cargo_ships_say_that_they_are_unchecked(name, upper):
    result = outcome(study_of(event("A", 1e-4, 10), preset(name)), "A")
    assert result["verdicts"][0]["ratio"] == approx(upper / 1e-4) and "not checked" in result["warnings"][0]
    assert (
        outcome(study_of(event("A", upper / 101, 10), preset(name).changed(unchecked=False)), "A")["verdict"]
        == "negligible"
    )
    assert not outcome(study_of(event("A", 1e-4, 10), preset(name).changed(unchecked=False)), "A")["warnings"]


def test_a_criterions_form_never_starts_from_another_ships_figures():
    economic = blank_criterion("economic", "container").changed(id="C", largest_n=20)
    assert error_of(study_of(economic), "C").place.field == "death_rate"
    assert error_of(study_of(blank_criterion("line", "").changed(id="C")), "C").place.field == "anchor_f"
    assert blank_criterion("line", "tanker").anchor_f == 2e-3
    assert blank_criterion("economic", "cruise").revenue == 128


@covers(FloodingItem, "lost_cost", "lost_spill")
def test_a_flooded_ship_is_lost_with_one_minus_the_attained_index():
    cases = table(p=[0.6, 0.4], s=[1, 0.5])
    flooding = FloodingItem(
        id="F", name="F", cases=cases, frequency="0.01", lost_cost="[4e7, 6e7]", lost_spill="1000 t"
    )
    result = outcome(study_of(ship(), flooding), "F")
    assert [result["losses"]["cost"], result["losses"]["spill"]] == approx([0.002 * 5e7, 2])
    assert result["consequences"]["cost"]["interval"] == approx([0.002 * 4e7, 0.002 * 6e7])


@covers(HazardsItem, "environment", "environment_high_from", "environment_low_to")
def test_spills_have_a_severity_index_of_their_own():
    def ranked(index="5", **settings):
        cells = {"Hazard": "Grounding", FREQUENCY: "3", SEVERITY: "1", ENVIRONMENT: index}
        return computed(study_of(HazardsItem(id="H", hazards=(Hazard(cells=cells),), **settings))).pages["H"]

    assert column(ranked(), "Environmental ranking", "Risk index") == [8]
    assert "1 of them high" in ranked().sentences[0] and column(ranked(), "Ranking", "Region") == ["Low"]
    assert column(ranked(environment_high_from=9), "Environmental ranking", "Region") == ["Medium"]
    assert column(ranked(environment_high_from=9, environment_low_to=8), "Environmental ranking", "Region") == ["Low"]
    assert [len(ranked("", environment=wanted).tables) for wanted in (False, True)] == [5, 8]
