import shlex
import tomllib

import pytest
from pytest import approx

from app.study.storage import save_study
from tests.support.paths import outside
from tests.support.small_studies import chain, decision, option, scaling, study_of, total


@pytest.fixture
def ship(tmp_path):
    models = chain("Leak", "f", "boats"), chain("Fire", 0.02, "half"), total("Leak", "Fire")
    study = study_of(*models, decision("total"), option(scaling("boats", 0.5)), boats=0.2, half="boats / 2", f=0.01)
    save_study(study, tmp_path / "ship.keelrisk")
    return tmp_path / "ship.keelrisk"


@pytest.fixture
def tree(tmp_path):
    (tmp_path / "tree.csv").write_text(
        "Branch,Value,Fatalities\nFire,=1/50,\nFire > Spreads,1 - hold,2 * cabins\nFire > Out,hold,0\n"
    )
    return tmp_path / "tree.csv"


def test_set_reaches_every_model_and_option_and_leaves_the_file_alone(cli, ship):
    saved = ship.read_bytes()
    result = cli.json("run", ship, "--set", "BOATS=10%", "--set", "f = =1/25")
    assert result["items"]["total"]["pll"] == approx(0.4 + 0.1)
    assert result["items"]["option"]["reduction"] == approx(0.25)
    assert result["parameters"]["half"]["point"] == approx(0.05)
    assert ship.read_bytes() == saved


def test_set_takes_a_range(cli, ship):
    assert cli.json("run", ship, "--set", "boats=[0.1, 0.3]")["items"]["total"]["band"]["pll"] == approx([0.2, 0.6])


@pytest.mark.parametrize(
    ("assignments", "words"),
    [
        (["bots=0.1"], "“boats”"),
        (["boats"], "p_sink=0.1"),
        (["boats="], "a value"),
        (["boats=0.1", "Boats=0.2"], "twice"),
        (["boats=1.5"], "cannot be above 1"),
        (["boats=0.1-0.3"], "[0.1, 0.3]"),
        (["boats=half"], "circle"),
    ],
)
def test_a_wrong_set_is_refused(cli, ship, assignments, words):
    assert words in cli.refusal("run", ship, *(part for assignment in assignments for part in ("--set", assignment)))


def test_a_tree_takes_its_parameters_from_a_table(cli, tree, tmp_path):
    (tmp_path / "values.csv").write_text('Name,Value,Unit,Source\nHold,"[0.7, 0.9]",,Trials\ncabins,25,persons,Plan\n')
    result = cli.json("tree", tree, "--parameters", tmp_path / "values.csv")
    assert [result["pll"], *result["band"]["pll"]] == approx([0.2, 0.1, 0.3])
    assert (result["parameters"]["Hold"]["source"], result["parameters"]["cabins"]["unit"]) == ("Trials", "persons")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("hold,0.8\n", ["tree.csv", "C3", "cabins"]),
        ("hold,0.8\ncabins,25\nHOLD,0.9\n", ["values.csv", "A4", "already"]),
        ("hold,0.8\ncabins,\n", ["values.csv", "B3"]),
        ("hold,0.7-0.9\ncabins,25\n", ["“hold”", "[0.7, 0.9]"]),
    ],
)
def test_a_wrong_table_of_parameters_is_refused_by_its_place(cli, tree, tmp_path, rows, words):
    (tmp_path / "values.csv").write_text(f"Name,Value\n{rows}")
    message = cli.refusal("tree", tree, "--parameters", tmp_path / "values.csv")
    assert [word for word in words if word not in message] == [], message


def test_the_shared_cases(cli, monkeypatch):
    folder = outside("cases/parameters")
    monkeypatch.chdir(folder)
    cases = tomllib.loads((folder / "cases.toml").read_text(encoding="utf-8"))["case"]
    assert cases
    for case in cases:
        result = cli.json(*shlex.split(case["run"]))
        for path, expected in case["expect"].items():
            entry = result
            for key in path.split("/"):
                entry = entry[key]
            assert entry == (None if expected == "null" else approx(expected, rel=1e-4)), case["why"]
