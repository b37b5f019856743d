"""The flooding model's own two ships, recomputed by a separate implementation, and a simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtr

from app.risk import flooding
from tests.support.cli import at

SEAS = flooding.collision_seas()


@pytest.fixture
def cases(tmp_path):
    def write(text, name="cases.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("rows", "minutes", "expected"),
    [
        ("0.1,0.3\n0.9,0.856", 60, (1.14891, 5.8631e-4, 5.5094e-4, 5.3109e-5)),
        ("0.1,0.3\n0.9,0.856", 120, (1.23798, 6.1443e-4, 5.9063e-4, 8.4207e-5)),
        ("0.2,0.6\n0.8,0.8505", 60, (1.05096, 5.2631e-4, 5.0133e-4, 3.1704e-5)),
        ("0.2,0.6\n0.8,0.8505", 120, (1.12028, 5.5147e-4, 5.2969e-4, 5.6347e-5)),
    ],
)
def test_the_two_ships(cli, cases, rows, minutes, expected):
    outcome = cli.json("flooding", cases("p,s\n" + rows), "--persons", 2200, "--evacuation", minutes)
    assert outcome["attained_index"] == approx(0.8004)
    assert (outcome["pll"], *(at(outcome["curve"], n) for n in (1, 1000, 2200))) == approx(expected, rel=1e-3)


def test_survival_averaged_over_sea_states_gives_back_s():
    def survives(s):
        return 1 - flooding.Capsize(np.ones(1), np.array([s]), SEAS).by(30)

    assert flooding.critical_sea(0.9) == approx(2.009, abs=5e-4)
    assert [survives(s) for s in (0.3, 0.4, 0.6, 0.8, 0.98)] == approx([0.107, 0.4, 0.6, 0.8, 0.98], abs=2e-3)
    assert [flooding.required_index(p) for p in (100, 1000, 2200, 8000)] == approx(
        [0.722, 0.80116, 0.86445, 0.91058], abs=1e-4
    )


def test_a_simulation_agrees():
    rng, size = np.random.default_rng(3), 400_000
    p, s, times = rng.dirichlet(np.ones(3000)), rng.uniform(0.05, 0.999, 3000), np.sort(rng.gamma(4, 10, 500))
    critical = (0.16 - np.log(-np.log(rng.choice(s, size, p=p)))) / 1.2
    sea = np.clip((0.16 - np.log(-np.log(rng.random(size)))) / 1.2, 0, 4)
    survives = ndtr((critical - sea) / (0.039 * np.maximum(critical, 0) + 0.049)).clip(1e-300, 1 - 1e-16)
    dead = 500 - np.searchsorted(times, 30 * np.log(rng.random(size)) / np.log(survives))
    capsize = flooding.Capsize(p, s, SEAS)
    curve = capsize.curve(1, times)
    assert (curve.pll, *curve.at([1, 250, 500])) == approx(
        (dead.mean(), *(np.mean(dead >= n) for n in (1, 250, 500))), rel=6e-3
    )
    assert capsize.deaths_by_case(times) @ p == approx(curve.pll, rel=1e-3)


@settings(max_examples=15)
@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.floats(0, 1), st.floats(0.1, 1))
def test_a_higher_s_or_a_faster_evacuation_never_raises_f(s, gain, speed):
    s, times, n = np.array(s), np.arange(1.0, 51), np.arange(1, 51)

    def levels(s, times):
        return flooding.Capsize(np.full(3, 1 / 3), s, SEAS).curve(1, times).at(n)

    assert np.all(levels(s + gain * (1 - s), times * speed) <= levels(s, times) * (1 + 2e-4) + 1e-18)
    assert not levels(np.ones(3), times).any()


@pytest.mark.parametrize(
    "table",
    [
        "Case,Draught,p,s\nA,ds,0.5,1\nB,ds,0.5,0.5\nSubtotal ds,ds,1,0.75\nA,dp,0.5,1\nB,dp,0.5,0.8\nA,dl,1,1\n",
        "Case;p;s light;s partial;s deepest\nA;0,5;1,000;1;1\nB;0,5;1;0,8;0,5\nTotal;1;;;\n",
        "w,p,s\n0.4,0.5,1\n0.4,0.5,0.5\n0.4,0.5,1\n0.4,0.5,0.8\n0.2,1,1\n",
        "p,GZmax,Range,Heel\n0.6,0.2,20,3\n0.2,0.0075,16,0\n0.2,0.12,16,9.88\n",
    ],
)
def test_every_layout_gives_the_same_ship(cli, cases, table):
    plain = cli.json("flooding", cases("p,s\n0.6,1\n0.2,0.5\n0.2,0.8"), "--persons", 100)
    outcome = cli.json("flooding", cases(table), "--persons", 100)
    assert (outcome["attained_index"], outcome["pll"]) == approx((0.86, plain["pll"]))


def test_evacuation_as_a_time_a_table_or_a_list(cli, cases):
    def run(evacuation, persons=4):
        return cli.json("flooding", cases("p,s\n1,0.7"), "--persons", persons, "--evacuation", evacuation)

    exits = cases("Person,Exit time (s)\n1,1200\n2,600\n3,2400\n4,1800", "list.csv")
    assert (
        run(exits)["pll"] == approx(run(40)["pll"]) == run(cases("Minutes,Persons off\n20,2\n40,4", "curve.csv"))["pll"]
    )
    assert "1 person still on board" in " ".join(run(exits, 5)["warnings"]) and at(run(exits, 5)["curve"], 1) == approx(
        2.48e-3
    )
    falling = cases("Minutes,Persons off\n20,3\n40,2", "falls.csv")
    assert "cell B3" in cli.refusal("flooding", cases("p,s\n1,0.7"), "--persons", 4, "--evacuation", falling)


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        ("p,s\n0.5,1.2", "B2"),
        ("p,s\n-0.5,1", "A2"),
        ("p,s\n0.6,1\n0.6,1", "A3"),
        ("Draught,w,p,s\nds,0.5,1,1\ndl,0.4,1,1", "B3"),
    ],
)
def test_bad_cases_name_their_cell(cli, cases, table, cell):
    assert f"cell {cell}" in cli.refusal("flooding", cases(table), "--persons", 100)


def test_the_band_of_judged_inputs_is_the_curve_at_their_ends(cli, cases):
    def run(*values):
        options = zip(("--persons", "--evacuation", "--frequency"), values, strict=True)
        return cli.json("flooding", cases("p,s\n0.9,0.8"), *(part for option in options for part in option))

    band = run("interval(1000, 2000)", "interval(30, 90)", "interval(1e-3, 3e-3)")["band"]
    assert band["pll"] == approx([run(1000, 30, 1e-3)["pll"], run(2000, 90, 3e-3)["pll"]], rel=1e-3)
