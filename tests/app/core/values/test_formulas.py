"""What a cell takes, and what it refuses."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.core.values.parameters import Parameter
from app.core.values.reader import LARGEST, Reader
from app.core.values.scope import Scope
from app.core.values.syntax import range_meant
from app.errors import InputError
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.random_studies import computed, with_values
from tests.support.small_studies import chain, error_of, event, gate, outcome, study_of, total


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("=1/2", 0.5),
        ("1/2", 0.5),
        ("1 - p_sink", 0.8),
        ("=1-P_SINK", 0.8),
        ("1-0.2", 0.8),
        ("1 - 20%", 0.8),
        ("=0.4-0.1-0.1", 0.2),
        ("=0.1 + 0.2 * 2", 0.5),
        ("=(0.1 + 0.2) * 2", 0.6),
        ("=8 / 4 / 4", 0.5),
        ("=2 * p_sink^2", 0.08),
        ("=2^-2", 0.25),
        ("=-p_sink + 1", 0.8),
        ("0,5 * p_sink", 0.1),
        ("p_sink × 2 ÷ 4", 0.1),
        ("1e-1 * p_sink", 0.02),
        ("50% * p_sink", 0.1),
        ("min(p_sink, 0.1)", 0.1),
        ("MAX(p_sink; 0,3; 0,25)", 0.3),
        ("1 - exp(-p_sink)", 1 - math.exp(-0.2)),
        ("ln(2)", math.log(2)),
        ("sqrt(p_sink / 5)", 0.2),
        ("p_float / 2", 0.4),
        ("[0.2, 0.4]", 0.3),
        ("tri(0, p_sink, 0.3)", 0.2),
        ("=1 - 0.9 - 0.1", 0),
    ],
)
def test_a_probability(text, value):
    study = study_of(chain("Leak", 1, text, deaths=1), p_sink=0.2, p_float="1 - p_sink")
    assert outcome(study, "Leak")["pll"] == approx(value)


@pytest.mark.parametrize(
    ("measure", "text", "value"),
    [
        ("cost", "150,000", 150_000),
        ("cost", "1,500", 1500),
        ("cost", "1,250,000", 1_250_000),
        ("cost", "$150,000", 150_000),
        ("cost", "2.5 million USD", 2.5e6),
        ("cost", "=2 * 150,000", 300_000),
        ("cost", "=150,000 + 50,000", 200_000),
        ("spill", "1000 t", 1000),
        ("spill", "150,000", 150_000),
        ("spill", "[100, 300] tonnes", 200),
        ("spill", "tank / 4", 250),
    ],
)
def test_an_amount(measure, text, value):
    study = study_of(event("Leak", 1, measure=measure, **{measure: text}), tank="1000 t")
    assert outcome(study, "Leak")["pll"] == approx(value)


@pytest.mark.parametrize(("text", "deaths"), [("10%", 60), ("share", 60), ("0.5 * share", 30), ("share * aboard", 40)])
def test_a_percentage_of_deaths_is_a_share_of_those_on_board_only_once(text, deaths):
    given = Parameter(name="share", value="10%"), Parameter(name="aboard", value="400", unit="persons")
    assert outcome(Study(parameters=given).adding(event("Leak", 1, text, persons=600)), "Leak")["pll"] == approx(deaths)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.2-0.4", "[0.2, 0.4]"),
        ("p_snk", "Did you mean “p_sink”"),
        ("1 - unheard_of", "no parameter has that name"),
        ("first", "circle of “first” and “second”"),
        ("itself", "circle"),
        ("6 * p_sink", "cannot be above 1"),
        ("p_sink - 1", "negative"),
        ("3 * wide", "can be 1.2"),
        ("1 / (p_sink - 0.2)", "divides by 0"),
        ("sqrt(0 - p_sink)", "no value"),
        ("(1 - p_sink", "not closed"),
        ("p_sink *", "missing"),
        ("-p_sink^2", "two ways"),
        ("sin(p_sink)", "There is no “sin”"),
        ("0.5 t", "a plain number is needed"),
        ("weight", "a plain number is needed"),
    ],
)
def test_what_is_no_probability_is_marked_in_its_cell(text, words):
    values = {"p_sink": 0.2, "first": "second", "second": "first / 2", "itself": "itself", "wide": "[0.1, 0.4]"}
    error = error_of(study_of(chain("Leak", 1, text), weight="0.5 t", **values), "Leak")
    assert words in error.message
    assert (error.place.field, error.place.row, error.place.column) == ("rows", 2, "Value")


@pytest.mark.parametrize(
    ("text", "words"), [("1000 m3", "tonnes"), ("oil + water", "m3, and tonnes is needed"), ("1,500", "1,500")]
)
def test_an_amount_in_another_unit_or_with_two_readings_is_refused(text, words):
    study = study_of(event("Leak", 1, spill=text, measure="spill"), oil="5 t", water="5 m3")
    assert words in error_of(study, "Leak").message


def test_the_order_of_two_factors_does_not_change_the_deaths():
    """Either may be refused, since it has two readings, but the two must not give different numbers."""
    evaluation = evaluate(study_of(event("A", 1, "=2% * 40", persons=600), event("B", 1, "=40 * 2%", persons=600)))
    assert len({round(result.curve.pll, 9) for result in evaluation.results.values() if not result.obstacle}) <= 1


def test_a_number_keeps_its_unit_inside_a_formula():
    study = study_of(event("Leak", 1, spill="1000 t * share", measure="spill"), share=0.2)
    assert outcome(study, "Leak")["pll"] == approx(200)


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ("0.2-0.4", "[0.2, 0.4]"),
        ("0,2 – 0,4", "[0,2; 0,4]"),
        ("10-20%", "[10%, 20%]"),
        ("100-300 t", "[100, 300] t"),
        ("1e-3-2e-3", "[1e-3, 2e-3]"),
        ("0.4-0.2", ""),
        ("=0.2-0.4", ""),
        ("1e-3", ""),
    ],
)
def test_the_range_that_is_offered(text, offer):
    assert range_meant(text) == offer


def test_a_circle_is_marked_at_its_parameters_and_stops_only_what_rests_on_it():
    evaluation = evaluate(study_of(event("Leak", "a"), event("Fire", "c"), total("Leak", "Fire"), a="b", b="a", c=0.5))
    assert [finding.place.row for finding in evaluation.parameters_page.findings if finding.is_error] == [0, 1]
    assert list(evaluation.overall) == ["Fire"]


def test_a_random_parameter_is_drawn_once_in_its_own_square():
    """The mean of p * p is 2 * 3 / (10 * 11) = 0.054545, where two independent draws would give 0.04."""
    levels = np.linspace(0.02, 0.98, 25)
    trees = [event(f"at {level}", "p * p", alpha=level, samples=20_000) for level in levels.tolist()]
    results = computed(study_of(*trees, p="beta(2, 8)")).results
    low, high = np.array([results[tree.id].interval for tree in trees]).T
    assert high == approx(stats.beta(2, 8).ppf(1 - levels / 2) ** 2, rel=0.05)
    assert (low.mean() + high.mean()) / 2 == approx(0.054545, rel=0.03)


def test_a_square_has_one_band_however_it_is_written():
    both = gate("both", "and", {"A": "p", "B": "p"})
    trees = [chain("formula", 1, "p * p"), chain("power", 1, "p^2"), chain("path", 1, "p", "p"), chain("link", 1, both)]
    results = computed(study_of(both, *trees, p="beta(2, 8)")).results
    for tree in trees:
        assert results[tree.id].interval == approx(results["formula"].interval), tree.id


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("p * p", lambda p, q: p * p),
        ("p * (1 - p)", lambda p, q: p * (1 - p)),
        ("p / (p + q)", lambda p, q: p / (p + q)),
        ("p + q - p * q", lambda p, q: p + q - p * q),
        ("(p - q)^2", lambda p, q: (p - q) ** 2),
        ("max(p, q) - min(p, q)", lambda p, q: abs(p - q)),
        ("p * exp(-3 * p)", lambda p, q: p * np.exp(-3 * p)),
        ("1 - p + p * q", lambda p, q: 1 - p + p * q),
    ],
)
def test_the_band_of_a_judged_formula_is_its_range_on_a_grid_or_is_called_an_outer_bound(text, formula):
    study = study_of(chain("Leak", 1, text, deaths=1, alpha=0.2), p="tri(0.1, 0.3, 0.9)", q="[0.2, 0.5]")
    result, keys = outcome(study, "Leak"), [cause.finding.key for cause in computed(study).causes]
    values = formula(*np.meshgrid(np.linspace(0.14, 0.78, 641), np.linspace(0.2, 0.5, 301)))
    low, high = result["band"]["pll"]
    assert low <= values.min() + 1e-9
    assert high >= values.max() - 1e-9
    assert ("band.outer_bound" in keys) != result["band"]["exact"]
    if result["band"]["exact"]:
        assert [low, high] == approx([values.min(), values.max()], abs=1e-4)


def test_a_setting_takes_a_formula_and_says_when_it_loses_an_uncertainty():
    pump = gate("pump", "or", {"Seal": 1e-4}).with_formula("mission_time", "24 * days")
    pump = pump.changed(rows=(pump.rows[0], pump.rows[1].changed(type="rate")))
    study = study_of(pump, days=10)
    for text, warned in (("10", False), ("tri(5, 10, 30)", True)):
        result = outcome(with_values(study, {"days": text}), "pump")
        assert result["tops"]["pump"]["probability"] == approx(1 - math.exp(-0.024))
        assert any("Only the point value is used of “days”" in warning for warning in result["warnings"]) == warned


@pytest.mark.parametrize("text", ["=2 * tri(0,1, 0,2, 0,4)", "=tri(0,1, 0,2, 0,4) * 2", "=2 * tri(0.1,0.2,0.4)"])
def test_decimal_commas_are_told_from_those_between_arguments(text):
    assert outcome(study_of(event("A", text)), "A")["pll"] == approx(0.4)


def test_a_comma_that_can_be_read_in_two_ways_is_refused():
    assert "can be read in two ways" in error_of(study_of(event("A", "=min(0,1, 0,2)")), "A").message


def test_a_formula_may_reach_the_largest_value_and_not_pass_it():
    values = Reader(Scope((Parameter(name="p", value=f"[0, {LARGEST / 4!r}]"),)))
    assert values.read("2 * p + 2 * p", "frequency", "key", "Fire").value.point == LARGEST / 2
    with pytest.raises(InputError, match="must lie from 0 to"):
        values.read("2 * p + 3 * p", "frequency", "key", "Fire")
