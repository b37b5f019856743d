"""What casualty records, their subsets and time windows notice, as the study lists it."""

import pytest

from app.core.findings import Stake
from app.models.records.item import Condition, RecordsItem, SubsetItem
from app.models.records.splitting import by_category, by_period
from app.models.windows.item import WindowItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.studies import evaluated, table

YEARS = [2001, 2002, 2003, 2004]
FLEET = table(year=YEARS, exposure=[100, 200, 300, 500])
TYPES = ["Fire", "Fire", "Leak", "Storm"]


def log(settings=None, **columns):
    casualties = table(**{"date": YEARS, "consequence": [1, 2, 4, 8], **columns})
    return RecordsItem(**{"id": "log", "casualties": casualties, "fleet": FLEET, "largest": 50, **(settings or {})})


def causes(*items):
    evaluation = evaluate(Study().adding(*items))
    assert not evaluation.faults and not any(result.obstacle for result in evaluation.results.values())
    return evaluation.causes


def listed(*items):
    return sorted((cause.finding.kind, cause.finding.key.partition(".")[2]) for cause in causes(*items))


def split(records, column, years):
    selection = evaluate(Study().adding(records)).results[records.id].detail
    return [*by_category(records, selection, column), *(by_period(records, selection, years) if years else ())]


def test_ordinary_records_and_their_splits_have_no_caveat():
    records = log(type=TYPES, consequence=[1, 2, 0, 0])
    assert listed(records) == []
    assert set(listed(records, *split(records, "type", 1))) == {("note", "no_loss")}


def test_unknown_cells_of_all_columns_are_one_caveat_however_the_records_are_split():
    records = log(type=TYPES, consequence=[1, "?", 4, ""], severe=[0, 0, "many", 0])
    subsets = split(records, "type", 2)
    (cause,) = (cause for cause in causes(records, *subsets) if cause.is_open_caveat)
    assert (cause.finding.key, cause.item_id, cause.finding.type.stake) == (
        "records.unknown_cells",
        "log",
        Stake.HIGHER,
    )
    assert [(detail.text, detail.place.row, detail.place.column) for detail in cause.finding.details] == [
        ("B3 “?” is text", 1, "consequence"),
        ("D4 “many” is text", 2, "severe"),
        ("B5 is blank", 3, "consequence"),
    ]
    assert set(cause.affects) == {"log", *(subset.id for subset in subsets)}


def test_unknown_cells_concern_only_the_selections_that_hold_them():
    records = log(consequence=[1, 2, 4, "?"])
    (cause,) = causes(records, SubsetItem(records="log", last_year=2002))
    assert list(cause.affects) == ["log"]
    assert listed(records.changed(last_year=2002)) == []


def test_a_subset_beyond_the_years_of_its_records_keeps_its_unknown_cells():
    records = log({"last_year": 2002}, consequence=[1, "?", 4, "?"])
    later = SubsetItem(id="later", records="log", first_year=2003)
    cells = {cause.finding.details[0].place.row: list(cause.affects) for cause in causes(records, later)}
    assert cells == {1: ["log"], 3: ["later"]}


def test_an_acceptance_does_not_pass_to_another_unknown_cell():
    (first,), (other,) = causes(log(consequence=[1, "?", 4, 8])), causes(log(consequence=[1, 2, "?", 8]))
    assert first.finding.message == other.finding.message and first.key != other.key


def test_a_split_that_cuts_through_accidents_says_so_once():
    vessels = {"id": [1, 1, 2, 2], "date": [2001, 2001, 2004, 2004], "type": ["Ferry", "Tug", "Ferry", "Barge"]}
    records = log({"merge": "sum"}, **vessels)
    (cause,) = causes(records, *split(records, "type", 0))
    assert (cause.finding.key, cause.item_id) == ("records.filter_splits_accidents", "log")
    assert cause.finding.values["count"] == 2 and len(cause.affects) == 3


def test_an_exposure_that_is_shared_out_among_periods_is_one_caveat():
    records = log({"fleet": None, "exposure": 1000}, type=TYPES)
    assert listed(records, *split(records, "type", 1)) == [("caveat", "exposure_spread")]


def only(column, *values, **limits):
    return {"conditions": (Condition(column=column, values=values, **limits),)}


def busy(*counts):
    """So many accidents in each year."""
    dates = [year for year, count in zip(YEARS, counts, strict=True) for _ in range(count)]
    return log(date=dates, consequence=[1] * len(dates))


def fleet_of(*years):
    return {"fleet": table(year=years, exposure=[100] * len(years))}


BY_TYPE = {"fleet": table(year=YEARS * 2, type=["Ferry"] * 4 + ["Tug"] * 4, exposure=[100] * 8)}
TWICE = {"date": [2001, 2001, 2003, 2004], "type": TYPES}


@pytest.mark.parametrize(
    ("records", "kind", "key"),
    [
        (log(consequence=[1, 2.5, 4, 8]), "caveat", "fraction_of_a_death"),
        (log(consequence=[1, 9999, 4, 8]), "caveat", "code_for_unknown"),
        (log(consequence=[1, 20_000, 4, 8]), "caveat", "more_than_any_ship"),
        (log(consequence=[1, 60, 4, 8]), "caveat", "above_largest"),
        (log(consequence=[0, 0, 0, 0]), "caveat", "no_loss"),
        (log({"last_year": 2004}, date=[2001, 2092, 2003, 2004]), "caveat", "future_date"),
        (log(id=[1, 2, 2, 3]), "caveat", "repeated_id"),
        (log({"merge": "sum"}, id=[1, 2, 2, 3]), "caveat", "id_in_several_years"),
        (log(**TWICE, consequence=[1, 1, 4, 8]), "caveat", "repeated_row"),
        (log(**TWICE, consequence=[0, 0, 4, 8]), "note", "repeated_row"),
        (log(date=["01", "02", "03", "04"]), "note", "short_years"),
        (log(only("date", "2001")), "caveat", "filter_on_date"),
        (log(only("type", "Fire", "Fier"), type=TYPES), "caveat", "filter_value_absent"),
        (log(only("type", low=2), type=[1, 2, "?", 3]), "caveat", "filter_skips_rows"),
        (log({"fleet": None}), "note", "no_exposure"),
        (log({"largest": None}), "note", "largest_assumed"),
        (log(fleet_of(2001, 2003, 2004)), "caveat", "accidents_without_exposure"),
        (log(fleet_of(2001, 2003, 2004), **TWICE), "note", "fleet_lacks_years"),
        (log(fleet_of(*YEARS, 2005)), "caveat", "years_without_accidents"),
        (log({**fleet_of(*YEARS, 2005), "last_year": 2005}), "note", "years_without_accidents"),
        (log({**fleet_of(*range(2001, 2020)), "last_year": 2019}), "caveat", "years_without_accidents"),
        (log(fleet_of(*range(2001, 2020))), "note", "years_not_covered"),
        (log(BY_TYPE), "caveat", "types_summed"),
        (log(BY_TYPE, type=["Ferries", "Tugs"] * 2), "note", "types_summed"),
        (busy(40, 40, 40, 3), "caveat", "last_year_sparse"),
        (busy(2, 40, 40, 40), "caveat", "first_years_sparse"),
    ],
)
def test_each_trouble_is_one_finding(records, kind, key):
    assert listed(records) == [(kind, key)]


def test_an_accident_of_unknown_year_counts_in_the_curve_until_years_are_selected():
    records = log(date=[2001, "?", 2003, 2004])
    (counted,), (left_out,) = causes(records), causes(records.changed(first_year=2001))
    assert (counted.finding.key, counted.finding.type.stake) == ("records.undated", Stake.LOWER)
    assert (left_out.finding.key, left_out.finding.type.stake) == ("records.undated_left_out", Stake.HIGHER)
    assert counted.finding.details[0].text == left_out.finding.details[0].text == "A3 “?” is no date"
    assert listed(records.changed(fleet=None, exposure=1000)) == [("note", "undated")]
    assert causes(log(date=[2001, "", 2003, 2004]))[0].finding.type.setting == "fill_down"


def test_the_periods_of_a_split_lose_an_undated_accident_in_one_caveat():
    records = log(date=[2001, "?", 2003, 2004], consequence=["?", 2, 4, "?"])
    caveats = [key for kind, key in listed(records, *split(records, "date", 2)[-2:]) if kind == "caveat"]
    assert caveats == ["undated", "undated_left_out", "unknown_cells"]


@pytest.mark.parametrize(
    ("records", "key"),
    [
        (RecordsItem(casualties=table(consequence=[1, 2]), fleet=FLEET, largest=50), "no_dates"),
        (log({"last_year": 2004}, date=[2001, 2092, 2003, 2004]), "future_date"),
        (log(BY_TYPE), "types_summed"),
    ],
)
def test_a_doubt_that_can_err_either_way_says_so(records, key):
    (cause,) = causes(records)
    assert (cause.finding.key, cause.finding.type.stake) == (f"records.{key}", Stake.EITHER)


@pytest.mark.parametrize(
    ("records", "weight"),
    [
        (log(consequence=[1, "?", 4, 8]), 1 / 4),
        (log(consequence=[1, 2.5, 4, 8]), 2.5 / 15.5),
        (log(consequence=[1, 60, 4, 8]), 60 / 73),
        (log({"largest": 2000}, consequence=[1, "1,500", 4, 8]), 1500 / 1513),
        (log({"largest": 2000, "first_year": 2003}, consequence=[1, "1,500", 4, 8]), 0),
        (log({"largest": 2000}, minor=[0, "1,500", 0, 0]), 15 / 30),
        (log(id=[1, 2, 2, 3]), 4 / 15),
        (log({"merge": "sum"}, id=[1, 2, 2, 3]), 6 / 15),
        (log(**TWICE, consequence=[1, 1, 4, 8]), 1 / 14),
        (log(date=[2001, "?", 2003, 2004]), 2 / 15),
        (log(fleet_of(2001, 2002, 2003)), 8 / 15),
        (log(fleet_of(2002, 2003, 2004)), 1 / 4),
        (log(only("type", low=2), type=[1, 2, "?", 3]), 4 / 14),
    ],
)
def test_a_caveat_weighs_as_much_as_it_concerns(records, weight):
    (cause,) = causes(records)
    assert cause.finding.weight == pytest.approx(weight)


def test_a_guessed_decimal_mark_in_most_of_the_loss_ranks_above_an_unknown_cell():
    keys = [cause.finding.key for cause in causes(log({"largest": 2000}, consequence=["1,500", "?", 14, 1]))]
    assert keys == ["reading.decimal_mark_assumed", "records.unknown_cells"]


def test_texts_after_many_blanks_come_first_and_bring_the_offer_of_approximate_numbers():
    (cause,) = causes(log(date=YEARS * 75, consequence=[""] * 298 + ["c. 50", 1]))
    assert (cause.finding.details[0].text, cause.finding.type.setting) == ("B300 “c. 50” is text", "approximate")


@pytest.mark.parametrize(
    ("records", "words"),
    [
        (log(id=[1, 2, 2, 3]), "An earlier row's “id” is repeated"),
        (log(fleet_of(*range(1990, 2020))), "also covers 1990-2000 and 2005-2019, but"),
        (log({"fleet": None}), "per year over 2001-2004"),
    ],
)
def test_a_finding_names_its_column_or_its_years(records, words):
    (cause,) = causes(records)
    assert words in cause.finding.message


def test_a_window_notes_its_missing_years():
    window = WindowItem(yearly=table(year=[2001, 2002, 2004], accidents=[3, 4, 3], exposure=[100] * 3))
    (finding,) = evaluated(window).findings.values()
    assert (finding.kind, finding.key, finding.values) == ("note", "windows.missing_years", {"years": "2003"})
