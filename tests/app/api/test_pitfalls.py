"""Inputs that are natural in a script, and could give a wrong number without a word."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import keelrisk
from keelrisk import KeelRiskError, KeelRiskWarning, Study

pytestmark = pytest.mark.filterwarnings("ignore::keelrisk.KeelRiskWarning")
ACCIDENTS = pd.DataFrame({"Year": [2018, 2019, 2020], "Type": ["Fire", None, "None"], "Deaths": [1, 2, 7]})
TREE = pd.DataFrame(
    [("Leak", 0.01, None), ("Leak > Sinks", "p_sink", 10), ("Leak > Floats", "rest", 0)],
    columns=["Branch", "Value", "Fatalities"],
)


def records(table=ACCIDENTS, **settings):
    return Study().with_records("Records", table, exposure=1000, **settings).run()["Records"]


def flooding(table=TREE, **settings):
    return Study().with_new_parameters({"p_sink": 0.2}).with_tree("Flooding", table, **settings)


def says(result, words):
    return any(words in text for text in result.warnings)


def test_plain_input_raises_no_doubt():
    assert records(years=(2018, 2019), where={"Type": "Fire"}).warnings == ()
    assert flooding(persons=200).run().warnings == ()
    assert flooding(TREE.assign(Fatalities=[None, 1, 0]), persons=200).run().warnings == ()
    assert flooding(TREE.assign(Fatalities=[None, 0.5, 0])).run().warnings == ()


def test_long_ids_stay_apart():
    table = ACCIDENTS.assign(Year=2018, Id=[201801010000000001, 201801010000000002, 201801010000000002])
    assert records(table, columns={"id": "Id"}, merge="max").pll == pytest.approx(0.008)
    assert records(table, where={"Id": 201801010000000001}).pll == pytest.approx(0.001)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, ""])
def test_a_missing_value_selects_the_empty_cells(missing):
    assert records(where={"Type": missing}).pll == pytest.approx(0.002)
    assert records(where={"Type": ["Fire", missing]}).pll == pytest.approx(0.003)


def test_a_condition_takes_a_timestamp_and_a_numbered_column():
    dated = ACCIDENTS.assign(Year=pd.to_datetime(["2018-03-01", "2019-04-02", "2020-05-03"]))
    assert records(dated, where={"Year": pd.Timestamp("2019-04-02")}).pll == pytest.approx(0.002)
    numbered = ACCIDENTS.set_axis([0, 1, 2], axis="columns")
    assert records(numbered, columns={"consequence": 2}, where={1: "Fire"}).pll == pytest.approx(0.001)


def test_a_condition_on_the_year_says_that_the_exposure_stays(tmp_path):
    fleet = pd.DataFrame({"Year": [2018, 2019, 2020], "Ships": [600, 650, 750]})
    Study().with_records("Records", ACCIDENTS, fleet=fleet, where={"Year": [2018, 2019]}).save(tmp_path / "a.keelrisk")
    result = keelrisk.open_study(tmp_path / "a.keelrisk").run()["Records"]
    assert result.pll == pytest.approx(3 / 2000) and says(result, "not the exposure of their years")


def test_years_that_select_nothing_say_so():
    table = ACCIDENTS.set_index("Year").rename_axis(None)
    result = records(table, years=(2019, 2020))
    assert result.pll == pytest.approx(0.01) and says(result, "all are counted, whatever the years")
    assert records(table.rename_axis("Year"), years=(2019, 2020)).pll == pytest.approx(0.009)


def test_an_accident_of_which_nothing_is_known_is_not_dropped_in_silence():
    result = records(pd.DataFrame({"Deaths": [1, np.nan, 7, np.nan]}))
    assert result.pll == pytest.approx(0.008) and says(result, "2 rows with no value at all left out: 3 and 5")


@pytest.mark.parametrize(
    ("heading", "settings"), [("Deaths", {"columns": {"consequence": "deaths"}}), ("Type", {"where": {"Type": "Fire"}})]
)
def test_a_heading_that_two_columns_have_is_not_chosen(heading, settings):
    with pytest.raises(KeelRiskError, match="several columns have the heading"):
        records(pd.concat([ACCIDENTS, ACCIDENTS[[heading]]], axis="columns"), **settings)


def test_one_row_is_taken_in_without_a_list():
    summed = pd.concat([ACCIDENTS, pd.DataFrame([{"Year": "Total", "Deaths": 10}])])
    assert records(summed, take_in=5, columns={"date": None}).pll == pytest.approx(0.02)


def test_a_column_is_read_in_the_unit_of_its_heading_or_in_the_one_that_is_given():
    shares = TREE.rename(columns={"Fatalities": "Fatalities (%)"})
    assert flooding(shares, persons=200).run()["Flooding"].pll == pytest.approx(0.04)
    monthly = flooding(column_unit={"Value": "per month"}).run()["Flooding"]
    assert monthly.pll == pytest.approx(0.24) and monthly.warnings == ()
    with pytest.raises(KeelRiskError, match="See the argument column_unit"):
        flooding(TREE.rename(columns={"Value": "Value (%)"}))


def test_an_initiating_event_is_not_taken_for_a_slipped_row():
    result = flooding(TREE.assign(Spill=[None, 100, 0])).run()["Flooding"]
    assert result.losses == pytest.approx({"fatalities": 0.02, "spill": 0.2}) and result.warnings == ()


def test_fatalities_that_look_like_shares_are_questioned():
    result = flooding(TREE.assign(Fatalities=[None, 0.5, 0]), persons=200).run()["Flooding"]
    assert result.pll == pytest.approx(0.001) and says(result, "not as shares")


@pytest.mark.parametrize("values", [pd.DataFrame([0.1, 0.2]), {0: 0.1, 1: 0.2}, np.array(0.1), np.ones((2, 2))])
def test_a_sweep_never_runs_over_headings_or_keys(values):
    with pytest.raises(KeelRiskError, match="as a list"):
        flooding().sweep("p_sink", values, "Flooding")


def test_a_sweep_keeps_the_order_of_a_series():
    table = flooding().sweep("p_sink", pd.Series([0.3, 0.1, 0.3], index=[1, 0, 0]), "Flooding")
    assert table["pll"].tolist() == pytest.approx([0.03, 0.01, 0.03])


@pytest.mark.parametrize("rate", [np.float32(0.05), "0.05"])
def test_a_low_discount_rate_is_questioned_in_any_type(rate):
    with pytest.warns(KeelRiskWarning, match="If 5% is meant, give 5"):
        flooding().with_assessment("Costs", "Flooding", discount_percent=rate).with_option(
            "Doors", "Costs", scale={"p_sink": 0.5}, cost=1
        ).run()


def test_an_option_on_a_curve_of_spills_is_weighed_by_the_tonne():
    study = flooding(TREE.assign(Spill=[None, 100, 0]), measure="spill").with_assessment("Costs", "Flooding")
    option = study.with_option("Doors", "Costs", scale={"p_sink": 0.5}, cost=1000).run()["Doors"]
    assert (option.reduction, option.gcaf) == pytest.approx((0.1 * 25, 400))


def test_an_option_takes_a_series():
    study = flooding().with_assessment("Costs", "Flooding")
    study = study.with_option("Doors", "Costs", scale=pd.Series({"p_sink": 0.5}), cost=1000)
    assert study.run()["Doors"].reduction == pytest.approx(0.01 * 25)


def test_an_integer_beyond_any_float_is_refused():
    with pytest.raises(KeelRiskError, match="finite number"):
        flooding().with_parameters(p_sink=10**400)


def test_a_name_that_is_no_text_gets_a_plain_message():
    with pytest.raises(KeelRiskError, match="must be text, and 2018 is not"):
        Study().with_records(2018, ACCIDENTS, exposure=1000)


def test_it_loads_in_a_script_that_has_loaded_pydantic_and_qt_before():
    script = "from pydantic import BaseModel; import PySide6.QtCore, keelrisk; print(keelrisk.Study().names)"
    paths = os.pathsep.join(sys.path)
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": paths}).strip() == b"()"
    )
