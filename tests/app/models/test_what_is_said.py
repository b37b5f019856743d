"""The numbers and the names in sentences, warnings and tables are those of the result."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from app.core.items.people import People
from app.models.fits.item import FitItem
from app.models.records.item import RecordsItem
from app.models.windows.item import WindowItem
from app.risk.fitting.trust import bootstrap
from app.study.pages.headline import headline
from tests.support.random_studies import computed
from tests.support.small_studies import (
    cell,
    comparison,
    decision,
    design,
    event,
    option,
    outcome,
    said,
    scaling,
    study_of,
)
from tests.support.studies import evaluated, records, table, tree


def problems(outcome):
    return " ".join(problem.message for problem in outcome._result.findings)


def test_a_window_names_its_own_rate_and_that_of_all_years():
    yearly = table(year=[2001, 2002, 2003, 2004], exposure=[100] * 4, accidents=[10, 10, 16, 16])
    sentences = said(evaluated(WindowItem(yearly=yearly, confidence=90)))
    assert "32 accidents in an exposure of 200, a rate of 0.16 " in sentences
    assert "All years together give 0.13 (" in sentences


@pytest.mark.parametrize(
    ("factor", "words"), [(0.4567, "0.457"), (2.0041, "2"), (1.00123, "1.00123"), (0.99877, "0.99877")]
)
def test_a_ratio_near_1_is_given_with_more_digits(factor, words):
    study = study_of(event("A", "f"), comparison("A"), design(scaling("f", factor)), f=0.01)
    assert f", {words} times as much" in said(outcome(study, "comparison"))


def test_an_option_that_saves_lives_names_its_gcaf():
    # Halving 0.1 deaths a year for one year costs 1,000.
    study = study_of(event("A", "f"), decision("A"), option(scaling("f", 0.5)), f=0.1)
    sentences = said(outcome(study, "option"))
    assert "lowers PLL by 0.05 (50.0%)" in sentences
    assert ": GCAF is 20,000 " in sentences


@pytest.mark.parametrize(("factor", "words"), [(1, "does not lower the risk"), (2, "raises the risk")])
def test_an_option_that_lowers_nothing_says_so_with_people_on_board(factor, words):
    fire = event("A", "f", people=People(crew=20))
    study = study_of(fire, decision("A"), option(scaling("f", factor)), f=0.01)
    assert f"“option” {words}," in said(outcome(study, "option"))


@pytest.mark.parametrize(("cost", "change"), [(15_000, -0.5), (7_500, -0.75), (60_000, 1), (90_000, 2)])
def test_a_switching_value_is_also_given_as_a_change(cost, change):
    # Halving f averts f / 2 deaths. At f = 0.02 and 3 million for each, that is worth 30,000.
    halving = option(scaling(cell("A", "A"), 0.5), cost=cost)
    study = study_of(event("A", "f"), decision("A", threshold=3e6), halving, f=0.02)
    (wanted_table,) = (table for table in computed(study).pages["option"].tables if table.key == "switching")
    rows = {
        name: (turns, share)
        for name, _, turns, share in zip(*(column.values for column in wanted_table.columns), strict=True)
    }
    assert rows["f"] == approx((0.02 * (1 + change), change), rel=1e-3)


def test_more_deaths_than_people_are_named_in_the_warning():
    outcome = evaluated(tree(0.01, deaths=50, people=People(crew=20)))
    assert "The average fatal accident kills 50, more than the 20 passengers and crew" in problems(outcome)


@pytest.mark.parametrize(
    ("deaths", "is_code"), [([1, 99], False), ([1, 99, 99], True), ([40, 99, 99, 99], False), ([400, *[99] * 4], True)]
)
def test_99_is_a_code_only_where_it_is_far_commoner_than_other_large_numbers(deaths, is_code):
    assert ("looks like a code" in problems(evaluated(records(deaths)))) == is_code


@pytest.mark.parametrize("is_even", [True, False])
def test_a_fleet_of_several_types_says_whether_a_year_lacks_one(is_even):
    rows = 4 if is_even else 3
    fleet = table(year=[2001, 2001, 2002, 2002][:rows], type=list("ABAB")[:rows], exposure=[10, 20, 30, 40][:rows])
    outcome = evaluated(RecordsItem(casualties=table(date=[2001, 2002], consequence=[1, 2]), fleet=fleet))
    assert outcome["exposure"] == (100 if is_even else 60)
    assert ("Not every year has all of them." in problems(outcome)) != is_even


def test_one_id_in_two_years_is_merged_under_the_earlier_with_a_warning():
    casualties = table(id=["a", "a", "b"], date=[2003, 2001, 2002], consequence=[1, 1, 2])
    outcome = evaluated(RecordsItem(casualties=casualties, exposure=100, merge="sum"))
    assert "The rows of 1 id have different years" in problems(outcome)
    assert outcome["years"] == [2001, 2002]


@pytest.mark.parametrize("benefit", [0, 200])
def test_sets_have_a_column_of_benefits_only_if_some_option_has_one(benefit):
    study = study_of(event("A", "f"), decision("A", rate=0), option(scaling("f", 0.5), benefit=benefit), f=0.01)
    (wanted_table,) = (
        table for table in computed(study).pages["decision"].tables if table.title == "Sets that no other beats"
    )
    assert [list(column.values) for column in wanted_table.columns if column.title == "Benefits"] == (
        [[0, 200]] if benefit else []
    )


@pytest.mark.parametrize(("deaths", "has_caveat"), [(10, False), (50, True)])
def test_the_headline_names_the_caveats(deaths, has_caveat):
    study = study_of(event("A", 1e-6, deaths, people=People(crew=20)))
    assert headline(computed(study), "A").caveat.startswith("Caveats: more victims than persons") == has_caveat


def test_the_sampling_error_of_a_band_is_that_of_its_quantiles():
    # A sample's quantile at the share t has the variance t (1 - t) / n, over the density squared, which is 1 here.
    outcome = evaluated(tree("uniform(0, 1)", 1, alpha=0.4, samples=100_000))
    notes = [fact.note for fact in outcome.facts.values() if fact.key in ("pll_low", "pll_high")]
    errors = [float(re.search(r"±(\S+)", note)[1]) for note in notes]
    assert errors == approx([norm.ppf(0.975) * (0.2 * 0.8 / 100_000) ** 0.5] * 2, rel=0.2)


def test_the_band_of_a_fitted_parameter_leaves_equal_tails(monkeypatch):
    def evenly_spread(*arguments):
        resampled = bootstrap(*arguments)
        resampled.parameters[:, 0, 0] = np.linspace(0, 2, len(resampled.parameters))
        return resampled

    monkeypatch.setattr("app.models.fits.analysis.bootstrap", evenly_spread)
    accidents = records([1, 1, 2, 3, 4] * 4)
    fit = FitItem(records=accidents.id, groups=1, fixed=(("0", "4", "1"),), resamples=100, confidence=80)
    columns = [
        column for described in evaluated(fit, accidents)["description"]["tables"] for column in described["columns"]
    ]
    assert next(column["values"] for column in columns if column["title"].endswith("80% band")) == ["0.2 to 1.8"]


def test_the_changes_of_an_option_are_numbered_from_1():
    labels = []
    option(scaling("f", "a"), scaling("g", "b")).rewritten(lambda entry: labels.append(entry.label) or entry.text)
    assert labels == ["Change 1", "Change 2"]
