"""Law 7. The same quantity, given in another unit or scale, gives the same numbers."""

import random
import re

import pytest

from app.core.items.changes import ChangedItem, ParameterTarget
from app.core.tables.cells import Cells
from app.core.values.notation import as_literal
from app.core.values.syntax import names_in, sole_name
from app.reporting.excel.live.calculation import Calculation
from tests.support.random_studies import CHANCES, FREQUENCIES, close, computed, figures, random_study, seeds

# Each unit, with how many of the study's own units it is.
RATES = {"per hour": 8760, "per month": 12, "per 1000 ship-years": 1e-3, "FIT": 8.76e-6, "x 1e-4": 1e-4}
MASSES = {"kg": 1e-3, "1000 t": 1e3, "long tons": 1.0160469088}
SUMS = {"kUSD": 1e3, "US$ million": 1e6}
TIMES = {"s": 1 / 60, "h": 60}


def restated(study, rng):
    """Parameters, cells, settings, the changes of options and the columns of records, each in some other unit."""
    units = {name: rng.choice(list(RATES.items())) for name in FREQUENCIES}
    units |= {"v_tank": rng.choice(list(MASSES.items())), "t_alarm": rng.choice(list(TIMES.items()))}
    units |= dict.fromkeys(rng.sample(CHANCES, 2), ("per 1000 demands", 0.001))

    def in_some(text, sizes):
        unit, size = rng.choice(list(sizes.items()))
        return f"({1 / size!r} * {text}) ({unit})"

    def rewrite(entry):
        text, column = entry.text.removeprefix("="), entry.place.column or entry.place.field
        if as_literal(text) and column in ("Cost", "lost_cost", "minutes"):
            return in_some(text.replace(" million", "e6"), TIMES if column == "minutes" else SUMS)
        if text == "40 t":
            return "40000 kg"
        if sole_name(text) or units.keys().isdisjoint(name.name for name in names_in(text)):
            return entry.text
        # A bare number in a sum has the unit of the other terms, so it now needs its own.
        text = re.sub(
            r"^(\S+) \* v_tank",
            lambda price: price[0] if column.startswith("Spill") else f"{price[1]} USD/t * v_tank",
            text,
        )
        text = text.replace("t_alarm + 1", "t_alarm + 60 s")
        return re.sub(r"\b(?:{})\b".format("|".join(CHANCES)), r"(\g<0>) (per demand)", text).join(("convert(", ")"))

    def changed(change):
        if change.how == "set" and isinstance(change.target, ParameterTarget) and change.target.parameter in units:
            return change.changed(value=f"{1 / units[change.target.parameter][1]!r} * {change.value}")
        return change

    def with_unit(parameter):
        if parameter.id not in units:
            return parameter.changed(value="convert(p_door * p_alarm)") if parameter.id == "p_both" else parameter
        unit, size = units[parameter.id]
        return parameter.changed(value=f"{1 / size!r} * {parameter.value}", unit=unit)

    items = [
        item.changed(changes=tuple(map(changed, item.changes)))
        if isinstance(item, ChangedItem)
        else item.rewritten(rewrite)
        for item in study.items
    ]
    records = study.find("records")
    tables = {
        "casualties": column_in(records.casualties, "spill", *rng.choice(list(MASSES.items()))),
        "fleet": column_in(records.fleet, "exposure", *rng.choice([("ship-days", 1 / 365), ("thousands", 1e3)])),
    }
    items = [item.changed(**tables) if item.id == "records" else item for item in items]
    return study.changed(parameters=tuple(map(with_unit, study.parameters)), items=tuple(items))


def column_in(table, role, unit, size):
    cells, heading = table.cells, f"{role} ({unit})"
    place = cells.headers.index(role)
    headers, columns = list(cells.headers), list(cells.columns)
    headers[place], columns[place] = heading, tuple(float(cell) / size for cell in columns[place])
    cells = Cells(tuple(headers), cells.letters, cells.rows, tuple(columns))
    return table.changed(cells=cells, roles={**table.roles, role: (heading,)})


@pytest.mark.parametrize("seed", seeds(4))
def test_other_units_give_the_same_numbers_bands_and_caveats(seed):
    study = random_study(seed).study
    before, after = computed(study), computed(restated(study, random.Random(seed)))
    assert sum(len(result.basis.converted) for result in after.results.values()) > 10
    for item in study.items:
        assert figures(after, item.id) == close(figures(before, item.id), rel=1e-6), item.name
    assert [cause.finding.key for cause in after.open_caveats] == [cause.finding.key for cause in before.open_caveats]
    fixed = [
        {line.name[:2] for line in Calculation(side).ledger.lines if line.dependencies} for side in (before, after)
    ]
    assert fixed[1] == fixed[0]
