"""The same model in other units gives the same numbers."""

import math

import pytest

from app.core.tables.reading_notes import saved_findings
from app.core.tables.table import ReadingNote
from app.errors import InputError
from app.formats.openpsa.reader import read_model
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.openpsa import TIME, TOP, end, event, event_tree, gate, model, of, saved, share

__all__ = ["saved"]

# 1e-5 per hour, and 4,380 hours.
RATES = {"hours-1": 1e-5, "years-1": 0.0876, "fit": 10_000}
TIMES = {"hours": 4380, "years": 0.5}
R, T, HOURLY, YEARLY = (f'<parameter name="{name}"/>' for name in ("r", "t", "hourly", "yearly"))
IN_YEARS = '<system-mission-time unit="years"/>'
IN_A_YEAR = -math.expm1(-0.0876)


def parameter(name, value, unit):
    return of("define-parameter", value, attributes=f'name="{name}" unit="{unit}"')


def parameters(rate="years-1", time="years"):
    both = parameter("hourly", 1e-5, "hours-1") + parameter("yearly", 0.0876, "years-1")
    return parameter("r", RATES[rate], rate) + parameter("t", TIMES[time], time) + both


@pytest.fixture
def top(saved):
    def probability(expression, defined=None):
        imported = read_model([saved(model(TOP, defined or parameters(), event("a", expression)))])
        return evaluate(imported.added_to(Study())).results[imported.items[0].id].figure.value

    return probability


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        (of("exponential", R, TIME), IN_A_YEAR),
        (of("exponential", R, IN_YEARS), IN_A_YEAR),
        (of("exponential", of("mul", 2, R), T), IN_A_YEAR),
        (of("exponential", of("add", R, HOURLY), T), IN_A_YEAR),
        (of("exponential", of("lognormal-deviate", R, 1.0001, 0.95), TIME), IN_A_YEAR),
        (of("sub", 1, of("exp", of("neg", of("mul", R, TIME)))), IN_A_YEAR),
        (of("div", of("mul", R, T), 2), 0.0219),
        (of("GLM", 0, R, of("div", 1, T), TIME), 0.0876 / 2.0876 * -math.expm1(-2.0876)),
        (of("Weibull", T, 2, 0, TIME), -math.expm1(-4)),
        (of("periodic-test", R, T, T, TIME), -math.expm1(-0.0438)),
    ],
    ids=lambda value: value[1:12] if isinstance(value, str) else "",
)
def test_units_change_no_probability(top, rate, time, expression, wanted):
    assert top(expression, parameters(rate, time)) == pytest.approx(wanted, rel=1e-7)


@pytest.mark.parametrize(
    "expression",
    [
        of("exponential", of("div", YEARLY, 8760), TIME),
        of("exponential", of("div", YEARLY, 24, 365), 8760),
        of("exponential", YEARLY, of("div", TIME, 8760)),
        of("exponential", of("mul", HOURLY, 8760), of("mul", 2, T)),
        of("exponential", of("mean", of("mul", HOURLY, 8760), YEARLY), TIME),
        of("exponential", of("mean", HOURLY, of("div", YEARLY, 8760)), TIME),
        of("exponential", '<parameter name="converted"/>', TIME),
        of("exponential", '<parameter name="bare" unit="years-1"/>', TIME),
        of("exponential", '<parameter name="fit"/>', 8760),
    ],
)
def test_nothing_is_converted_twice(top, expression):
    more = parameter("converted", of("div", YEARLY, 8760), "hours-1") + parameter("bare", 0.0876, "float")
    assert top(expression, parameters() + more + parameter("fit", 10_000, "fit")) == pytest.approx(IN_A_YEAR)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (of("exponential", YEARLY, 2), "years-1 is used with a number whose unit is not clear"),
        (of("exponential", 0.1, T), "years is used with a number"),
        (of("exp", of("mul", -2, YEARLY)), "not clear"),
        (of("exponential", '<parameter name="yearly" unit="fit"/>', TIME), "given in fit and years-1"),
        (of("exponential", '<parameter name="r" unit="decades-1"/>', TIME), "“decades-1” is not known"),
    ],
)
def test_a_unit_that_is_not_clear_is_refused(top, expression, message):
    with pytest.raises(InputError, match=message):
        top(expression)


def test_a_frequency_per_year_stays_that(top, saved):
    assert top(YEARLY) == pytest.approx(0.0876)
    both = gate("top", of("or", '<event name="a"/><event name="b"/>')), event("a", YEARLY), event("b", HOURLY)
    with pytest.raises(InputError, match="per hour and per year"):
        read_model([saved(model(*both, parameters()))])


def initiating(saved, expression, rate):
    text = event_tree(share(expression, end("X"))).replace(
        "</opsa-mef>", f"{of('model-data', parameters(rate))}</opsa-mef>"
    )
    return float(read_model([saved(text)]).event_trees[0].item.rows[0].value)


@pytest.mark.parametrize("rate", RATES)
def test_an_initiating_frequency_is_per_year(saved, rate):
    assert initiating(saved, R, rate) == pytest.approx(0.0876)
    assert initiating(saved, of("mul", HOURLY, 8760), rate) == pytest.approx(0.0876)
    with pytest.raises(InputError, match="not clear"):
        initiating(saved, of("mul", HOURLY, 4000), rate)


def test_a_conversion_is_noted_and_the_rate_follows_the_mission_time(saved):
    tree = read_model([saved(model(TOP, parameters(), event("a", of("exponential", R, TIME))))]).items[0]
    assert [(finding.kind, finding.values["units"]) for finding in saved_findings(tree.import_notes)] == [
        ("note", ("years-1",))
    ]
    assert (tree.rows[1].type, tree.rows[1].value, tree.rows[1].about) == ("rate", "1e-05", "converted from years-1")


def test_the_caveat_of_an_earlier_import_still_holds():
    earlier = ReadingNote(key="reading.units_as_written", values={"units": ("fit",)})
    assert [finding.kind for finding in saved_findings([earlier])] == ["caveat"]
