"""Which doubts are caveats, in which order they stand, and how long an acceptance holds."""

import pytest
from pytest import approx

from app.core.items.people import People
from app.core.tables.findings import LOW_PERCENTAGE
from app.core.tables.table import ReadingNote
from app.models.criteria.item import CriterionItem, preset
from app.models.fits.item import FitItem
from app.models.flooding.item import FloodingItem
from app.models.records.item import RecordsItem
from app.study.acceptances import accepting
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.paths import EXAMPLES
from tests.support.small_studies import decision, event, option, scaling, ship, study_of, total
from tests.support.studies import records, table


def caveats(study):
    return {cause.finding.key: cause for cause in evaluate(study, long_work=False).open_caveats}


def named(study, name):
    return next(item for item in study.items if item.name == name)


@pytest.fixture(scope="module")
def assessment():
    return open_study(EXAMPLES / "assessment.keelrisk")


def test_a_doubt_on_a_lone_curve_ranks_below_those_on_the_total(assessment):
    fit = FitItem(name="Fit", records=named(assessment, "Foundering, records").id, groups=3)
    keys = list(caveats(assessment.adding(fit)))
    assert (
        set(keys[:2]) == {"totals.larger_ships", "verdict.too_few_records"} and "fits.limit_at_default_cap" in keys[2:]
    )


def test_too_few_records_weigh_as_much_as_the_loss_beyond_what_they_show():
    # Of the 44 deaths, 40 lie beyond the N up to which the records show that the border is met.
    study = study_of(records([1, 1, 2, 40], exposure=1000), preset("ropax"))
    finding = caveats(study)["verdict.too_few_records"].finding
    assert 2 <= evaluate(study).verdicts[0].shown_up_to < 40 and finding.weight == approx(40 / 44)


def test_a_renaming_keeps_an_acceptance(assessment):
    study = accepting(assessment, caveats(assessment)["verdict.too_few_records"].key, "Modelled elsewhere.")
    renamed = (named(study, name).changed(name=f"{name} 2") for name in ("Whole ship", "SAFEDOR RoPax"))
    assert list(caveats(study.replacing(*renamed))) == ["totals.larger_ships"]


def test_other_borders_open_an_accepted_caveat_again():
    criterion = preset("ropax").changed(anchor_f=0.011)
    study = study_of(event("A", 1e-4), criterion)
    study = accepting(study, caveats(study)["criteria.preset_changed"].key, "Rounded.")
    assert not caveats(study)
    assert list(caveats(study.replacing(criterion.changed(anchor_f=10)))) == ["criteria.preset_changed"]


@pytest.mark.parametrize(("exposure", "is_caveat"), [(500, True), (5000, False)])
def test_shared_deaths_are_a_caveat_if_the_crew_alone_would_exceed_its_limit(exposure, is_caveat):
    # 45 deaths among a crew of 20 who are always on board: 4.5e-3 and 4.5e-4 a year, against 1e-3.
    vessel = ship(people=People(crew=20, passengers=1000, crew_share=1))
    accidents = records([1, 2] * 15, exposure=exposure, largest=2, id="A")
    causes = evaluate(study_of(vessel, accidents, total("A"))).open_caveats
    assert [(cause.finding.key, cause.item_id) for cause in causes] == [("people.crew_may_exceed", "A")] * is_caveat


def test_an_intolerable_curve_does_not_hide_a_doubt_on_the_attained_index():
    flooding = FloodingItem(cases=table(p=[0.5, 0.5], gz=[0.1, 0], range=[14, 0]), frequency="0.1", persons="2000")
    study = study_of(flooding, preset("ropax"))
    assert evaluate(study).overall[flooding.id].region == "intolerable" and "flooding.no_heel" in caveats(study)


def test_one_intolerable_verdict_does_not_hide_a_doubt_on_another():
    accidents = RecordsItem(casualties=table(consequence=[2, 2, "unknown"]), exposure=1e4, largest=2)
    strict = CriterionItem(name="Strict", anchor_n=1, anchor_f=1e-6)
    assert not caveats(study_of(accidents, strict))
    assert "records.unknown_cells" in caveats(study_of(accidents, strict, preset("ropax")))


@pytest.mark.parametrize("people", [People(), People(crew=20)])
def test_records_without_exposure_are_one_cause_where_it_can_be_given(people):
    accidents = RecordsItem(casualties=table(date=[2001, 2002], consequence=[1, 2]), people=people)
    (cause,) = evaluate(study_of(accidents, preset("ropax"))).open_caveats
    assert (cause.finding.key, cause.item_id) == ("people.rates_of_fleet", accidents.id)


def test_a_fit_with_a_milder_verdict_than_its_records_has_a_caveat():
    # The records have F(300) = 1e-3, three times the border. The fit gives such an accident almost no weight.
    accidents = records([1] * 9 + [300], exposure=1000)
    fit = FitItem(records=accidents.id, groups=1, fixed=(("2", "300", "1"),))
    assert caveats(study_of(accidents, fit, preset("ropax")))["verdict.milder_fit"].item_id == fit.id
    assert "verdict.milder_fit" not in caveats(study_of(accidents, fit))


def test_a_doubt_on_the_discount_rate_reaches_the_options():
    weighing = decision("A", import_notes=(ReadingNote.of(LOW_PERCENTAGE(label="rate", percent=0.05, meant=5)),))
    (cause,) = evaluate(study_of(event("A", "f"), weighing, option(scaling("f", 0.5)), f=0.01)).open_caveats
    assert cause.item_id == "decision" and set(cause.affects) == {"decision", "option"}


def test_a_remark_on_an_upgrade_ranks_below_the_doubts_on_the_risk(assessment):
    upgraded = assessment.changed(upgrade_notes=("Benefits now count in the advised set too.",))
    assert list(caveats(upgraded))[2:] == ["study.upgraded"]
