"""Sun et al. (2018), with values recomputed by a separate implementation."""

import pytest
from pytest import approx

from app.core.values.notation import parse_value
from tests.support.cli import at
from tests.support.paths import PUBLISHED

CRUISE = ("tree", PUBLISHED / "cruise_tree.csv", "--persons", 6730)
SHARED = PUBLISHED / "shared_parameter_tree.csv"


def test_cut_of_the_fatalities():
    assert parse_value("tri(60%, 80%, 100%)", "amount", 6730).cut(0.1) == approx((4173, 6595), abs=0.5)


def test_beta_from_counts():
    value = parse_value("32 of 62", "probability")
    assert (value.family, value.p, value.q) == ("beta", approx(13.412, abs=1e-3), approx(12.574, abs=1e-3))


def test_cruise_point_curve(cli):
    output = cli.json(*CRUISE)
    recomputed = [3.12670e-4, 2.63310e-4, 2.26290e-4, 2.15321e-4, 2.02981e-4, 1.84743e-5, 1.57321e-5]
    published = [3.04e-4, 2.55e-4, 2.22e-4, 2.12e-4, 1.99e-4, 1.74e-5, 1.47e-5]
    assert output["curve"]["n"] == approx([3.365, 8.4125, 33.65, 168.25, 336.5, 504.75, 5384])
    assert output["curve"]["F"] == approx(recomputed, rel=5e-6)
    assert output["curve"]["F"] == approx(published, rel=0.075)  # The tree's shape is a reconstruction.
    assert output["pll"] == approx(0.1510951, rel=1e-6)


@pytest.mark.parametrize(
    ("samples", "pll", "f10", "f1000", "tolerance"),
    [
        (0, (2.838235e-3, 0.7843685), (1.488535e-5, 6.966556e-4), (8.107103e-8, 8.431908e-5), 1e-6),
        (1_000_000, (5.93e-4, 1.857), (3.35e-6, 1.635e-3), (1.63e-8, 2.112e-4), 0.03),
    ],
)
def test_cruise_band(cli, samples, pll, f10, f1000, tolerance):
    band = cli.json(*CRUISE, "--alpha", 0.1, "--samples", samples)["band"]
    assert band["exact"]
    assert band["pll"] == approx(pll, rel=tolerance)
    for n, ends in ((10, f10), (1000, f1000)):
        assert (at(band["lower"], n), at(band["upper"], n)) == approx(ends, rel=tolerance, abs=0)


def test_a_shared_parameter_takes_one_value(cli, tmp_path):
    band = cli.json("tree", SHARED, "--alpha", 0)["band"]
    assert (band["pll"], band["exact"]) == (approx([0.176, 0.4304]), True)
    apart = tmp_path / "apart.csv"
    apart.write_text(SHARED.read_text().replace(",crew", ",other crew", 1))
    assert cli.json("tree", apart, "--alpha", 0)["band"]["pll"] == approx([0.112, 0.5664])


def test_cruise_time_window(cli):
    output = cli.json("window", PUBLISHED / "cruise_fleet.csv")
    assert output["segments"] == [[1997, 1998], [1999, 2001], [2002, 2004], [2005, 2010], [2011, 2012]]
    assert output["rate"] == approx(23 / 706)
    assert [output["rate"], *output["interval"]] == approx([0.032578, 0.022266, 0.046155], abs=5e-7)
