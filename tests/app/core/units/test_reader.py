"""The spellings of units, each against its factor from the definitions of the units."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.core.units.conversion import conversion, factor, size_of
from app.core.units.headings import unit_in
from app.core.units.reader import FRACTION, read_unit
from app.errors import InputError, QuestionError

REMARKS_ON_SHIPS = (
    *("1000 passengers or more", "K Line", "U.S. flag", "second register", "Class D", "day ferries", "min", "M/V"),
    "100 GT+",
)
FACTORS = {
    "per ship-year": {
        8760: ("per hour", "1/h", "h-1", "h⁻¹", "hourly", "pro Stunde"),
        12: ("per month", "a month"),
        365: ("per day", "per ship-day"),
        1: ("/yr", "1/(ship year)", "1/a", "p.a.", "fires per year", "per ship per year", "events", "-"),
        1e-3: ("per 1000 ship-years", "per 1,000 ship years", "x 1e-3", "per thousand years", "per year (x 1e-3)"),
        1e-4: ("10⁻⁴", "10^-4/year", "E-4", "×10-4 per year"),
        8.76e-6: ("FIT",),
        8.76e-3: ("per million hours", "failures/10^6 h", "1e-6/h"),
        0.04: ("per 25 years",),
    },
    "tonnes": {
        1: ("t", "mt", "MT", "tons", "tonnes of oil", "t CO2"),
        1e-3: ("kg",),
        1e3: ("1000 t", "'000 t", "kt", "thousands of tonnes", "in 1000 t"),
        1.0160469088: ("long tons",),
    },
    "USD": {
        1: ("$", "US dollars", "USD 2020", "USD (2019 prices)"),
        1e3: ("kUSD", "k$", "USD'000", "thousand", "TUSD"),
        1e6: ("MUSD", "mUSD", "$m", "USD m", "US$ million", "Mio. USD"),
    },
    FRACTION: {0.01: ("%", "percent", "per cent", "% of the time"), 1e-3: ("‰", "per mille", "per 1000 demands")},
    "minutes": {1 / 60: ("s", "seconds"), 60: ("h",), 43_800: ("months",)},
    "m": {1852: ("nm",), 0.01: ("cm",)},
    "m³": {0.158987294928: ("barrels", "bbl"), 3.785411784e-3: ("US gallons",), 4.54609e-3: ("imperial gallons",)},
}


@pytest.mark.parametrize("wanted", FACTORS)
def test_each_spelling_has_its_factor(wanted):
    expected = {text: approx(size, rel=1e-12) for size, texts in FACTORS[wanted].items() for text in texts}
    assert {text: factor(text, wanted) for text in expected} == expected


@pytest.mark.parametrize("text", ["per fortnight", "kW", "Mt", "M", "30 days", "per shift", "> 100 t", "megalitres"])
def test_a_number_a_prefix_or_a_word_of_time_that_is_not_understood_is_unclear(text):
    assert read_unit(text).is_unclear
    assert not read_unit(f"“{text}”").is_unclear


@pytest.mark.parametrize(
    ("text", "wanted"), [("kg", "USD"), ("per voyage", "per year"), ("gallons", "m³"), ("persons", FRACTION)]
)
def test_another_kind_of_quantity_is_never_converted(text, wanted):
    assert conversion(text, wanted) is None
    with pytest.raises(InputError, match="cannot be converted"):
        factor(text, wanted)


@given(st.text("0123456789 ek^-/()%,.xM€$³⁻tha", max_size=14))
def test_any_text_is_read_and_its_unit_is_spelt_back(text):
    size = size_of(read_unit(text))
    if not read_unit(text).is_unclear and all(abs(power) < 10 for _, power in size.kind):
        again = size_of(read_unit(size.spelt))
        assert (again.factor, again.kind) == (approx(size.factor), size.kind)


@pytest.mark.parametrize(
    ("heading", "wanted", "size"),
    [
        ("Frequency (per 1000 ship-years)", "per ship-year", 1e-3),
        ("Frequency per month", "per ship-year", 12),
        ("Frequency x 1e-3", "per ship-year", 1e-3),
        ("Frequency [1/h]", "per ship-year", 8760),
        ("Frequency/month", "per ship-year", 12),
        ("Annual frequency (per year)", "per ship-year", 1),
        ("Spill (1000 t)", "tonnes", 1e3),
        ("Spill (t) (x 1000)", "tonnes", 1e3),
        ("spill_kg", "tonnes", 1e-3),
        ("Spill in 1000 tonnes", "tonnes", 1e3),
        ("Spill 2019, kg", "tonnes", 1e-3),
        ("Spill (estimated)", "tonnes", 1),
        ("Cost, USD million", "USD", 1e6),
        ("Cost (kUSD) ($)", "USD", 1e3),
        ("Spill（1000 t）", "tonnes", 1e3),
        ("Annual frequency (per 1000 ship-years)", "per ship-year", 1e-3),
        ("Cost kUSD", "USD", 1e3),
        ("Probability %", FRACTION, 0.01),
        ("s (l)", FRACTION, 1),
        ("Survival s", FRACTION, 1),
        ("Deaths (30 days)", "persons", 1),
        ("Deaths (2019)", "persons", 1),
        ("Deaths (M)", "persons", 1),
        ("Deaths per accident", "persons", 1),
        ("Deaths (thousands)", "persons", 1e3),
        ("Ships (100 GT and above)", "ship-year|a number", 1),
        ("Ships of 1000 GT and above", "ship-year|a number", 1),
        ("Ships (monthly average)", "ship-year|a number", 1),
        ("Ships in thousands", "ship-year|a number", 1e3),
        ("Ship-days", "ship-year|a number", 1 / 365),
        ("Person's exit time (min)", "minutes", 1),
        ("Time(s)", "minutes", 1 / 60),
        ("GZmax (in)", "m", 0.0254),
        ("Cost (millones de euros)", "EUR", 1e6),
        ("Cost (miles de euros)", "EUR", 1e3),
        ("Cost (百万円)", "JPY", 1e6),
        ("Spill (kg, HFO 380)", "tonnes", 1e-3),
        ("Operating hours (million)", "ship-year|a number", 1e6 / 8760),
        *((f"Frequency ({text})", "per ship-year", 1) for text in ("best fit", "Table 3", "MSC 85/17/2", "GISIS")),
        *((f"Spill ({text})", "tonnes", 1) for text in (">7 t", "IFO 380", "m.t.")),
        *((f"Deaths ({text})", "persons", 1) for text in ("1000 pax", "100 persons on board", "K")),
        *((f"Ships ({text})", "ship-year|a number", 1) for text in REMARKS_ON_SHIPS),
    ],
)
def test_a_heading_gives_its_unit_and_a_remark_does_not(heading, wanted, size):
    assert factor(unit_in(heading, wanted), wanted) == approx(size)


@pytest.mark.parametrize(
    ("heading", "wanted"),
    [
        ("Frequency (x 1000)", "per ship-year"),
        ("Frequency (per fortnight)", "per ship-year"),
        ("Frequency per 1000 ships", "per ship-year"),
        ("Spill (Mt)", "tonnes"),
        ("Spill (Mbbl)", "tonnes"),
        ("Spill (100 kt tanker)", "tonnes"),
        ("Frequency (fit)", "per ship-year"),
        ("Frequency (per 10E6 hours)", "per ship-year"),
        ("Miles (mill.)", "mile|a number"),
        ("Spill (t per day)", "tonnes"),
        ("Deaths per 1000 seafarers", "persons"),
    ],
)
def test_a_heading_that_may_change_the_numbers_in_an_unknown_way_is_a_question(heading, wanted):
    with pytest.raises(QuestionError, match="Give the column's unit"):
        unit_in(heading, wanted)
