"""The papers' further tables and figures, against the numbers that they print."""

import numpy as np
import pytest
from pytest import approx

from app.models.criteria.item import CriterionItem
from app.models.fits.profiles import ship_types
from app.models.records.item import RecordsItem
from app.models.totals.item import TotalItem
from app.models.typed.item import TypedCurveItem
from app.risk.fitting.trust import ChiSquare
from app.risk.trend import trend
from app.study.evaluation import evaluate
from app.study.study import Study
from app.verification.validation import verify
from tests.support.paths import ROPAX
from tests.support.studies import table


def last_page(*items):
    return evaluate(Study().adding(*items)).pages[items[-1].id]


def columns(page, title):
    return {
        column.title: list(column.values)
        for column in next(table for table in page.tables if table.title == title).columns
    }


@pytest.mark.parametrize(("alpha", "printed"), [(1, [2.14, 2.03, 1.87]), (2, [1.87, 1.76, 1.60])])
def test_b_plus_y_of_chemical_tankers_in_kanekos_table_8(alpha, printed):
    ship = next(ship for ship in ship_types() if ship.name == "Chemical tanker")
    border = CriterionItem(
        method="type2", basis=ship.profile.id, persons=ship.persons, risk_upper=ship.limit, alpha=alpha
    )
    page = last_page(ship.profile, border)
    assert columns(page, "Exponents of the border")["b + y"] == approx(printed, abs=0.011)
    assert next(chart for chart in page.charts if "border" in chart.title).series[0].y.sum() == approx(
        ship.persons * ship.limit
    )


@pytest.mark.parametrize(("degrees", "printed"), [(1, 3.84), (4, 9.49), (7, 14.1), (20, 31.4)])
def test_the_critical_values_of_kanekos_table_6(degrees, printed):
    classes = np.ones(degrees + 1)
    assert ChiSquare(classes, classes, classes).critical == approx(printed, rel=3e-3)


def test_g_of_the_thesiss_table_31(cli):
    tables = cli.json("fn", ROPAX[0], "--exposure", 54_018)["description"]["tables"]
    n, exactly, at_most = (
        column["values"] for column in next(table for table in tables if table["title"].startswith("Sizes"))["columns"]
    )
    assert (exactly[0], at_most[n.index(5)], at_most[n.index(831)]) == approx((0.202898551, 0.391304348, 0.956521739))


def test_n_by_category_of_suns_table_3():
    collision = TypedCurveItem(name="Collision", rows=(("337", "2.13e-5"), ("5384", "3.17e-6")))
    grounding = TypedCurveItem(name="Grounding", rows=(("337", "1.61e-4"), ("5384", "1.17e-5")))
    fire = TypedCurveItem(name="Fire", rows=(("505", "2.65e-6"),))
    by_title = columns(
        last_page(collision, grounding, fire, TotalItem(parts=(collision.id, grounding.id, fire.id))),
        "N by accident category",
    )
    assert by_title["Fire"] == [None, 2.65e-6, None]
    assert by_title["F(N)"] == approx([1.99e-4, 1.74e-5, 1.47e-5], rel=0.012)


def test_a_rate_that_doubles_each_year():
    fitted = trend(np.array([1.0, 2, 3]), np.array([10.0, 40, 40]), np.array([100.0, 200, 100]), 0.9)
    margin = 1.6448536 / np.sqrt(90 * np.cov([1, 2, 3], fweights=[10, 40, 40], bias=True))
    assert (fitted.change, fitted.high, *fitted.rates) == approx((1, 2 * np.exp(margin) - 1, 0.1, 0.2, 0.4))


def test_a_number_is_broken_down_in_bands():
    casualties = table(consequence=[1] * 21, built=[*range(1965, 1985), ""]).with_role("built", ())
    by_title = columns(
        last_page(RecordsItem(casualties=casualties, exposure=10, breakdown="built")), "Accidents by built"
    )
    assert by_title["built"][:2] == ["1964 to under 1966", "1966 to under 1968"] and by_title["built"][-1] == "Unknown"
    assert by_title["Accidents"] == [1, *[2] * 9, 1, 1]


def test_verification_fails_if_every_verdict_is_negligible(monkeypatch):
    monkeypatch.setattr("app.core.results.verdicts._worst", lambda regions: "negligible")
    agrees, sentence = verify(None)
    assert not agrees and "2005-2008, verdict" in sentence
