"""The chart of costs puts each option on the side of the threshold that its conclusion names."""

import numpy as np
import pytest

from app.examples import FOLDER
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem
from app.study.storage import open_study
from tests.support.random_studies import computed
from tests.support.small_studies import decision, event, option, scaling, ship, study_of


def below_and_worthwhile(study):
    evaluation, (assessment,) = computed(study), study.of_kind(DecisionItem)
    (chart,) = evaluation.pages[assessment.id].charts
    options, *_, line = chart.series
    is_below = options.y <= np.interp(options.x, line.x, line.y)
    appraisals = evaluation.results[assessment.id].detail_as(DecisionDetail).appraisals
    below = [name for name, is_so in zip(options.labels, is_below, strict=True) if is_so]
    return below, [name for name, appraisal in appraisals.items() if appraisal.is_worthwhile]


@pytest.mark.parametrize("name", ["assessment", "tanker"])
def test_the_examples(name):
    below, worthwhile = below_and_worthwhile(open_study(FOLDER / f"{name}.keelrisk"))
    assert below == worthwhile != []


@pytest.mark.parametrize(
    ("leak", "settings"),
    [
        (event("Leak", "f", 1), {}),
        (event("Leak", "f", 0.01, cost="3e6"), {}),
        (event("Leak", "f", 0.01, spill="100"), {"spill_threshold": 3e4}),
        (event("Leak", "f", "", spill="100", measure="spill"), {"spill_threshold": 3e4}),
        (event("Leak", "f", "", cost="3e6", measure="cost"), {}),
    ],
)
def test_each_criterion_of_cost(leak, settings):
    """Halving the leak is worth about 1,500."""
    options = [option(scaling("f", 0.5), name=str(cost), cost=cost) for cost in (1000, 2000)]
    options.append(option(scaling("f", 0.5), name="saves", cost=2000, benefit=1000))
    study = study_of(ship(), leak, decision("Leak", **settings), *options, f=1e-3)
    assert below_and_worthwhile(study) == (["1000", "saves"],) * 2


def test_an_option_that_costs_lives_stands_apart_whatever_it_saves():
    options = option(scaling("f", 0.5)), option(scaling("f", 2), name="Deadly", benefit=1e6)
    (chart,) = computed(study_of(event("Leak", "f"), decision("Leak"), *options, f=1e-3)).pages["decision"].charts
    assert [(series.labels, series.colour) for series in chart.series[:2]] == [
        (["option"], 0),
        (["Deadly"], "intolerable"),
    ]
