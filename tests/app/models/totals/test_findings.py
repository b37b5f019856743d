from pytest import approx

from app.core.findings import Stake
from app.core.items.people import People
from app.models.fits.item import FitItem, ProfileItem
from app.models.records.item import RecordsItem
from app.models.ship.item import ShipItem
from app.models.trees.item import Branch, TreeItem
from tests.support.random_studies import computed
from tests.support.small_studies import decision, error_of, event, option, scaling, study_of, total
from tests.support.studies import records, table

SHIP = ShipItem(id="ship", name="ship", people=People(crew=20))


def caveats(*items, **values):
    """Those that totals give, as the study lists them."""
    causes = computed(study_of(*items, **values)).causes
    return [cause for cause in causes if cause.is_open_caveat and cause.finding.key.startswith("totals.")]


def places(causes):
    return [(cause.finding.key, cause.item_id) for cause in causes]


def test_an_ordinary_total_of_exact_and_uncertain_parts_has_no_caveat():
    parts = event("Leak", "[0.001, 0.003]", 10), event("Fire", 0.005, 2)
    evaluation = computed(study_of(SHIP, *parts, total("Leak", "Fire", "Leak")))
    assert evaluation.results["total"].band
    assert not [cause for cause in evaluation.causes if cause.is_open_caveat]


def test_a_new_total_says_what_to_do_first():
    assert error_of(study_of(total()), "total").key == "item.empty"


def test_a_risk_profile_makes_the_band_too_narrow_and_a_fit_does_not():
    deaths = records([1, 1, 1, 2, 2, 3, 5, 9], id="records", name="records")
    fit = FitItem(id="fit", name="fit", records="records", groups=1, method="likelihood")
    profile, leak = ProfileItem(id="profile", name="profile"), event("Leak", "[0.1, 0.3]")
    noticed = caveats(deaths, fit, profile, leak, total("fit", "profile", "Leak"))
    assert places(noticed) == [("totals.part_without_band", "profile")]


def test_accidents_of_larger_ships_are_one_caveat_at_the_records_weighed_by_their_share():
    totals = total("records", name="inner"), total("inner", "Fire")
    (cause,) = caveats(SHIP, records([5, 15, 30, 50], id="records", name="records"), event("Fire", 0.1), *totals)
    assert places([cause]) == [("totals.larger_ships", "records")]
    assert cause.finding.weight == approx(0.8) and {"inner", "total"} <= set(cause.affects)
    assert not caveats(SHIP, records([5, 40], id="records", name="records"), total("records"))


def test_consequences_that_the_same_parts_lack_are_one_caveat_which_an_outer_total_does_not_repeat():
    models = event("Leak", 0.1, spill="10", cost="5"), event("Fire", 0.1), event("Blast", 0.1, spill="1", cost="1")
    (cause,) = caveats(*models, total("Leak", "Fire", name="inner"), total("inner", "Blast"))
    assert cause.item_id == "inner" and cause.finding.type.stake is Stake.HIGHER
    assert "no figures for oil spilt and cost in “Fire”" in cause.finding.message


def test_records_with_no_accident_leave_a_part_of_the_total_unjudged():
    study = study_of(records([0], id="records", name="records"), event("Fire", 0.1), total("records", "Fire"))
    evaluation = computed(study)
    assert evaluation.results["total"].unjudged


def test_periods_of_different_files_are_one_caveat_which_an_outer_total_does_not_repeat():
    def period(name, year):
        casualties, fleet = table(consequence=[2], date=[year]), table(year=[year], exposure=[100])
        return RecordsItem(id=name, name=name, casualties=casualties, fleet=fleet)

    periods = period("a", 2000), period("b", 2001), period("c", 2002)
    totals = total("a", "b", "c", name="inner"), total("inner", "Fire")
    assert places(caveats(*periods, event("Fire", 0.1), *totals)) == [("totals.periods_added", "inner")]


def test_an_option_that_would_change_another_part_too_is_a_caveat():
    items = event("Leak", "p"), event("Fire", "p"), decision("Leak"), option(scaling("p", 0.5))
    assert places(caveats(*items, total("option", "Fire"), p="0.1")) == [("totals.part_unchanged", "total")]


def test_a_count_that_is_drawn_in_two_ways_is_the_totals_caveat_only_between_its_parts():
    def forks(name, *siblings):
        rows = []
        for index, sibling in enumerate(siblings):
            rows.append(Branch(label=f"Event {index}", value="0.1"))
            for label, value in (("First", "p"), ("Second", sibling), ("Third", "rest")):
                rows.append(Branch(depth=1, label=label, value=value, fatalities="1"))
        return TreeItem(id=name, name=name, rows=rows)

    counts = {"p": "2 of 10", "q": "3 of 10", "r": "4 of 10"}
    between = caveats(forks("A", "q"), forks("B", "r"), total("A", "B"), **counts)
    assert places(between) == [("totals.drawn_apart", "total")]
    assert not caveats(forks("A", "q", "r"), forks("B", "r"), total("A", "B"), **counts)
