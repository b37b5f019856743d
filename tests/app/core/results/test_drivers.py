"""“What drives the result” gives, beside each name, the range of what has that name."""

import pytest

from tests.support.random_studies import column, computed
from tests.support.small_studies import accident, event, study_of, total


def ranges(study, item_id):
    page = computed(study).pages[item_id]
    headings = ("Input", "Its low end", "Its high end", "PLL at the low end", "PLL at the high end")
    rows = zip(*(column(page, "What drives the result", heading) for heading in headings), strict=True)
    return {name: figures for name, *figures in rows}, next(chart for chart in page.charts if chart.key == "sweep")


@pytest.mark.parametrize("item_id", ["Leak", "total"])
@pytest.mark.parametrize("frequency", ["calls * hose", "calls * hose + 1e-9", "hose / 2 * 300"])
def test_a_parameter_keeps_its_own_range_where_a_formula_multiplies_it(frequency, item_id):
    study = study_of(event("Leak", frequency), total("Leak"), calls=150, hose="lognormal(1e-5, 3)")
    shown, sweep = ranges(study, item_id)
    assert shown == {"hose": pytest.approx([1e-5 / 3, 3e-5, 5e-4, 4.5e-3], rel=1e-4)}
    assert 1e-6 < sweep.series[0].x.min() < sweep.series[0].x.max() < 1e-4


@pytest.mark.parametrize(
    ("value", "low", "high"),
    [
        ("2 * uniform(0.1, 0.2)", 0.21, 0.39),
        ("two * uniform(0.1, 0.2)", 0.21, 0.39),
        ("0.5 + two * uniform(0.1, 0.2)", 0.71, 0.89),
        ("two * tri(0.1, 0.2, 0.3)", 0.22, 0.58),
        ("1 - tri(0.1, 0.2, 0.3)", 0.71, 0.89),
    ],
)
def test_a_parameter_with_an_uncertain_term_has_the_range_of_its_whole_value(value, low, high):
    shown, _ = ranges(study_of(event("Leak", "rate * 0.01"), two=2, rate=value), "Leak")
    assert shown == {"rate": pytest.approx([low, high, low / 100, high / 100])}


def test_injuries_are_not_shown_as_their_equivalent_fatalities():
    shown, _ = ranges(study_of(accident("Fall", 0.01, fatalities=0, severe="uniform(10, 30)")), "Fall")
    assert list(shown.values()) == [pytest.approx([11, 29, 0.011, 0.029])]
