"""The Python interface against hand values and the command line."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import keelrisk
from app import RESOURCES
from app.models.hazards.item import HazardsItem
from app.study.storage import save_keeping_previous
from app.study.study import Study as Document
from keelrisk import KeelRiskError, KeelRiskWarning, Study
from tests.support.cli import at

pytestmark = pytest.mark.filterwarnings("ignore::keelrisk.KeelRiskWarning")
PUBLISHED = RESOURCES / "published"
ACCIDENTS = pd.DataFrame({"Year": [2018, 2019, 2020], "Type": ["Fire", "Fire", "Collision"], "Deaths": [1, 2, 7]})


def tree(*rows):
    return pd.DataFrame(rows, columns=["Branch", "Value", "Fatalities"])


def flooding():
    table = tree(("Leak", 0.01, None), ("Leak > Sinks", "p_sink", 10), ("Leak > Floats", "rest", 0))
    return Study().with_new_parameters({"p_sink": 0.2, "spare": 1}).with_tree("Flooding", table)


def assessed(**option):
    return flooding().with_assessment("Costs", "Flooding").with_option("Doors", "Costs", **option)


def records(table=ACCIDENTS, **settings):
    return Study().with_records("Records", table, **{"exposure": 1000, **settings}).run()["Records"]


def assert_same(result, data):
    assert result.pll == data["pll"]
    assert result.curve.to_dict("list") == {key: data["curve"][key] for key in ("n", "F")}
    assert (result.verdict, result.individual_risk) == (data["overall_verdict"], data["individual_risk"])
    assert result.losses == data["losses"]


@pytest.mark.parametrize("example", ["tanker", "whole-ship"])
def test_an_example_gives_the_numbers_of_the_command_line(cli, example):
    items = cli.json("run", RESOURCES / "examples" / f"{example}.keelrisk")["items"]
    results = keelrisk.open_example(example).run()
    assert list(results) == list(items)
    for name, data in items.items():
        result = results[name]
        if "pll" in data:
            assert_same(result, data)
        if "gcaf" in data:
            assert (result.gcaf, result.ncaf, result.reduction) == (data["gcaf"], data["ncaf"], data["reduction"])
        if "cost_effective" in data:
            assert result.verdict == data["verdict"]
        if band := data.get("band"):
            assert list(result.pll_interval) == band["pll"]
            for edge in ("lower", "upper"):
                assert list(result.band[edge]) == [at(band[edge], n) for n in result.band["n"]]
        assert all(any(text in warning for warning in result.warnings) for text in data["warnings"])
        assert {table["title"] for table in data["description"]["tables"]} <= set(result.tables)


def test_records_from_frames_equal_those_from_files(cli):
    files = PUBLISHED / "ropax_casualties.csv", PUBLISHED / "ropax_fleet.csv"
    data = cli.json("fn", files[0], "--fleet", files[1], "--years", "2005-2008", "--criterion", "ropax", "--crew", 50)
    study = Study().with_records("RoPax", pd.read_csv(files[0]), fleet=pd.read_csv(files[1]), years=(2005, 2008))
    result = study.with_criterion("ropax").with_ship(crew=50).run()["RoPax"]
    assert_same(result, data)
    assert list(result.pll_interval) == data["pll_interval"]


@pytest.mark.parametrize("name", ["cruise_tree.csv", "shared_parameter_tree.csv"])
def test_a_tree_from_a_frame_equals_that_from_a_file(cli, name):
    data = cli.json("tree", PUBLISHED / name, "--persons", 4000)
    result = Study().with_tree("Tree", pd.read_csv(PUBLISHED / name), persons=4000).run()["Tree"]
    assert_same(result, data)
    assert list(result.pll_interval) == data["band"]["pll"]


def test_names_and_order_change_no_band():
    first, second = (tree(("Fire", f"lognormal({mean}, 3)", 1)) for mean in (0.01, 0.02))
    forwards = Study().with_tree("A", first).with_tree("B", second).with_total("Total", ["A", "B"])
    other = Study().with_tree("Y", second).with_tree("Z", first).with_total("Total", ["Y", "Z"])
    assert forwards.run()["Total"].pll_interval == other.run()["Total"].pll_interval


def test_the_verdict_includes_individual_risk():
    study = flooding().with_criterion("ropax")
    assert flooding().run()["Flooding"].verdict is None
    assert study.with_ship(crew=100).run()["Flooding"].verdict == "alarp"
    small = study.with_ship(crew=100).with_ship(crew=10).run()["Flooding"]
    assert (small.verdict, small.individual_risk) == ("intolerable", {"crew": pytest.approx(0.002)})


def test_the_ships_figures_are_parameters():
    study = flooding().with_ship(crew=20).with_parameters(crew=40).with_ship(passengers=10)
    assert study.run()["Flooding"].individual_risk["crew"] == pytest.approx(0.02 / 50)
    assert study.sweep("crew", [10, 90], "Flooding")["crew_risk"].tolist() == pytest.approx([0.02 / 20, 0.02 / 100])


def test_nothing_changes_a_study_or_a_result():
    study = flooding()
    assert study.with_parameters(p_sink=np.float32(0.1)).run()["Flooding"].pll == pytest.approx(0.01, rel=1e-12)
    result = study.run()["Flooding"]
    curve = result.curve
    curve.loc[:, "F"] = 1.0
    assert result.curve["F"].tolist() == [pytest.approx(0.002)]
    with pytest.raises(AttributeError):
        study.p_sink = 0.5


def test_a_number_never_depends_on_a_decimal_mark():
    assert flooding().with_parameters(spare=1.234).parameters["point"]["spare"] == 1.234
    table = pd.DataFrame({"Value": [1.234, "0,5"], "Unit": ["m", None]}, index=pd.Index(["a", "b"], name="Name"))
    assert Study().with_new_parameters(table).parameters["point"].to_dict() == {"a": 1.234, "b": 0.5}


@pytest.mark.parametrize(
    "table",
    [
        ACCIDENTS.convert_dtypes(),
        ACCIDENTS.astype("category"),
        ACCIDENTS.astype(str),
        ACCIDENTS.set_index("Year"),
        ACCIDENTS.iloc[::-1],
        ACCIDENTS.drop(columns="Year").assign(
            Date=pd.to_datetime(["2018-03-01", "2019-04-02", "2020-05-03"], utc=True)
        ),
        ACCIDENTS.reindex([0, 9, 1, 2]),
    ],
)
def test_every_form_of_a_frame_is_read_alike(table):
    assert records(table, years=(2019, 2020)).pll == pytest.approx(0.009)


def test_the_settings_of_records():
    assert records(where={"Type": "Fire"}).pll == pytest.approx(0.003)
    assert records(where={"Year": [2018, 2020]}).pll == pytest.approx(0.008)
    assert records(columns={"id": "Type"}, merge="max").pll == pytest.approx(0.009)
    assert records(ACCIDENTS.assign(Deaths=[1, "2+", 7]), approximate=True).pll == pytest.approx(0.01)
    assert records(unit="tonnes", exposure_unit="voyage").unit == "tonnes per voyage"
    across = pd.DataFrame({"Type": ["Ships"], 2018: [100], 2019: [150], 2020: [250]})
    assert records(exposure=None, fleet=across).pll == pytest.approx(0.02)


def test_a_tree_may_be_indented_and_take_a_share_of_the_persons():
    table = tree(("Leak", 0.01, None), ("  Sinks", 0.2, "50%"), ("  Floats", "rest", 0))
    study = Study().with_new_parameters({"aboard": 40}).with_tree("Tree", table, persons="aboard")
    assert study.run()["Tree"].pll == pytest.approx(0.04)


def test_spills_are_priced():
    table = pd.DataFrame({"Branch": ["Leak"], "Value": [0.01], "Fatalities": [1], "Spill": [100]})
    study = Study().with_tree("Leak", table).with_new_parameters({"f": 1}).with_ship(spill_cost=(1000, 0.5))
    facts = study.run()["Leak"].facts
    assert pytest.approx(0.01 * 1000 * 100**0.5) in list(facts[facts["label"].str.contains("(?i)cost")]["value"])


def test_a_guess_reaches_the_user_also_through_a_total():
    summed = pd.concat([ACCIDENTS, pd.DataFrame([{"Deaths": 10}])])
    study = Study().with_records("Records", summed, exposure=1000).with_total("Total", "Records")
    with pytest.warns(KeelRiskWarning) as caught:
        result = study.run()["Total"]
    assert result.pll == pytest.approx(0.01)
    (note,) = [warning for warning in caught if "left out on reading" in str(warning.message)]
    assert note.filename == __file__ and str(note.message).endswith("See the argument take_in.")
    assert any("left out on reading" in text for text in result.warnings)
    finding = result.findings.set_index("key").loc["reading.taken_for_totals"]
    assert (finding["kind"], finding["item"], finding["affects"]) == ("caveat", "Records", ["Records", "Total"])
    assert records(summed, take_in=[5], columns={"date": None}).pll == pytest.approx(0.02)


@pytest.mark.parametrize("deaths", ["many", np.inf, np.nan, pd.NA, -1, True])
def test_an_unknown_number_of_deaths_is_left_out_with_a_warning(deaths):
    with pytest.warns(KeelRiskWarning) as caught:
        assert records(ACCIDENTS.assign(Deaths=[1, deaths, 7])).pll == pytest.approx(0.008)
    assert any(re.search(r"“Deaths” is unknown.*\(C3", str(warning.message)) for warning in caught)


def test_an_assumed_unit_and_an_unread_column_are_said():
    result = records(ACCIDENTS.rename(columns={"Deaths": "Size"}), columns={"consequence": "Size"})
    assert any("“Size” is taken to count fatalities" in text for text in result.warnings)
    study = Study().with_tree("Tree", tree(("Leak", 0.01, 1)).assign(Drowned=[5]))
    with pytest.warns(KeelRiskWarning, match="“Drowned” are not read"):
        assert "reading.unread_numbers" in list(study.run().findings["key"])


def test_an_option_by_hand_and_in_a_sweep():
    study = assessed(set_to={"p_sink": 0.1}, cost=500_000, years=10)
    assert study.run()["Doors"].gcaf == pytest.approx(500_000 / (0.01 * 10))
    table = study.sweep("p_sink", np.array([0.1, 0.3]), "Doors")
    assert table["gcaf"].tolist() == pytest.approx([np.nan, 2.5e6], nan_ok=True)
    assert table["reduction"].tolist() == pytest.approx([0, 0.2])


def test_only_a_sweep_that_moves_nothing_says_so():
    with pytest.warns(KeelRiskWarning, match="does not depend on “spare”"):
        flooding().sweep("spare", [1, 2], "Flooding")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert flooding().sweep("p_sink", [0.1, 0.5], "Flooding")["pll"].tolist() == pytest.approx([0.01, 0.05])


def test_what_was_noticed_on_reading_is_saved(tmp_path):
    parameters = pd.DataFrame([("f", 0.01), ("Name", "Value"), ("g", 1)], columns=["Name", "Value"])
    study = Study().with_new_parameters(parameters).with_tree("Tree", tree(("Leak", "f", 0.5)), persons=10)
    study.save(tmp_path / "saved.keelrisk")
    items = keelrisk.open_study(tmp_path / "saved.keelrisk").run().findings.set_index("key")["item"]
    assert items["reading.no_records"] is None and items["reading.not_shares"] == "Tree"


def test_a_low_discount_rate_is_said_of_an_option_and_in_its_sweep():
    study = flooding().with_assessment("Costs", "Flooding", discount_percent=0.05)
    study = study.with_option("Doors", "Costs", scale={"p_sink": 0.5}, cost=1e5, upkeep=1e5)
    with pytest.warns(KeelRiskWarning, match="The discount rate is 0.05%"):
        (warning,) = study.sweep("p_sink", [0.1], "Doors")["warnings"][0]
    assert study.run()["Doors"].warnings == (warning,)


def test_a_command_refuses_a_study_with_an_empty_item_and_gives_the_first_step(cli, tmp_path):
    flooding().with_assessment("Costs", "Flooding").save(tmp_path / "new.keelrisk")
    assert "“Costs”: There are no options yet. Add one." in cli.refusal("run", tmp_path / "new.keelrisk")


def test_an_empty_register_of_hazards_stops_neither_a_command_nor_a_script(cli, tmp_path):
    save_keeping_previous(Document().adding(HazardsItem(name="HAZID")), path := tmp_path / "new.keelrisk")
    assert list(cli.json("run", path)["items"]) == list(keelrisk.open_study(path).run()) == ["HAZID"]
    assert cli.json("run", path)["items"]["HAZID"]["ranking"] == []


def test_a_command_prints_the_notes_of_a_saved_item(cli, tmp_path):
    Study().with_records("Records", ACCIDENTS).save(tmp_path / "saved.keelrisk")
    assert "No exposure is given" in cli.run("run", tmp_path / "saved.keelrisk")[1]


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda: flooding().with_parameters(p_sink=1.5).run(), "“Flooding” has no result"),
        (lambda: flooding().sweep("p_sink", [0.1, 2], "Flooding"), "With “p_sink” = 2"),
        (lambda: flooding().sweep("p_sink", "0.1", "Flooding"), "as a list"),
        (lambda: flooding().with_parameters(p_snik=0.1), "Choose from “p_sink”"),
        (lambda: flooding().with_parameters(p_sink=float("nan")), "finite number"),
        (lambda: flooding().with_parameters(p_sink=True), "finite number"),
        (lambda: flooding().with_parameters({"P_SINK": 0.1}, p_sink=0.2), "twice"),
        (lambda: flooding().with_new_parameters({"p_sink": 0.1}), "already has"),
        (lambda: flooding().with_total("Flooding", ["Flooding"]), "already has an item"),
        (lambda: flooding().with_total("Total", ["Flooding", "Flooding"]), "twice"),
        (lambda: flooding().with_total("Total", []).run(), "“Total” has no result. The total has no parts. Name"),
        (lambda: Study().with_tree("Tree", tree()).run(), "no branches. Give it a table"),
        (lambda: flooding().with_criterion("ferry"), "ropax"),
        (lambda: flooding().with_ship(crew=-1), "Crew"),
        (lambda: flooding().with_new_parameters({"crew": 0.8}).with_ship(crew=20), "another name"),
        (lambda: flooding().with_assessment("Costs", "Flooding").run()["Costs"].verdict, "no options yet"),
        (lambda: flooding().run().write_figure("figure.gif"), "png"),
        (lambda: flooding().run().write_report("report.txt"), ".docx"),
        (lambda: flooding().run()["Total"], "Choose from “Flooding”"),
        (lambda: flooding().run()["Flooding"].gcaf, "not a risk control option"),
        (lambda: assessed(cost=1).run()["Costs"].pll, "no risk curve"),
        (lambda: records(ACCIDENTS.drop(columns="Deaths")), "Deaths or other loss"),
        (lambda: records(pd.DataFrame()), "empty"),
        (lambda: records("accidents.csv"), "DataFrame"),
        (lambda: records(columns={"deaths": "Deaths"}), "“consequence”"),
        (lambda: records(columns={"id": "Type"}), "See the argument merge."),
        (lambda: records(where={"Type": []}), "at least one"),
        (lambda: records(fleet=ACCIDENTS), "Keep one"),
        (lambda: keelrisk.open_study("absent.keelrisk"), "absent.keelrisk"),
        (lambda: keelrisk.open_example("absent"), "“tanker”"),
    ],
)
def test_bad_input_is_refused_in_plain_words(act, words, qapp):
    with pytest.raises(KeelRiskError) as caught:
        act()
    assert words in str(caught.value)
    assert not re.search(r"--[a-z]|\bF\d", str(caught.value))


def test_an_input_is_not_overwritten(cli, tmp_path):
    source, saved = tmp_path / "ropax.xlsx", tmp_path / "ropax.keelrisk"
    source.write_bytes(content := (RESOURCES / "examples" / "ropax.xlsx").read_bytes())
    cli.json("fn", source, "--fleet", source, "--save", saved)
    (copy := tmp_path / "copy.keelrisk").write_bytes(content)
    study = keelrisk.open_study(saved)
    for write in (lambda: study.run().write_report(source), lambda: study.save(copy)):
        with pytest.raises(KeelRiskError, match="is an input"):
            write()
    with pytest.raises(KeelRiskError, match="End its name"):
        study.save(source)
    assert source.read_bytes() == copy.read_bytes() == content


def test_a_saved_study_runs_on_the_command_line(cli, tmp_path):
    study = assessed(scale={"p_sink": 0.5}, cost="tri(1e5, 2e5, 3e5)").with_records("Records", ACCIDENTS, exposure=500)
    study.save(tmp_path / "ship.keelrisk")
    items = cli.json("run", tmp_path / "ship.keelrisk", "--set", "p_sink=0.4")["items"]
    results = study.with_parameters(p_sink=0.4).run()
    assert items["Doors"]["gcaf"] == results["Doors"].gcaf == pytest.approx(2e5 / (0.02 * 25))
    assert_same(results["Records"], items["Records"])
