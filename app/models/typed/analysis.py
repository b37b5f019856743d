"""From typed rows to a curve."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Column, Table
from app.core.results import bands
from app.core.results.drivers import model_drivers
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_rows
from app.core.values.notation import Meaning
from app.core.values.reader import Reader
from app.core.values.syntax import renamed
from app.errors import InputError, Place
from app.models.typed.item import TypedCurveItem
from app.risk.curve import Curve
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Node
from app.risk.uncertain.propagation import propagate
from app.text import number

_ALPHA, _DRAWS = bands.Sampling()  # A total of this one curve can have others.


def evaluate(item: TypedCurveItem, context: Context) -> Result:
    model = None
    if item.form == "steps":
        rows = sorted(typed_rows(item.rows, item.headings, "rows"), key=lambda row: row[1][0])
        _check_steps(rows)
        pairs = [values for _, values in rows]
    else:
        model = _outcomes(item, context.values)
        pairs = [(leaf.consequence.point, leaf.point) for leaf in model.leaves]
    if not pairs:
        raise InputError("The curve has no rows yet. Type them, or paste two columns from Excel.", Place("rows"))
    n, f = zip(*pairs, strict=True)
    curve, units = Curve.from_steps(n, f) if item.form == "steps" else Curve.from_outcomes(n, f), item.units
    typed = [Column("N", n, units.consequence), Column(item.headings[1], f, units.frequency)]
    result = Result(
        facts=curve_facts(item, curve, units),
        tables=[steps_table(curve, units), Table("Rows as given", typed, is_input=True)],
        units=units,
        curve=curve,
    )
    return result if model is None or model.certain else _with_band(item, result, model, context)


def _outcomes(item: TypedCurveItem, values: Reader) -> TreeModel:
    """Each outcome is an initiating event that ends at once."""
    root, seen = Node(), Counter[str]()
    for row, (size, frequency) in enumerate(item.rows):
        if not (size + frequency).strip():
            continue
        # A row is known by its N, in which a parameter stands by its id, so that renaming it changes no draw.
        identity = renamed(size, {key: one.id for key, one in values.scope.reach([size]).items() if one})
        seen[identity] += 1
        cells: tuple[tuple[str, str, Meaning, str], ...] = (
            (size, "N", "amount", item.units.consequence),
            (frequency, "f", "frequency", item.units.frequency),
        )
        readings = []
        for text, heading, meaning, unit in cells:
            key, label = f"{item.id}/{identity}/{seen[identity]}/{heading}", f"{heading} of row {row + 1} ({item.name})"
            try:
                if not text.strip():
                    raise InputError("A number is needed here.")
                # A percentage is here a plain fraction, as in any formula.
                readings.append(
                    values.read(f"({text})" if text.strip().endswith("%") else text, meaning, key, label, unit)
                )
            except InputError as error:
                raise InputError(f"Row {row + 1}, {heading}: {error}", Place("rows", row, heading)) from error
        n, f = readings
        root.children.append(Node(len(root.children), f.key, f.value, None, n.value, n.key))
    return TreeModel(root)


def _with_band(item: TypedCurveItem, plain: Result, model: TreeModel, context: Context) -> Result:
    curve, units = plain.curve, item.units
    assert curve is not None and plain.figure is not None
    if context.quick:
        return replace(plain, model=model)
    spread = propagate(model, _ALPHA, _DRAWS, context.sampler, context.progress)
    tables, charts = model_drivers(model, plain.figure, _ALPHA, None, context)
    return replace(
        plain,
        sentences=[bands.band_sentence(curve, spread, units), bands.assumptions(model, context)],
        facts=[*plain.facts, *bands.band_facts(spread, units, _DRAWS)],
        tables=[steps_table(curve, units, spread.band), *tables, *plain.tables[1:]],
        charts=charts,
        problems=bands.outer_bound_problems(model, context) + bands.band_problems(spread),
        data={"band": bands.band_data(_ALPHA, curve, spread)},
        band=spread.band,
        model=model,
    )


def _check_steps(rows: list[tuple[int, tuple[float, ...]]]) -> None:
    for (_, (n, level)), (row, (next_n, next_level)) in pairwise(rows):
        if next_n == n:
            raise InputError(f"Row {row + 1}: N = {number(n)} appears twice. Keep one step.", Place("rows", row, "N"))
        if next_level > level:
            raise InputError(
                f"Row {row + 1}: F rises from {number(level)} to {number(next_level)}, but the frequency of at least "
                "N cannot rise with N. Correct it, or choose “Outcomes” if the rows give exactly N.",
                Place("rows", row, "F"),
            )
