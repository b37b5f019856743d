"""Two pumps share lognormal(0.01, 5), so both fail with 2.604e-4 at the point value, and 6.783e-4 on average."""

import pytest

from app.models.criteria.item import CriterionItem
from tests.support.random_studies import computed, data
from tests.support.small_studies import chain, decision, option, said, scaling, study_of


def appraised(cost, second="pump"):
    better = option(scaling("pump", 0.5), cost=cost, years=25)
    items = chain("Fire", 0.05, "pump", second), CriterionItem(), decision("Fire"), better
    evaluation = computed(study_of(*items, pump="lognormal(0.01, 5)"))
    return data(evaluation, "option"), data(evaluation, "decision")


def test_a_conclusion_that_the_mean_turns_is_not_firm_and_gives_both():
    better, advice = appraised(150_000)
    assert better["conclusion"] == "is not cost-effective" and better["at_mean"]["conclusion"] == "is cost-effective"
    assert better["at_mean"]["gcaf"] == pytest.approx(150_000 / (0.75 * 5 * 6.783e-4 * 25), rel=0.15)
    for result in (better, advice):
        assert said(result).count("is not firm") == 1
        assert "it is not cost-effective (GCAF 6,140,000). At the mean of the draws it is cost-eff" in said(result)


@pytest.mark.parametrize(("cost", "second"), [(10_000, "pump"), (1e6, "pump"), (50_000, "lognormal(0.01, 5)")])
def test_a_mean_that_turns_nothing_stays_out_of_the_advice(cost, second):
    better, advice = appraised(cost, second)
    assert "at_mean" not in better and "mean" not in said(advice)
