"""From typed rows to a curve."""

from itertools import pairwise

from app.core.description import Column, Table
from app.core.measures import curve_facts, steps_table
from app.core.result import Context, Result
from app.core.tables.numbers import typed_rows
from app.errors import InputError, Place
from app.models.typed.item import TypedCurveItem
from app.risk.curve import Curve
from app.text import number


def evaluate(item: TypedCurveItem, context: Context) -> Result:
    rows = typed_rows(item.rows, item.headings, "rows")
    if not rows:
        raise InputError("The curve has no rows yet. Type them, or paste two columns from Excel.", Place("rows"))
    if item.form == "steps":
        rows.sort(key=lambda row: row[1][0])
        _check_steps(rows)
    n, f = zip(*(values for _, values in rows), strict=True)
    curve = Curve.from_steps(n, f) if item.form == "steps" else Curve.from_outcomes(n, f)
    typed = [Column("N", n, item.units.consequence), Column(item.headings[1], f, item.units.frequency)]
    return Result(
        facts=curve_facts(item, curve, item.units),
        tables=[steps_table(curve, item.units), Table("Rows as given", typed, is_input=True)],
        units=item.units,
        curve=curve,
    )


def _check_steps(rows: list[tuple[int, tuple[float, ...]]]) -> None:
    for (_, (n, level)), (row, (next_n, next_level)) in pairwise(rows):
        if next_n == n:
            raise InputError(f"Row {row + 1}: N = {number(n)} stands twice. Keep one step.", Place("rows", row, "N"))
        if next_level > level:
            raise InputError(
                f"Row {row + 1}: F rises from {number(level)} to {number(next_level)}, which the frequency of at least "
                "N cannot. Correct it, or choose “Outcomes” if the rows give exactly N.",
                Place("rows", row, "F"),
            )
