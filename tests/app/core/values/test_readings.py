"""Values that have two readings, and changes that must keep the one that the user meant."""

import json

import pytest
from pytest import approx

from app.core.values.parameters import Parameter
from app.models.records.item import RecordsItem
from app.models.trees.item import Branch, TreeItem
from app.study.storage import parse_study
from app.study.study import Study
from tests.support.small_studies import (
    cell,
    decision,
    error_of,
    event,
    option,
    outcome,
    scaling,
    setting_to,
    study_of,
    total,
)
from tests.support.studies import table


def fork(*branches):
    rows = [Branch(id=f"b{i}", depth=1, label=f"b{i}", value=p, fatalities=str(n)) for i, (p, n) in enumerate(branches)]
    return TreeItem(id="T", name="T", rows=(Branch(id="T", label="T", value="1e-2"), *rows))


@pytest.mark.parametrize("factor", ["50%", "[40%, 60%]", "[40%,60%]", "tri(40%, 50%, 60%)", "[39,5%; 60,5%]"])
def test_a_factor_in_percent_is_no_share_of_those_on_board(factor):
    change = scaling(cell("L", "L", "fatalities"), factor)
    assert outcome(study_of(event("L", 1, 1, persons=600), decision("L"), option(change)), "option")["pll"] == approx(
        0.5
    )


def test_an_uncertain_factor_that_is_a_parameter_in_percent_is_refused():
    change = scaling(cell("L", "L", "fatalities"), "left")
    study = study_of(event("L", 1, 1, persons=600), decision("L"), option(change), left="[40%, 60%]")
    assert "must be a fraction" in error_of(study, "option").message


def with_persons(deaths):
    values = [("lethality", "20%", ""), ("occupancy", "aboard / capacity", "")]
    values += [(name, value, "persons") for name, value in (("aboard", "480"), ("capacity", "600"), ("hands", "20"))]
    parameters = tuple(Parameter(name=name, value=value, unit=unit) for name, value, unit in values)
    return Study(parameters=parameters).adding(event("A", 1, deaths, persons=600))


@pytest.mark.parametrize(("deaths", "expected"), [("lethality * occupancy", 96), ("lethality * hands + 1", 5)])
def test_a_ratio_of_persons_leaves_a_share_a_share(deaths, expected):
    assert outcome(with_persons(deaths), "A")["pll"] == approx(expected)


@pytest.mark.parametrize("deaths", ["10% + hands", "max(1, 10%)"])
def test_a_share_beside_a_number_of_persons_is_refused(deaths):
    assert "can be a share of those on board or a number" in error_of(with_persons(deaths), "A").message


def test_a_unit_inside_a_formula_is_checked():
    assert "Converted, it is 0.2" in error_of(study_of(event("A", 1, spill="1000 kg * share"), share=0.2), "A").message


def test_a_counted_frequency_keeps_its_distribution_in_a_formula():
    bands = [outcome(study_of(event("T", text), k=1), "T")["band"]["pll"] for text in ("8 of 10", "(8 of 10) * k")]
    assert bands[1] == approx(bands[0])


def test_an_uncertain_factor_on_a_counted_branch_keeps_the_draws_in_step():
    tree = fork(("2 of 20", 100), ("6 of 20", 10), ("rest", 0))
    study = study_of(tree, decision("T"), option(scaling(cell("T", "b0"), "[0.89, 0.91]")))
    low, high = outcome(study, "option")["reduction_interval"]
    assert 0 < low < 0.01 < high < 0.04


def test_a_branch_that_is_held_at_its_value_does_not_make_up_for_another():
    held = option(scaling(cell("T", "b0"), 0.5), setting_to(cell("T", "b1"), "0.3"))
    study = study_of(fork(("0.1", 100), ("0.3", 10), ("0.6", 0)), decision("T"), held)
    assert outcome(study, "option")["pll"] == approx(0.01 * (0.05 * 100 + 0.3 * 10))


def test_two_files_with_overlapping_years_are_not_added_in_silence():
    fleet = table(year=[2000, 2001, 2002, 2003], exposure=[100, 100, 200, 200])

    def records(name, deaths, years):
        casualties = table(consequence=deaths, date=years)
        return RecordsItem(
            id=name, name=name, casualties=casualties, fleet=fleet, first_year=years[0], last_year=years[-1]
        )

    parts = records("early", [1, 2, 3], [2000, 2001, 2002]), records("late", [3, 4, 5], [2002, 2003, 2003])
    assert "cover different periods" in " ".join(outcome(study_of(*parts, total("early", "late")), "total")["warnings"])


def test_one_old_name_for_a_frequency_and_a_probability_stays_two_parameters():
    first = [{"id": "a", "label": "A", "value": "0.1", "name": "x", "fatalities": "1"}]
    second = [
        {"id": "b", "label": "B", "value": "1"},
        {"id": "c", "depth": 1, "label": "Yes", "value": "0.1", "name": "x", "fatalities": "1"},
        {"id": "d", "depth": 1, "label": "No", "value": "rest", "fatalities": "0"},
    ]
    items = [{"kind": "tree", "id": name, "name": name, "rows": rows} for name, rows in (("A", first), ("B", second))]
    study = parse_study(
        json.dumps({"format": "keelrisk-study", "version": 1, "study": {"items": items}}).encode(), "old"
    )
    assert outcome(study, "B")["pll"] == approx(0.1)
    assert "was a frequency in “A” and a probability in “B”" in study.upgrade_notes[0]
