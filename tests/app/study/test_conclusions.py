"""What must reach the reader of a summary or a recommendation."""

import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import CellTarget, Change
from app.core.items.people import People
from app.core.tables.table import ReadOptions
from app.importing.flooding import EVACUATION
from app.importing.layout import drafts
from app.importing.reader import Document
from app.importing.records import CASUALTIES
from app.models.criteria.item import preset
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.typed.item import TypedCurveItem
from app.reporting import chapters
from app.risk.curve import Curve
from app.risk.uncertain.model import Certain
from app.risk.uncertain.propagation import propagate
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study
from tests.support.paths import EXAMPLES


def imported(layout, text, into=None):
    return layout.build(drafts(layout, Document.pasted(text), ReadOptions())[0].finished(), into)


def scaling(name, decision, table, factor, cost):
    change = Change(target=CellTarget(item=decision.curve, table=table), value=str(factor))
    return OptionItem(name=name, decision=decision.id, changes=(change,), cost=cost)


def page_of(evaluation, name):
    return next(page for page in evaluation.pages.values() if page.title == name)


def named(evaluation, name):
    return evaluation.results[next(item.id for item in evaluation.study.items if item.name == name)]


@pytest.fixture(scope="module")
def assessment():
    return evaluate(open_study(EXAMPLES / "assessment.keelrisk"))


@pytest.mark.parametrize("judged", [True, False])
def test_an_intolerable_individual_risk_must_be_reduced_though_the_curve_is_tolerable(judged):
    ship, criterion = TypedCurveItem(name="Ship", rows=(("1", "0.03"),), people=People(crew=10)), preset("ropax")
    study = Study().adding(ship, criterion)
    said = "The individual risk of “Ship” is intolerable: for crew it is 3e-3 a year, above the limit of 1e-3."
    alone = evaluate(study)
    assert alone.verdicts[0].judgement.region == "alarp"
    assert alone.pages[ship.id].sentences[0] == said
    assert chapters.summary(alone).sentences[0] == said
    duty = "The individual risk of “Ship” is intolerable, and must be reduced whatever the cost."
    assert chapters.recommendations(alone).sentences == [said, duty]

    decision = DecisionItem(name="Decision", curve=ship.id, criterion=criterion.id if judged else "", budget=1e7)
    options = scaling("Half", decision, "rows", 0.5, 1e7), scaling("Quarter", decision, "rows", 0.25, 1e8)
    evaluation = evaluate(study.adding(decision, *options))
    assert [named(evaluation, name).individual_risks[0].region == "intolerable" for name in ("Half", "Quarter")] == [
        True,
        False,
    ]
    result = evaluation.pages[decision.id]
    assert result.data == {
        "verdict": "intolerable",
        "cost_effective": [],
        "cheapest_tolerable": ["Quarter"],
        "deciding_criterion": None,
        "within_budget": ["Half"],
        "sets_exact": True,
    }
    assert "whatever the cost" in result.sentences[0] and "stays intolerable" in " ".join(result.sentences)


def test_an_option_on_records_keeps_crew_and_passengers_apart():
    records = imported(CASUALTIES, "Year,Crew killed,Passengers killed\n2001,4,0\n2002,2,1\n")
    records = records.changed(exposure=100, people=People(crew=10, passengers=1000))
    decision = DecisionItem(name="Decision", curve=records.id)
    evaluation = evaluate(Study().adding(records, decision, scaling("Half", decision, "factors", 0.5, 1)))
    risks = {fact.key: fact.value for fact in page_of(evaluation, "Half").facts if fact.key.startswith("risk_")}
    assert risks == approx({"risk_crew": 3 / 100 / 10, "risk_passengers": 0.5 / 100 / 1000})


def test_the_summary_has_the_pll_and_the_doubts(assessment):
    page = chapters.summary(assessment)
    assert any(
        text.startswith("For “Extra bulkhead” and “Better drenchers” the conclusion is not") for text in page.sentences
    )
    assert page.facts[0].label == "PLL, Whole ship" and page.facts[0].value == named(assessment, "Whole ship").curve.pll
    assert any(text.startswith("Caveat") and "larger ships" in text for text in page.sentences)
    note = named(assessment, "Drift grounding").findings[0]
    assert note.details[0].text.endswith("Anchoring fails” is 0.3743")


def test_a_missing_cost_and_the_users_own_words_reach_the_recommendation():
    ship = TypedCurveItem(name="Ship", rows=(("1", "0.03"),))
    decision = DecisionItem(name="Decision", curve=ship.id, recommendation="Note: fit it at the next docking.")
    evaluation = evaluate(Study().adding(ship, decision, scaling("Half", decision, "rows", 0.5, 0)))
    _, users_words, *drafted = chapters.recommendations(evaluation).sentences
    assert users_words == decision.recommendation and "no cost" in " ".join(drafted).lower()


def test_a_total_of_a_curve_and_its_option_counts_twice():
    ship = TypedCurveItem(name="Ship", rows=(("1", "0.03"),))
    decision = DecisionItem(name="Decision", curve=ship.id)
    option = scaling("Half", decision, "rows", 0.5, 1)
    evaluation = evaluate(Study().adding(ship, decision, option, TotalItem(name="Total", parts=(ship.id, option.id))))
    assert "counted twice" in named(evaluation, "Total").findings[0].message


def test_a_faster_evacuation_carries_over_to_a_table_of_the_same_pace(assessment):
    flooding = next(item for item in assessment.study.items if item.kind == "flooding")
    tabled = imported(EVACUATION, "Time (min),Persons off (%)\n0,0\n60,100\n", flooding)
    evaluation = evaluate(assessment.study.replacing(tabled))
    assert named(evaluation, "Faster evacuation").detail.appraisal.gcaf == approx(
        named(assessment, "Faster evacuation").detail.appraisal.gcaf
    )


def test_beyond_the_other_parts_a_totals_band_is_that_of_its_records(assessment):
    total, records = (
        named(assessment, name).band.upper.at([1000, 2966]) for name in ("Whole ship", "Foundering, records")
    )
    assert total == approx(records, rel=0.15)


@pytest.mark.parametrize("seed", range(20))
def test_a_thinned_band_errs_outwards_and_by_a_short_way(seed):
    rng = np.random.default_rng(seed)
    n = np.append(np.arange(1, rng.integers(200, 2000)), rng.integers(2000, 50_000, 4))
    curve = Curve.from_outcomes(n, rng.random(len(n)))
    band, reach = propagate(Certain(curve), 0.1, 0, 1).band, curve.n[-1] ** (2 / 63)
    assert np.all(band.lower.at(n) <= curve.at(n)) and np.all(curve.at(n) <= band.upper.at(n))
    assert np.all(band.upper.at(n) <= curve.at(n / reach)) and np.all(curve.at(n * reach) <= band.lower.at(n))


def test_persons_that_disagree_are_warned_of(assessment):
    flooding = next(item for item in assessment.study.items if item.kind == "flooding")

    def warnings(passengers):
        evaluation = evaluate(Study().adding(flooding.changed(people=People(passengers=passengers))))
        return " ".join(cause.finding.for_author for cause in evaluation.open_caveats)

    assert "Make the two numbers agree" not in warnings(700) and "cannot be right" not in warnings(700)
    assert "Make the two numbers agree" in warnings(100) and "cannot be right" in warnings(100)
    assert "Make the two numbers agree" in warnings(2000)


def test_a_link_to_a_deleted_item_is_marked_and_a_comparison_costs_no_result(assessment):
    criterion = next(item for item in assessment.study.items if item.kind == "criterion")
    error = named(evaluate(assessment.study.removing([criterion.id])), "Cost and benefit").obstacle
    assert error.place.field == "criterion" and error.message.startswith("Criterion: that item was deleted")
    ships = open_study(EXAMPLES / "two-ships.keelrisk")
    left = evaluate(ships.removing([ships.items[0].id]))
    assert named(left, "Ship 2").curve.pll == approx(1.05096, rel=1e-3)
    assert "was deleted" in named(left, "Comparison").obstacle.message


def test_unknown_and_omitted_records_are_told_apart():
    records = imported(CASUALTIES, "Year,Killed\n2001,4\n2001,unknown\n2002,2\n2002,7\n")
    records = records.changed(casualties=records.casualties.omitting([3]))
    sentence = evaluate(Study().adding(records)).pages[records.id].sentences[0]
    assert sentence.startswith("3 accidents with 6 fatalities")
    assert sentence.endswith("1 of them is unknown, and adds nothing. Left out of the whole table: 1 other record.")
