"""Units in headings and cells, in every importer. Every expected number is worked by hand."""

import math

import docx
import pytest
from pytest import approx


@pytest.fixture
def csv(tmp_path):
    def write(*lines, name="table.csv"):
        (path := tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


FORK = "Fire,{},", "Fire > Spreads,{},4", "Fire > Out,rest,0"


@pytest.mark.parametrize(
    ("heading", "frequency", "chance", "pll"),
    [
        ("Frequency (per 1000 ship-years)", "2.5", "0.5", 0.005),
        ("Frequency (x 1e-3)", "2.5", "0.5", 0.005),
        ("Frequency (per month)", "0.001", "0.5", 0.024),
        ("Frequency (per month)", "0.0025 per year", "0.5", 0.005),
        ("Frequency (per month)", "=0.002 / 2", "0.5", 0.024),
        ("Frequency (per 1000 years)", '"tri(1, 2.5, 4)"', "50%", 0.005),
        ("Frequency (per year) or probability (%)", "0.0025", "50", 0.005),
        ("Probability (per demand)", "0.0025", "0.5", 0.005),
        ("Probability (%)", "0.0025 per year", "50", 0.005),
    ],
)
def test_one_column_of_frequencies_and_probabilities(cli, csv, heading, frequency, chance, pll):
    path = csv(f"Branch,{heading},Fatalities", *"\n".join(FORK).format(frequency, chance).split("\n"))
    output = cli.json("tree", path, "--value-column", heading)
    assert (output["pll"], output["warnings"]) == (approx(pll), [])


def test_a_percent_sign_after_the_unit_of_a_frequency_is_a_question(cli, csv):
    path = csv("Branch,Frequency per month (%),Fatalities", *"\n".join(FORK).format(2, 50).split("\n"))
    assert "“% per month; %”" in cli.refusal("tree", path)


def test_a_word_before_a_heading_is_its_unit_and_reaches_the_word_report(cli, csv, tmp_path):
    path = csv("Branch,Monthly frequency,Fatalities,Cost (thous. USD)", "Fire,0.1,2,7")
    assert cli.json("tree", path, "--report", tmp_path / "r.docx")["losses"] == approx(
        {"fatalities": 2.4, "cost": 8400}
    )
    assert any("Converted values" in paragraph.text for paragraph in docx.Document(tmp_path / "r.docx").paragraphs)


def test_a_frequency_under_a_heading_in_percent_is_a_question(cli, csv):
    path = csv("Branch,Probability (%),Fatalities", *"\n".join(FORK).format(2, 50).split("\n"))
    assert "--column-unit" in cli.refusal("tree", path)
    for unit, pll in (("per ship-year; %", 4), ("% per ship-year; %", 0.04)):
        assert unit in cli.refusal("tree", path)
        assert cli.json("tree", path, "--column-unit", f"Probability (%)={unit}")["pll"] == approx(pll)


def test_each_stage_has_its_own_unit(cli, csv):
    path = csv(
        "Event,Frequency (per month),Spreads,Probability (%),Fatalities (%),Cost (kEUR)",
        "Fire,0.001,Yes,25,10,200",
        "Fire,,No,75,0,€40",
    )
    output = cli.json("tree", path, "--persons", 50)
    assert output["pll"] == approx(0.012 * 0.25 * 5)
    assert output["consequences"]["cost"]["expected"] == approx(0.012 * 80_000)
    assert "EUR" in str(output["consequences"]["cost"]) and "kEUR" not in str(output["consequences"]["cost"])


def test_a_fraction_of_those_on_board_is_a_share(cli, csv):
    path = csv("Branch,Value,Fatalities (fraction of those on board)", "Fire,0.1,0.2")
    assert cli.json("tree", path, "--persons", 500)["pll"] == approx(10)
    assert "Value used" in cli.run("tree", csv("Branch,Value (per month),Fatalities", "Fire,0.1,2"))[1]


@pytest.mark.parametrize(("cell", "value"), [("share", "0.2"), ("share", "20%"), ("share / 1", "0.2")])
def test_a_parameter_under_a_heading_of_fractions_is_a_share_too(cli, csv, cell, value):
    path = csv("Branch,Value,Fatalities (fraction of those on board)", f"Fire,1,{cell}")
    parameters = csv("Name,Value", f"share,{value}", name="parameters.csv")
    assert cli.json("tree", path, "--parameters", parameters, "--persons", 500)["pll"] == approx(100)


def test_a_unit_that_is_given_and_not_known_is_refused(cli, csv):
    path = csv("Branch,Value,Fatalities,Spill", "Fire,0.1,0,2")
    assert "“drums” of “Spill” is not understood" in cli.refusal("tree", path, "--column-unit", "Spill=drums")


def test_a_frequency_per_voyage_stays_one(cli, csv):
    output = cli.json("tree", csv("Branch,Frequency (per 1000 voyages),Fatalities", "Fire,2,4"))
    assert output["pll"] == approx(0.008)
    assert "per voyage" in str(output) and "per ship-year" not in str(output["description"]["sentences"])


def test_a_spill_in_gallons_asks_which_and_then_for_the_density(cli, csv):
    path = csv("Branch,Value,Fatalities,Spill (1000 gallons)", "Leak,0.5,0,2")
    assert "US gallons" in cli.refusal("tree", path)
    told = "tree", path, "--column-unit", "Spill (1000 gallons)=1000 US gallons"
    assert "--density" in cli.refusal(*told)
    assert cli.json(*told, "--density", 0.8)["consequences"]["spill"]["expected"] == approx(3.785411784 * 0.8)


def test_the_heading_of_the_parameters_values_is_their_unit(cli, csv):
    tree = csv("Branch,Value,Fatalities", "Fire,f,4")
    for heading, row in (("Value (per month),Unit", "f,0.001,"), ("Value (x 1e-3),Unit", "f,1,per month")):
        parameters = csv(f"Name,{heading}", row, name="parameters.csv")
        assert cli.json("tree", tree, "--parameters", parameters)["pll"] == approx(0.048)


def test_a_network_in_percent(cli, csv):
    path = csv("Node,State,Given,Probability (%)", "Fog,Yes,,0.5", "Fog,No,,99.5%")
    assert cli.json("network", path)["marginals"]["Fog"]["Yes"] == approx(0.005)


def records(csv, heading, first, second):
    return csv(f"Date,Fatalities,{heading}", f"2019-03-04,1,{first}", f"2020-08-11,2,{second}")


@pytest.mark.parametrize(
    ("heading", "first", "second", "tonnes"),
    [
        ("Oil (barrels)", 700, 300, 1000 * 0.158987294928 * 0.9),
        ("Oil (1000 t)", 2, "500 t", 2500),
        ("Oil", "1500 kg", "10 m3", 10.5),
        ("Oil", 3, "2 thousand", 2003),
    ],
)
def test_the_spills_of_records(cli, csv, heading, first, second, tonnes):
    path = records(csv, heading, first, second)
    output = cli.json("fn", path, "--spill-column", heading, "--exposure", 10, "--density", 0.9)
    assert output["consequences"]["spill"]["expected"] == approx(tonnes / 10)
    assert "values.column_converted" in {finding["key"] for finding in output["findings"]}


def test_the_costs_of_records_keep_their_currency(cli, csv):
    output = cli.json("fn", records(csv, "Cost (MEUR)", 2, "€0.5"), "--cost-column", "Cost (MEUR)", "--exposure", 10)
    assert output["consequences"]["cost"]["expected"] == approx(250_000)
    assert "EUR" in str(output["consequences"]["cost"])
    mixed = records(csv, "Cost", "$200", "€100")
    assert "USD per EUR" in cli.refusal("fn", mixed, "--cost-column", "Cost", "--exposure", 10)


def test_a_dollar_sign_is_the_ships_currency(cli, csv):
    output = cli.json("fn", records(csv, "Cost ($)", 2, 3), "--cost-column", "Cost ($)", "--exposure", 10)
    assert "USD" in str(output["consequences"]["cost"])


def test_fractions_under_a_heading_in_percent_are_a_question(cli, csv):
    told = "flooding", csv("p,s (%)", "0.6,0.5", "0.4,1"), "--persons", 100, "--samples", 0
    assert "for fractions" in cli.refusal(*told)
    assert cli.json(*told, "--column-unit", "s (%)=1")["attained_index"] == approx(0.7)


def test_a_percentage_is_no_number_of_deaths(cli, csv):
    path = csv("Date,Fatalities", "2019-03-04,1", "2020-08-11,20%")
    assert "cell B3" in cli.refusal("fn", path, "--exposure", 10)


def test_a_curve_of_spills_is_in_the_unit_that_is_asked_for(cli, csv):
    path = records(csv, "Oil (1000 t)", 2, 3)
    for unit, loss in (("tonnes", 500), ("1000 t", 0.5), ("kg", 5e5)):
        assert cli.json("fn", path, "--consequence", "Oil (1000 t)", "--unit", unit, "--exposure", 10)["pll"] == approx(
            loss
        )


@pytest.mark.parametrize(
    ("heading", "size"), [("Ship-days", 36_500), ("Ships (thousands)", 0.1), ("Ships (year end)", 100)]
)
def test_a_fleet_is_in_ship_years(cli, csv, heading, size):
    fleet = csv(f"Year,{heading}", f"2019,{size}", f"2020,{size}", name="fleet.csv")
    assert cli.json("fn", records(csv, "Ship", "A", "B"), "--fleet", fleet)["pll"] == approx(3 / 200)


def test_damage_cases_and_an_evacuation_in_other_units(cli, csv):
    def pll(cases, times):
        paths = csv(*cases), csv(*times, name="times.csv")
        return cli.json("flooding", paths[0], "--persons", 100, "--evacuation", paths[1], "--samples", 0)["pll"]

    usual = pll(
        ["p,GZmax (m),Range (deg),Heel", "0.6,0.06,8,0", "0.4,0.2,20,0"], ["Time (min),Persons off", "30,50", "90,100"]
    )
    other = pll(
        ["p (%),GZmax (cm),Range (rad),Heel", f"60,6,{math.radians(8)},0", f"40,20,{math.radians(20)},0"],
        ["Time (h),Persons off", "0.5,50", "1.5,100"],
    )
    assert other == approx(usual) and usual > 0
