"""The study lists each cause once, ranks the caveats, and keeps what the author has accepted."""

import pytest

from app.core.items.people import People
from app.models.criteria.item import CriterionItem, preset
from app.models.records.item import RecordsItem
from app.models.trees.item import TreeItem
from app.study.acceptances import accepting, reopening
from app.study.checklist import DEFAULT, checklist, default_points, still_open, with_ticks
from app.study.evaluation import evaluate
from app.study.pages.headline import headline
from app.study.storage import open_study, save_study
from tests.support.paths import EXAMPLES, FIXTURES
from tests.support.small_studies import accident, decision, event, option, scaling, ship, study_of, total
from tests.support.studies import table


def listed(study):
    """All that is no note, as its key, its item and what it affects."""
    causes = evaluate(study).causes
    return [(c.finding.key, c.item_id, set(c.affects)) for c in causes if c.finding.kind != "note"]


def with_unknown_cell(name, deaths, **settings):
    casualties = table(consequence=[deaths, deaths, "unknown"])
    return RecordsItem(id=name, name=name, casualties=casualties, exposure=1e5, largest=deaths, **settings)


@pytest.fixture(scope="module")
def assessment():
    return evaluate(open_study(EXAMPLES / "assessment.keelrisk"))


def test_the_assessment_has_the_two_caveats_that_matter(assessment):
    names = {item.id: item.name for item in assessment.study.items}
    caveats = {cause.finding.key: cause for cause in assessment.open_caveats}
    assert set(caveats) == {"totals.larger_ships", "verdict.too_few_records"}
    for cause in caveats.values():
        assert cause.owner == "Foundering, records"
        assert {"Whole ship", "Cost and benefit"} <= {names[key] for key in cause.affects}
        assert "Collision" not in {names[key] for key in cause.affects}
    sparse = caveats["verdict.too_few_records"].finding
    assert sparse.message.endswith("“Whole ship” meets “SAFEDOR RoPax” beyond N = 176.")
    assert "2,966" not in sparse.for_author  # That accident is on record, and this ship carries 700.


def test_the_tanker_has_at_most_three_caveats():
    assert 1 <= len(evaluate(open_study(EXAMPLES / "tanker.keelrisk"), long_work=False).open_caveats) <= 3


def test_an_ordinary_correct_study_has_none():
    models = event("Fire", "f", 2), event("Collision", "tri(1e-4, 2e-4, 4e-4)", 15)
    advice = decision("total"), option(scaling("f", 0.5), cost=1e4, years=25)
    study = study_of(ship(20, 200), *models, total("Fire", "Collision"), preset("ropax"), *advice, f="gamma(10, 1e4)")
    evaluation = evaluate(study)
    assert evaluation.overall["total"].region == "alarp" and listed(study) == []
    assert not any("caveat" in text for page in evaluation.pages.values() for text in page.sentences)


def test_an_error_is_listed_where_it_is_and_names_what_waits_for_it():
    study = study_of(event("A", "-1"), event("B", 1e-3), total("A", "B"), decision("total"), option())
    assert listed(study) == [("input.unusable", "A", {"A", "total", "decision", "option"})]
    assert [headline(evaluate(study), key).mark for key in ("A", "total")] == ["Error", "Waits"]


def test_a_wrong_parameter_is_listed_once_however_many_cells_and_parameters_name_it():
    study = study_of(event("A", "f"), event("B", "g"), total("A", "B"), f="tri(3, 2, 1)", g="2 * f")
    assert listed(study) == [("input.unusable", "", {"A", "B", "total"})]


def test_a_change_that_breaks_a_parameter_is_the_error_of_its_option():
    study = study_of(event("A", "g"), decision("A"), option(scaling("f", "nonsense")), f=0.01, g="2 * f")
    assert listed(study) == [("input.unusable", "option", {"option", "decision"})]


def test_an_empty_item_is_no_error_and_says_what_to_do_first(cli, tmp_path):
    study = study_of(TreeItem(id="new", name="new"), event("A", 1e-3))
    evaluation = evaluate(study)
    assert listed(study) == [] and headline(evaluation, "new").mark == "New"
    assert "initiating event" in headline(evaluation, "new").figures[0]
    save_study(study, tmp_path / "study.keelrisk")
    assert "“new”: The tree has no branches yet." in cli.refusal("run", tmp_path / "study.keelrisk")
    save_study(study.adding(total("new", "A")), tmp_path / "study.keelrisk")
    assert "“new”" in cli.refusal("run", tmp_path / "study.keelrisk")


def test_a_number_that_the_ship_lacks_is_asked_for_once_and_there():
    trees = [accident(name, 1e-4, crew=1, public=2) for name in "AB"]
    assert listed(study_of(ship(), *trees, total("A", "B"))) == [
        ("people.group_not_counted", "Ship", {"A", "B", "total"})
    ]


@pytest.mark.parametrize(("deaths", "order"), [((2, 9, 5), "BCA"), ((9, 2, 5), "ACB")])
def test_caveats_go_by_the_share_of_the_risk_that_they_concern(deaths, order):
    parts = [with_unknown_cell(name, size) for name, size in zip("ABC", deaths, strict=True)]
    evaluation = evaluate(study_of(*parts, total(*"ABC")))
    caveats = [cause for cause in evaluation.open_caveats if cause.item_id != "total"]
    assert "".join(cause.item_id for cause in caveats) == order
    (beside,) = (text for text in evaluation.pages["total"].sentences if "caveat" in text)
    assert beside.count("(") == 1 and "caveats 1, 2 and 3 (" in beside


@pytest.mark.parametrize(("limit", "kind"), [(1e-2, "caveat"), (1e-7, "note")])
def test_more_deaths_cannot_change_an_intolerable_verdict(limit, kind):
    study = study_of(with_unknown_cell("A", 10), CriterionItem(name="Limit", anchor_f=limit))
    assert [cause.finding.kind for cause in evaluate(study).causes if cause.finding.details] == [kind]


@pytest.mark.parametrize(("far", "kinds"), [(1e-9, ["note"]), (1e-5, ["caveat"])])
def test_an_extended_border_is_a_caveat_only_where_it_decides(far, kinds):
    models = event("Near", 1e-4, 10), event("Far", far, 500), total("Near", "Far")
    study = study_of(*models, CriterionItem(id="limit", name="Limit", largest_n=100))
    causes = [cause for cause in evaluate(study).causes if cause.finding.key == "verdict.border_extended"]
    # “Far” alone is always decided beyond the border's end, but only the total is concluded on.
    assert [cause.item_id for cause in causes] == ["limit"]
    assert ["caveat" if "total" in cause.affects else "note" for cause in causes] == kinds


def test_an_accepted_caveat_leaves_the_list_until_its_values_change(tmp_path):
    def tree(persons):
        return event("A", 1e-4, persons=persons, people=People(crew=20))

    (cause,) = evaluate(study_of(tree(100))).open_caveats
    save_study(accepting(study_of(tree(100)), cause.key, " She sails full. "), tmp_path / "study.keelrisk")
    study = open_study(tmp_path / "study.keelrisk")
    accepted = evaluate(study)
    assert not accepted.open_caveats and not any("caveat" in text for text in accepted.pages["A"].sentences)
    (point,) = (point for point in checklist(accepted) if point.key == cause.key)
    assert point.acceptance.reason == "She sails full."
    assert not evaluate(study.replacing(tree(100).changed(name="Renamed"))).open_caveats
    assert len(evaluate(study.replacing(tree(101))).open_caveats) == 1
    assert len(evaluate(reopening(study, point.acceptance)).open_caveats) == 1


def test_a_confirmed_default_is_ticked_in_the_checklist():
    study = study_of(ship())
    point = default_points(study, study.ship)["years"]
    assert point in still_open(evaluate(study))
    confirmed = with_ticks(study, [point], {point.key})
    assert [bool(point.acceptance) for point in checklist(evaluate(confirmed)) if point.topic == DEFAULT] == [True]
    assert not default_points(study, study.ship.with_formula("years", "30"))


@pytest.mark.parametrize("name", ["assessment", "tanker", "cells"])
def test_the_ticks_of_format_2_still_hold(name):
    study = open_study(FIXTURES / f"format-2-{name}-ticked.keelrisk")
    evaluation = evaluate(study, long_work=False)
    assert {point.topic for point in checklist(evaluation)} >= {"Caveat", "Default value", "Title page"}
    assert still_open(evaluation) == []
    assert still_open(evaluate(with_ticks(study, checklist(evaluation), ()), long_work=False)) == [
        point._replace(acceptance=None) for point in checklist(evaluation)
    ]
