"""The same file gives other numbers when it is read in another way."""

import pytest
from pytest import approx

from app.core.tables.table import DataTable, ReadOptions
from app.core.values.units import Units
from app.models.records.item import Condition, RecordsItem
from tests.support.studies import covers, evaluated, read_table, table


def deaths(content, options, conditions=()):
    casualties = read_table(content, options, consequence="Deaths")
    return evaluated(RecordsItem(casualties=casualties, exposure=100, conditions=conditions))["total"]


@covers(ReadOptions, "header_row")
@pytest.mark.parametrize(("row", "total"), [(1, 1 + 2 + 4), (3, 20 + 40)])
def test_the_header_row_names_the_columns(row, total):
    content = b"Deaths,Injured\n1,10\nInjured,Deaths\n2,20\n4,40\n"
    assert deaths(content, ReadOptions(header_row=row)) == total


@covers(ReadOptions, "separator")
@pytest.mark.parametrize(("separator", "total"), [(";", 1 + 2), ("|", 30 + 40)])
def test_the_separator_parts_the_columns(separator, total):
    content = b"Deaths;Ship|Deaths\n1;Anna|30\n2;Berta|40\n"
    assert deaths(content, ReadOptions(separator=separator)) == total


@covers(ReadOptions, "encoding")
@pytest.mark.parametrize(("encoding", "total"), [("cp1252", 2), ("cp850", 30)])
def test_the_encoding_decides_which_rows_a_filter_finds(encoding, total):
    content = "Port,Deaths\nMalmö,2\n".encode("cp1252") + "Malmö,30\n".encode("cp850")
    assert deaths(content, ReadOptions(encoding=encoding), [Condition(column="Port", values=["Malmö"])]) == total


@covers(DataTable, "decimal_mark")
@pytest.mark.parametrize(("mark", "tonnes"), [("point", 1234), ("comma", 1.234)])
def test_the_decimal_mark(mark, tonnes):
    spills = table(consequence=["1,234"]).changed(decimal_mark=mark)
    outcome = evaluated(RecordsItem(casualties=spills, exposure=100, units=Units(consequence="tonnes")))
    assert outcome["total"] == approx(tonnes)


@covers(DataTable, "date_order")
@pytest.mark.parametrize(("order", "first", "last"), [("year-last", 2003, 2009), ("year-first", 2001, 2002)])
def test_the_order_of_a_date_decides_the_period(order, first, last):
    casualties = table(date=["01/02/03", "02/02/09"], consequence=[1, 5]).changed(date_order=order)
    outcome = evaluated(RecordsItem(casualties=casualties))
    assert (outcome["years"], outcome["pll"]) == ([first, last], approx((1 + 5) / (last - first + 1)))


@covers(DataTable, "approximate")
@pytest.mark.parametrize(("approximate", "total"), [(False, 3), (True, 3 + 12 + 200 + 12.5)])
def test_approximate_numbers_count_only_when_switched_on(approximate, total):
    casualties = table(consequence=["3", "12+", "~200", "10-15"]).changed(approximate=approximate)
    assert evaluated(RecordsItem(casualties=casualties, exposure=100))["total"] == total


@covers(DataTable, "fill_down")
@pytest.mark.parametrize(("fill_down", "total"), [(False, 1), (True, 1 + 2)])
def test_a_year_written_once_holds_for_the_rows_below(fill_down, total):
    casualties = table(consequence=[1, 2, 4], date=["2001", "", "2002"]).changed(fill_down=fill_down)
    assert evaluated(RecordsItem(casualties=casualties, first_year=2001, last_year=2001))["total"] == total
