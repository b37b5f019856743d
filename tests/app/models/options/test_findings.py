"""Each cause is said once, where it can be mended, however many options it concerns."""

import pytest

from app.core.items.people import People
from app.models.criteria.item import CriterionItem, preset
from app.study.conclusions import advice_of
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.paths import EXAMPLES
from tests.support.random_studies import computed
from tests.support.small_studies import (
    accident,
    cell,
    chain,
    decision,
    event,
    option,
    scaling,
    setting_to,
    ship,
    study_of,
)
from tests.support.studies import findings_of


def assessed(*others, model=None, **settings):
    """Two options lower the frequency of an accident."""
    options = option(scaling("f", 0.5), name="Half"), option(scaling("f", 0.8), name="Less")
    model = model or event("A", "f", spill="100", cost="1e6")
    return computed(study_of(*others, model, preset("ropax"), decision("A", **settings), *options, f=0.01))


def caveats(evaluation):
    return [(cause.item_id, cause.finding.key) for cause in evaluation.open_caveats]


def test_an_ordinary_assessment_has_no_caveat():
    assert caveats(assessed(ship(2000, pricing="flat"), spill_threshold=4000)) == []


@pytest.mark.parametrize(("example", "most"), [("assessment", 2), ("tanker", 3)])
def test_the_examples_have_few_caveats_and_no_advice_asks_to_confirm_anything(example, most):
    evaluation = evaluate(open_study(EXAMPLES / f"{example}.keelrisk"))
    assert len(evaluation.open_caveats) <= most
    assert not any("confirm" in text.lower() for page in evaluation.pages.values() for text in page.sentences)


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        ({"count_losses": False}, {"decision.losses_not_counted"}),
        ({"currency": "EUR"}, {"decision.other_currency", "decision.threshold_not_converted"}),
    ],
)
def test_a_doubt_on_the_prices_stands_once_at_the_assessment_and_reaches_every_option(settings, keys):
    evaluation = assessed(**settings)
    assert sorted(caveats(evaluation)) == [("decision", key) for key in sorted(keys)]
    assert all(set(cause.affects) == {"decision", "Half", "Less"} for cause in evaluation.open_caveats)


def test_losses_that_are_not_counted_are_no_caveat_if_no_option_changes_them():
    fewer_deaths = option(scaling("dead", 0.5))
    study = study_of(event("A", 0.01, "dead", cost="1e6"), decision("A", count_losses=False), fewer_deaths, dead=2)
    assert caveats(computed(study)) == []


@pytest.mark.parametrize(
    ("described", "model", "expected"),
    [
        (ship(2000, pricing="imo"), None, ("Ship", "ship.price_unchecked")),
        (ship(2000), accident("A", "f", crew=1, public=1), ("Ship", "people.group_not_counted")),
    ],
)
def test_an_option_does_not_repeat_the_caveats_of_its_models(described, model, expected):
    evaluation = assessed(described, model=model)
    assert caveats(evaluation) == [expected]
    assert {"decision", "Half", "Less"} <= set(evaluation.open_caveats[0].affects)
    assert evaluation.overall["Half"].is_partial == evaluation.overall["A"].is_partial


def test_a_caveat_whose_values_an_option_moves_is_still_one_cause():
    model = event("A", 1e-4, "dead", people=People(crew=10))
    evaluation = computed(study_of(model, decision("A"), option(scaling("dead", 0.5)), dead=100))
    assert {item_id for item_id, _ in caveats(evaluation)} == {"A"}


def test_a_caveat_that_only_the_changes_bring_about_stands_at_the_option_with_its_stake():
    model = event("A", 1e-4, "dead", people=People(crew=10))
    evaluation = computed(study_of(model, decision("A"), option(setting_to("dead", 100)), dead=5))
    assert {item_id for item_id, _ in caveats(evaluation)} == {"option"}
    finding = findings_of(evaluation, "decision")["people.more_deaths_than_persons"]
    assert finding.message.startswith("With the changes, “A”: The average fatal accident kills 100")
    assert (finding.type.stake.name, finding.place.field) == ("LOWER", "changes")


@pytest.mark.parametrize(
    ("weighed", "expected"),
    [
        (option(scaling("p", 0.5), cost=0), {"options.no_cost": "caveat"}),
        (option(cost=0), {"options.no_cost": "note", "changes.none_yet": "note"}),
        (option(scaling("other", 0.5)), {"changes.no_effect": "caveat"}),
        (option(scaling(cell("A", "not A 1"), 1.1), scaling("p", 0.5)), {"changes.overlap": "caveat"}),
    ],
)
def test_the_findings_on_one_option(weighed, expected):
    evaluation = computed(study_of(chain("A", 0.01, "p"), decision("A"), weighed, p=0.2, other=1))
    assert {key: finding.kind for key, finding in findings_of(evaluation, "option").items()} == expected


def test_sets_that_cannot_be_run_are_one_caveat():
    options = (option(scaling("p", 2), name=name) for name in "BCD")
    finding = findings_of(computed(study_of(chain("A", 0.01, "p"), decision("A"), *options, p=0.4)), "decision")[
        "decision.sets_failed"
    ]
    assert (finding.kind, finding.values["count"], len(finding.details)) == ("caveat", 4, 3)


def test_a_new_assessment_is_no_error_and_its_options_wait_for_it():
    assert not evaluate(study_of(event("A", 0.01), decision("A"))).results["decision"].obstacle.is_error
    (cause,) = evaluate(study_of(decision(""), option())).causes
    assert (cause.item_id, cause.finding.key, cause.affects) == ("decision", "item.empty", ["decision", "option"])


@pytest.mark.parametrize(("anchor_f", "is_repeated"), [(0.01, False), (1e-5, True)])
def test_a_report_gives_the_assessments_verdict_only_if_it_demands_something_else(anchor_f, is_repeated):
    criterion = CriterionItem(id="strict", name="strict", anchor_n=10, anchor_f=anchor_f, visible=False)
    evaluation = assessed(criterion, criterion="strict")
    sentences = list(evaluation.kind_pages["decision"].sentences)
    assert advice_of(evaluation.study.find("decision"), evaluation) == sentences[1:]
    assert ("by which the risk is intolerable" in sentences[1]) == is_repeated
