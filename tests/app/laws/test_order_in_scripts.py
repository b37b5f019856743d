"""Law 4 for what is built from tables: names, the order of adding and the front end change no number."""

import random

import pandas as pd
import pytest

from app.study.storage import open_study
from keelrisk import Study

pytestmark = pytest.mark.filterwarnings("ignore::keelrisk.KeelRiskWarning")
YEARS = range(2011, 2019)


def random_records(chance):
    rows = [(year, chance.choice([1, 1, 2, 5, 30])) for year in YEARS for _ in range(chance.randint(1, 3))]
    return pd.DataFrame(rows, columns=["Year", "Deaths"])


def random_fleet(chance):
    return pd.DataFrame({"Year": YEARS, "Ships": [chance.randint(100, 900) for _ in YEARS]})


def random_tree(chance):
    rows = [
        ("Fire", f"lognormal({chance.uniform(0.001, 0.01):.5f}, 3)", None),
        ("Fire > Spreads", f"beta({chance.randint(2, 9)}, 20)", chance.randint(2, 60)),
        ("Fire > Put out", "rest", 0),
    ]
    return pd.DataFrame(rows, columns=["Branch", "Value", "Fatalities"]).astype({"Fatalities": "Int64"})


def random_parts(chance):
    """Some sets of records differ only in their filter, their years or their table."""
    table = random_records(chance).assign(Type=lambda rows: [chance.choice(["Fire", "Leak"]) for _ in rows.index])
    other, fleet = random_records(chance), random_fleet(chance)
    return [
        (Study.with_records, table, {"fleet": fleet, "where": {"Type": "Fire"}}),
        (Study.with_records, table, {"fleet": fleet, "where": {"Type": "Leak"}}),
        (Study.with_records, other, {"fleet": fleet, "years": (2011, 2014)}),
        (Study.with_records, other, {"fleet": fleet, "years": (2015, 2018)}),
        (Study.with_records, random_records(chance), {"exposure": 5000, "largest": 80}),
        (Study.with_records, random_records(chance), {"exposure": 5000, "largest": 80}),
        (Study.with_tree, random_tree(chance), {"samples": 100}),
        (Study.with_tree, random_tree(chance), {"samples": 100}),
    ]


def total_of(parts, names):
    study = Study()
    for (add, table, settings), name in zip(parts, names, strict=True):
        study = add(study, name, table, **settings)
    total = study.with_total("Total", names, samples=100).run()["Total"]
    return [total.pll, *total.pll_interval, *total.band.to_numpy().ravel()]


@pytest.mark.parametrize("seed", range(3))
def test_names_and_the_order_of_adding_change_no_number(seed):
    chance = random.Random(seed)
    parts = random_parts(chance)
    expected = total_of(parts, list("ABCDEFGH"))
    for _ in range(2):
        names = [f"Part {number}" for number in chance.sample(range(100), len(parts))]
        assert total_of(chance.sample(parts, len(parts)), names) == pytest.approx(expected, rel=1e-9)


def test_headings_and_the_order_of_records_change_no_number():
    chance = random.Random(1)
    table, tree = random_records(chance), (Study.with_tree, random_tree(chance), {"samples": 100})
    totals = [
        total_of([(Study.with_records, rows, {"exposure": 5000}), tree], ["A", "B"])
        for rows in (table, table[::-1].rename(columns={"Deaths": "Killed"}))
    ]
    assert totals[1] == pytest.approx(totals[0], rel=1e-9)


ACCIDENTS = pd.DataFrame(
    {"Year": [2018, 2019, 2020, 2020], "Type": ["Fire", "Leak", "Fire", "Storm"], "Flag": list("xxyx")}
).assign(Dead=[1, 2, 7, 30], Missing=[0, 3, 1, 0])


@pytest.mark.parametrize(
    "change",
    [
        {"where": {"Type": ["Leak", "Fire"], "Flag": "x"}},
        {"where": {"Flag": "x", "Type": ["Fire", "Leak"]}},
        {"where": {"Type": ["Blaze", "Leak"], "Flag": "x"}, "table": ACCIDENTS.replace({"Fire": "Blaze"})},
        {"table": ACCIDENTS[["Year", "Type", "Flag", "Missing", "Dead"]]},
        {"exposure": "ship_years"},
    ],
)
def test_the_way_in_which_accidents_are_selected_or_named_changes_no_number(change):
    def interval(**settings):
        study = Study().with_new_parameters({settings["exposure"]: 2000}).with_records("A", largest=200, **settings)
        study = study.with_tree("B", random_tree(random.Random(1))).with_total("Total", ["A", "B"], samples=100)
        return study.run()["Total"].pll_interval

    usual = {"table": ACCIDENTS, "where": {"Type": ["Fire", "Leak"], "Flag": "x"}, "exposure": "ex"}
    assert interval(**usual | change) == pytest.approx(interval(**usual), rel=1e-9)


def test_two_identical_sets_stay_two(tmp_path):
    table = random_records(random.Random(1))
    study = Study().with_records("A", table, exposure=5000).with_records("B", table, exposure=5000)
    study.save(tmp_path / "two.keelrisk")
    assert len({item.id for item in open_study(tmp_path / "two.keelrisk").items}) == 2


@pytest.mark.parametrize("seed", range(2))
def test_the_window_a_command_and_a_script_build_the_same_items(seed, user, cli, tmp_path):
    chance = random.Random(seed)
    records, fleet, tree = random_records(chance), random_fleet(chance), random_tree(chance)
    book, branches, saved = tmp_path / "records.xlsx", tmp_path / "tree.csv", tmp_path / "saved.keelrisk"
    with pd.ExcelWriter(book) as writer:
        records.to_excel(writer, sheet_name="Accidents", index=False)
        fleet.to_excel(writer, sheet_name="Fleet", index=False)
    tree.to_csv(branches, index=False)
    script = Study().with_records("Records", records, fleet=fleet).with_tree("Tree", tree)
    script.save(saved)
    ids, results = [item.id for item in open_study(saved).items], script.run()

    commands = [("fn", book, "--fleet", book), ("tree", branches)]
    for command, item_id, name in zip(commands, ids, results, strict=True):
        output = cli.json(*command, "--save", saved)
        assert open_study(saved).items[0].id == item_id
        user.import_file(command[1])
        evaluation = user.window.session.evaluation
        expected = pytest.approx((results[name].pll, *results[name].pll_interval))
        assert (output["pll"], *(output.get("pll_interval") or output["band"]["pll"])) == expected
        assert (evaluation.results[item_id].curve.pll, *evaluation.results[item_id].interval) == expected
