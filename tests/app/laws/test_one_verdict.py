"""Law 5. The plot, the advice, the report and the JSON give one verdict, from the curve and the individual risks."""

import random

import pytest

from app.core.items.item import CurveItem
from app.models.criteria.item import CriterionItem
from app.reporting.excel.report import report_pages
from app.study.conclusions import verdict_on
from app.study.pages.headline import headline
from tests.support.random_studies import (
    column,
    computed,
    data,
    random_study,
    seeds,
    with_values,
    without,
    without_bands,
)

RANKS = ["negligible", "alarp", "intolerable"]
WORDS = {"negligible": "Negligible", "alarp": "ALARP", "intolerable": "Intolerable", None: "None"}
ADVICE = {
    "negligible": "” is negligible",
    "alarp": "lies in the ALARP region.",
    "intolerable": "must be reduced whatever the cost",
    None: "It is therefore not known whether it must be reduced",
}


def region(value, upper, lower):
    return "intolerable" if value > upper else "negligible" if value < lower else "alarp"


def verdict_by_hand(result, people, first_n):
    """The borders are F = 0.1 / N and a hundredth of that. A curve with no fatal accident lies below both."""
    steps = [(n, frequency) for n, frequency in zip(*map(result["curve"].get, "nF"), strict=True) if n >= 1]
    of_steps = [region(n * frequency, 0.1, 0.001) for n, frequency in steps or [(1, 0)] if n >= (first_n or 0)]
    passengers, crew = (result["losses"].get(f"{group}_fatalities", 0) for group in ("passenger", "crew"))
    each = (result["pll"] - passengers - crew) / (people.passengers + people.crew)
    strictness = 0.1 if people.new_ship else 1
    of_persons = [
        region((each + passengers / people.passengers) * people.passenger_share, 1e-4 * strictness, 1e-6),
        region((each + crew / people.crew) * people.crew_share, 1e-3 * strictness, 1e-6),
    ]
    worst = max(of_steps + of_persons, key=RANKS.index)
    return worst if of_steps or worst == "intolerable" else None


@pytest.mark.parametrize("seed", seeds(12))
def test_every_place_gives_the_verdict_worked_by_hand(seed):
    sample = random_study(seed, own_uncertainty=False)
    study = without_bands(with_values(without(sample.study, "sensitivity"), sample.at_points("random", "judged")))
    evaluation, expected = computed(study), {}
    for item in study.of_kind(CurveItem):
        result, people = data(evaluation, item.id), evaluation.results[item.id].people
        expected[item.id] = verdict_by_hand(result, people, study.find("criterion").first_n)
        assert result["overall_verdict"] == evaluation.overall[item.id].region == expected[item.id], item.id
        assert column(evaluation.pages[item.id], "Verdicts", "Overall verdict") == [WORDS[expected[item.id]]]

    pages = report_pages(evaluation)
    for page in (evaluation.overview, pages[0]):
        shown = zip(column(page, "Verdicts", "Curve"), column(page, "Verdicts", "Overall verdict"), strict=True)
        assert dict(shown) == {name: WORDS[verdict] for name, verdict in expected.items()}

    verdict = expected[study.find("decision").curve]
    assert data(evaluation, "decision")["verdict"] == verdict
    (recommendations,) = (page for page in pages if page.title.startswith("Recommendation"))
    advice = " ".join(evaluation.pages["decision"].sentences)
    assert [key for key, words in ADVICE.items() if words in advice] == [verdict]
    said = {
        name: [key for key, words in ADVICE.items() if words in sentence]
        for sentence in recommendations.sentences
        for name in expected
        if sentence.startswith("The ") and f"risk of “{name}” " in sentence and "is intolerable: " not in sentence
    }
    assert study.find("decision").curve in said and said == {name: [expected[name]] for name in said}

    sets = (column(evaluation.pages["decision"], "Sets that no other beats", title) for title in ("Set", "Verdict"))
    for name, said in zip(*sets, strict=True):
        assert name not in expected or said.startswith(WORDS[expected[name]])


def least_ratio(result, criterion):
    steps = zip(result["curve"]["n"], result["curve"]["F"], strict=True)
    return min(criterion.anchor_f / n**criterion.slope / frequency for n, frequency in steps if n >= 1)


def shaded_for(chart):
    (name,) = {area.name.partition(" (")[2].removesuffix(")") for area in chart.areas if area.region}
    return name


@pytest.mark.parametrize("seed", seeds(6))
def test_with_several_criteria_every_place_names_the_one_that_gives_the_verdict(seed):
    sample, rng = random_study(seed, own_uncertainty=False), random.Random(seed)
    study = without(sample.study, "sensitivity", "criterion")
    study = without_bands(with_values(study, sample.at_points("random", "judged")))
    # They cross each other, so that no one of them is the strictest for every curve.
    criteria = [
        CriterionItem(id=name, name=name, anchor_n=1, anchor_f=10 ** rng.uniform(-3, -1) * 30**slope, slope=slope)
        for name, slope in rng.sample([("Flat", 0.5), ("Neutral", 1), ("Averse", 2)], 3)
    ]
    evaluation, gravest = computed(study.changed(items=(*study.items, *criteria))), {}
    for item in study.of_kind(CurveItem):
        result, page = data(evaluation, item.id), evaluation.pages[item.id]
        ratio, name = gravest[item.id] = min((least_ratio(result, criterion), criterion.name) for criterion in criteria)
        assert result["verdict"] == region(1 / ratio, 1, 0.01)
        assert shaded_for(page.charts[0]) == name
        assert shaded_for(evaluation.diagrams_showing(item.id)[evaluation.results[item.id].main.diagram_key]) == name
        assert f"“{name}”: " in next(text for text in page.sentences if "allowance ratio" in text)
        banner = headline(evaluation, item.id)
        assert banner.mark == WORDS[result["overall_verdict"]]
        if result["overall_verdict"] == result["verdict"]:
            assert (result["deciding_criterion"], banner.ground) == (name, f"by “{name}”")
            assert f"“{name}” gives this verdict" in verdict_on(item, evaluation)
        else:
            assert (result["deciding_criterion"], banner.ground) == (None, "for the individual risk")

    _, name = min(gravest[item.id] for item in study.of_kind(CurveItem) if item.visible)
    for page in (evaluation.overview, report_pages(evaluation)[0]):
        assert f"“{name}”: " in next(text for text in page.sentences if "allowance ratio" in text)
        assert shaded_for(page.charts[0]) == name

    advised = data(evaluation, study.find("decision").curve)["deciding_criterion"]
    assert data(evaluation, "decision")["deciding_criterion"] == advised
    assert not advised or f"“{advised}” gives this verdict" in evaluation.pages["decision"].sentences[0]
