"""No advice hides a doubt or a graver verdict. The criterion's borders are F = 0.1 / N and a hundredth of that."""

import pytest

from app.core.items.people import People
from app.models.criteria.item import CriterionItem
from app.reporting.word.summary import summary
from app.study.conclusions import recommendations
from app.study.evaluator import Evaluator
from app.study.pages.headline import headline
from tests.support.random_studies import computed, data
from tests.support.small_studies import (
    accident,
    decision,
    event,
    option,
    outcome,
    said,
    scaling,
    ship,
    study_of,
    total,
)

CRITERION = CriterionItem(id="lenient", name="lenient")
STRICT = CriterionItem(name="strict", anchor_f=1e-3)


def everywhere(study):
    """The text of the assessment's page, of the Word summary, and of the reports' recommendations."""
    evaluation = computed(study)
    in_summary = " ".join(getattr(block, "text", "") for block in summary(evaluation))
    return said(data(evaluation, "decision")), in_summary, " ".join(recommendations(evaluation))


@pytest.mark.parametrize(
    ("factors", "named"), [({"A": 0.6}, "A"), ({"A": 0.8, "B": 0.75}, "A and B"), ({"A": 0.01}, None)]
)
def test_the_band_after_the_advised_set_is_judged(factors, named):
    """The limit is 1e-3. With 0.6, the mean is 9.7e-4, and the band ends at 3e-3."""
    options = [option(scaling("f", factor), name=name, cost=9e6) for name, factor in factors.items()]
    study = study_of(event("X", "f", 100), CRITERION, decision("X"), *options, f="lognormal(1e-3, 5)")
    assert ("It may still be intolerable." in headline(computed(study), "decision").figures) == bool(named)
    for text in everywhere(study):
        assert "The cheapest set that makes it tolerable" in text
        assert (f"With {named}, “X” is tolerable at its point values, but" in text) == bool(named)
        assert ("not ruled out" in text) == bool(named)


def test_the_band_of_a_total_is_judged_after_a_set_on_its_part():
    models = event("Flood", "0.04 * k", 2), event("Fire", "(1 - k) * p", 200), total("Flood", "Fire")
    study = study_of(*models, CRITERION, decision("Flood"), option(scaling("k", 0.2)), k=1, p="tri(1e-5, 1e-4, 1e-3)")
    assert all("With option, “total” is tolerable at its point values, but" in text for text in everywhere(study))


def test_a_band_that_crosses_the_lower_border_leaves_options_to_be_weighed():
    """The lower border is at 5e-6, and the band ends at 1.2e-5."""
    study = study_of(
        event("X", "f", 200), CRITERION, decision("X"), option(scaling("f", 0.1), cost=1), f="lognormal(1.2e-6, 10)"
    )
    for text in everywhere(study):
        assert "no measure is needed" not in text and "Adopt what is cost-effective" in text
        assert text.index("a risk in the ALARP region is not ruled out") < text.index("Adopt")
    assert headline(computed(study), "X").caveat == "Its band reaches the ALARP region."


@pytest.mark.parametrize(("fire", "verdict"), [(2e-3, "is intolerable"), (2e-4, "lies in the ALARP"), (1e-7, None)])
def test_a_negligible_part_has_the_verdict_of_its_total_beside_it(fire, verdict):
    models = event("Flood", "f", 10), event("Fire", fire, 100), total("Flood", "Fire")
    for text in everywhere(study_of(*models, CRITERION, decision("Flood"), option(scaling("f", 0.5)), f=1e-6)):
        assert ("no measure is needed" in text) == (not verdict)
        assert (f"“Flood” is only a part of “total”, whose risk {verdict}" in text) == bool(verdict)
        assert ("“total” stays intolerable" in text) == (fire == 2e-3)


def doors(curve, *items, fire=2e-4, **values):
    """The PLL falls from 0.14 to 0.124, but F at N = 600 rises from 1e-4 to 1.8e-4. Its limit is 1.67e-4."""
    models = event("Flood", "0.04 * open", 4), event("Fire", "fire * (1 - open)", 600), total("Flood", "Fire")
    shut = option(scaling("open", 0.2), name="Doors")
    return study_of(*models, CRITERION, decision(curve, budget=1e6), shut, *items, open=0.5, fire=fire, **values)


@pytest.mark.parametrize(("curve", "whose"), [("Flood", " of “total”"), ("total", "")])
def test_an_option_that_makes_the_total_intolerable_is_not_advised(curve, whose):
    advice = outcome(doors(curve), "decision")
    assert advice["cost_effective"] == advice["within_budget"] == []
    assert f"No option is advised. No useful option fits the budget. “Doors” would make the risk{whose}" in said(advice)


def test_the_advice_follows_a_part_of_the_total_that_no_option_reaches():
    more, evaluator = (event("Other", "other", 600), total("total", "Other", name="All")), Evaluator()
    runs = [evaluator.results(doors("Flood", *more, fire=1e-4, other=other)) for other in (1e-6, 1e-4)]
    advised = [run.results["decision"].detail.advice.adopted.names for run in runs]
    assert advised == [["Doors"], []]


def test_a_total_with_an_error_does_not_stop_the_advice_on_its_part():
    study = doors("Flood", event("Bad", "nonsense"), total("total", "Bad", name="All"), fire=1e-4)
    assert Evaluator().results(study).results["decision"].detail.advice.adopted.names == ["Doors"]


def test_a_search_whose_best_set_is_barred_does_not_claim_to_be_exact():
    others = [option(scaling("open", 0.999), name=f"Other {number}") for number in range(7)]
    advice = outcome(doors("Flood", *others), "decision")
    assert "Doors" not in advice["cost_effective"] and not advice["sets_exact"]


def test_an_intolerable_curve_is_not_cured_at_the_cost_of_the_crews_limit():
    """The risk of each of the 20 crew rises from 7.5e-4 to 1.35e-3."""
    fire, engine = accident("Fire", "0.01 * open", passengers=30), accident("Engine", "0.03 * (1 - open)", crew=1)
    aboard = ship(people=People(crew=20, passengers=2000, crew_share=1), by_group=True)
    items = aboard, fire, engine, total("Fire", "Engine"), CRITERION, decision("total")
    advice = outcome(study_of(*items, option(scaling("open", 0.2)), open=0.5), "decision")
    assert (advice["verdict"], advice["cost_effective"]) == ("intolerable", [])
    assert "would make the individual risk of crew intolerable" in said(advice)


def test_the_harm_that_two_options_do_together_is_named():
    """The total is 0.024 with one of them, and 0.136 with both."""
    models = event("Flood", "1e-3 * (a + b)", 20), event("Fire", "1e-3 * (1 - a) * (1 - b)", 200)
    options = [option(scaling(name.lower(), 0.2), name=name) for name in "AB"]
    text = said(outcome(study_of(*models, total("Flood", "Fire"), decision("Flood"), *options, a=1, b=1), "decision"))
    assert "it would raise the whole PLL by 0.112 fatalities" in text and "too little" not in text


@pytest.mark.parametrize(("frequency", "options"), [(2e-4, ""), (2e-3, " with option")])
def test_advice_by_a_milder_criterion_has_a_caveat_and_follows_the_studys_verdict(frequency, options):
    advice = decision("X", criterion="lenient"), option(scaling("f", 0.3), cost=5e6)
    study = study_of(event("X", "f", 100), CRITERION, STRICT, *advice, f=frequency)
    (cause,) = computed(study).caveats_on("decision")
    assert cause.finding.message.endswith(f"By “strict”, the risk{options} has a graver verdict: intolerable.")
    for text in everywhere(study):
        assert text.count("The risk of “X”") == text.count("The risk of “X” is intolerable") == 1


def mostly_exact(*changes, small="lognormal(1e-4, 3)"):
    models = event("Big", "big", 100), event("Small", "small", 2), total("Big", "Small")
    return study_of(*models, CRITERION, decision("total"), option(*changes), big=9e-4, small=small)


@pytest.mark.parametrize(
    ("changes", "has_interval", "says_why"),
    [({"big": 0.9, "small": 0.5}, False, True), ({"big": 0.9}, False, False), ({"small": 0.5}, True, False)],
)
def test_an_option_has_an_interval_only_if_most_of_what_it_averts_has_a_band(changes, has_interval, says_why):
    evaluation = computed(mostly_exact(*(scaling(*change) for change in changes.items())))
    result, labels = data(evaluation, "option"), [fact.label for fact in evaluation.pages["option"].facts]
    assert ("At 90% confidence" in said(result)) == ("Risk reduction, 90% low" in labels) == has_interval
    assert ("Most of what it averts has no band" in said(result)) == result["mostly_without_band"] == says_why


def test_an_interval_that_shows_a_doubt_is_given_however_little_has_a_band():
    """It averts 0.01, and adds 0.004 on average, but 0.015 at the end of the band."""
    text = said(
        outcome(mostly_exact(scaling("big", 8 / 9), scaling("small", 8.5), small="lognormal(1e-4, 10)"), "option")
    )
    assert "it may avert up to" in text and "The conclusion does not hold across that range." in text


def test_a_total_that_is_mostly_without_a_band_is_shown_so_in_its_figure_and_in_the_summary():
    study = mostly_exact(scaling("big", 0.9))
    evaluation = computed(study)
    assert "total, 90% band (some parts only)" in [area.name for area in evaluation.pages["total"].charts[0].areas]
    assert "No uncertainty is given for most of “total”." in everywhere(study)[1]
    assert "level alpha" not in said(data(evaluation, "total"))


def test_parts_with_a_band_that_add_nothing_get_no_interval():
    study = study_of(event("A", 0.01), event("B", "0 * p"), total("A", "B"), p="lognormal(0.1, 3)")
    assert "The parts with a band add nothing, so no interval is given." in said(outcome(study, "total"))


def test_an_option_that_raises_the_risk_adds_deaths_and_the_verdict_is_on_the_risk_with_it():
    study = study_of(event("X", "f", 100), CRITERION, decision("X"), option(scaling("f", 2)), f="uniform(1e-3, 2e-3)")
    text = said(outcome(study, "option"))
    assert "At 90% confidence it adds 0.1" in text and "The risk with “option” is intolerable" in text


def test_the_advised_set_is_labelled_in_the_chart_and_has_its_own_colour():
    options = [option(scaling("f", 0.5), name=name) for name in "AB"]
    chart = computed(study_of(event("X", "f"), decision("X"), *options, f=0.01)).kind_pages["decision"].charts[0]
    *others, advised = [series for series in chart.series if series.name != "Threshold"]
    assert advised.labels == ["Advised set"] and advised.colour not in [series.colour for series in others]
