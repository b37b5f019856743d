"""Inputs that are valid, but that can be read in a way which their author did not mean."""

import math

import pytest

from app.core.results.individual import IndividualRisk


def written(folder, name, *lines):
    (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / name


def test_a_condition_on_the_year_says_that_it_keeps_all_the_exposure(cli, tmp_path):
    records = written(tmp_path, "a.csv", "Year,Deaths,Type", "2018,1,Fire", "2019,2,Fire", "2020,7,Leak")
    fleet = written(tmp_path, "f.csv", "Year,Ships", "2018,600", "2019,650", "2020,750")
    by_year, by_type = (
        cli.json("fn", records, "--fleet", fleet, "--where", condition) for condition in ("Year=2018", "Type=Fire")
    )
    assert by_year["pll"] == pytest.approx(1 / 2000)
    assert "not the exposure of their years" in " ".join(by_year["warnings"])
    assert "not the exposure of their years" not in " ".join(by_type["warnings"])


@pytest.mark.parametrize("cell", ["0.5", "0.5%"])
def test_a_number_under_a_heading_with_percent_is_a_percentage_once(cli, tmp_path, cell):
    rows = ("Branch,Probability (%),Fatalities", "Leak,1%,", f"Leak > Sinks,{cell},10", "Leak > Floats,rest,0")
    result = cli.json("tree", written(tmp_path, "t.csv", *rows))
    assert (result["pll"], result["warnings"]) == (pytest.approx(0.0005), [])


def test_the_only_plain_number_among_a_trees_values_has_not_slipped(cli, tmp_path):
    rows = (
        "Branch,Value,Fatalities,Spill",
        "Leak,1 in 100,0,0",
        "Leak > Sinks,0.1,3,",
        "Leak > Lists,1 in 5,1,100",
        "Leak > Floats,rest,0,0",
    )
    assert cli.json("tree", written(tmp_path, "t.csv", *rows))["pll"] == pytest.approx(0.01 * (0.1 * 3 + 0.2))


def test_an_individual_risk_on_its_limit_is_not_above_it():
    assert IndividualRisk("passengers", math.nextafter(1e-4, 1), 1e-4, "").region == "alarp"
    assert IndividualRisk("passengers", 1.0001e-4, 1e-4, "").region == "intolerable"
