"""Casualty records, their subsets and time windows."""

from math import log

import pytest
from pytest import approx

from app.models.records.item import RecordsItem, SubsetItem
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import WindowItem
from tests.support.studies import covers, evaluated, records, table

YEARS = [2001, 2002, 2003, 2004]
DATED = RecordsItem(
    casualties=table(date=YEARS, consequence=[1, 2, 4, 8]), fleet=table(year=YEARS, exposure=[100, 200, 300, 500])
)
SELECTIONS = (RecordsItem, SubsetItem)


def selected(kind, **settings):
    if kind is RecordsItem:
        return evaluated(DATED.changed(**settings))
    return evaluated(SubsetItem(records=DATED.id, **settings), DATED)


@covers(SELECTIONS, "first_year", "last_year")
@pytest.mark.parametrize("kind", SELECTIONS)
@pytest.mark.parametrize(
    ("first", "last", "deaths", "exposure"),
    [(2003, None, 4 + 8, 300 + 500), (None, 2002, 1 + 2, 100 + 200), (2002, 2003, 2 + 4, 200 + 300)],
)
def test_years_select_accidents_and_exposure_together(kind, first, last, deaths, exposure):
    outcome = selected(kind, first_year=first, last_year=last)
    assert [outcome["exposure"], outcome["pll"]] == approx([exposure, deaths / exposure])


@covers(SELECTIONS, "confidence")
@pytest.mark.parametrize("kind", SELECTIONS)
def test_confidence_sets_the_poisson_band(kind):
    # One accident has 8 deaths. At the low end the chance of one or more, 1 - exp(-rate × 1100), is 10%.
    low = selected(kind, confidence=80).column("Steps of the curve", "F(N), 80% low")
    assert low[-1] == approx(-log(0.9) / 1100)


@covers(RecordsItem, "exposure")
def test_counts_are_divided_by_the_exposure():
    assert evaluated(records([1, 5], exposure=250))["curve"]["F"] == approx([2 / 250, 1 / 250])


@covers(RecordsItem, "merge")
@pytest.mark.parametrize(
    ("merge", "sizes"), [("none", [3, 4, 9]), ("sum", [3 + 4, 9]), ("max", [4, 9]), ("count", [1, 2])]
)
def test_rows_with_one_id(merge, sizes):
    casualties = table(id=["A", "A", "B"], consequence=[3, 4, 9])
    outcome = evaluated(RecordsItem(casualties=casualties, exposure=100, merge=merge))
    assert outcome["curve"]["n"] == sizes
    assert outcome["pll"] == approx(sum(sizes) / 100)


@covers(RecordsItem, "severe_weight", "minor_weight")
def test_injuries_count_by_their_weights():
    casualties = table(consequence=[2], severe=[3], minor=[40])
    outcome = evaluated(RecordsItem(casualties=casualties, exposure=100, severe_weight=0.5, minor_weight=0.02))
    assert outcome["curve"]["n"] == approx([2 + 3 * 0.5 + 40 * 0.02])


def window(**settings):
    return WindowItem(yearly=table(year=YEARS, exposure=[100] * 4, accidents=[10, 10, 16, 16]), **settings)


# The first two years have 20 accidents in 200. By a table of Poisson limits that allows up to 29.06 at 90% and 34.67
# at 99%, and the third year's rate is that of 32.
@covers(WindowItem, "confidence")
@pytest.mark.parametrize(
    ("confidence", "segments", "rate"), [(90, [[2001, 2002], [2003, 2004]], 32 / 200), (99, [[2001, 2004]], 52 / 400)]
)
def test_a_wider_interval_joins_more_years(confidence, segments, rate):
    outcome = evaluated(window(confidence=confidence))
    assert (outcome["segments"], outcome["rate"]) == (segments, approx(rate))


@covers(WindowItem, "exposure")
def test_a_window_by_the_voyage_feeds_a_tree_by_the_voyage():
    voyages = window(exposure="voyage")
    fires = TreeItem(rows=(Branch(label="Fire", link=voyages.id, fatalities="3"),), exposure="voyage")
    assert evaluated(fires, voyages)["pll"] == approx(3 * 32 / 200)


@covers(SubsetItem, "window")
def test_a_subset_takes_the_years_of_its_window():
    recent = window()
    outcome = evaluated(SubsetItem(records=DATED.id, window=recent.id), DATED, recent)
    assert outcome["pll"] == approx((4 + 8) / (300 + 500))
