"""From typed rows to a curve."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from app.core.results.bands import Sampling, band_notes
from app.core.results.drivers import Drivers, model_drivers
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_rows
from app.core.values.notation import Meaning
from app.core.values.reader import Reader
from app.core.values.syntax import renamed
from app.errors import EmptyItemError, InputError, Place
from app.models.typed.item import TypedCurveItem
from app.risk.curve import Curve
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Node
from app.risk.uncertain.propagation import Propagated, propagate
from app.text import number

SAMPLING = Sampling()  # A total of this one curve can have others.


@dataclass(frozen=True)
class TypedCurve:
    sizes: Sequence[float]
    frequencies: Sequence[float]
    spread: Propagated | None = None
    drivers: Drivers | None = None


def compute(item: TypedCurveItem, context: Context) -> Result:
    model = None
    if item.form == "steps":
        rows = sorted(typed_rows(item.rows, item.headings, "rows"), key=lambda row: row[1][0])
        _check_steps(rows)
        pairs = [values for _, values in rows]
    else:
        model = _outcomes(item, context.values)
        pairs = [(leaf.consequence.point, leaf.point) for leaf in model.leaves]
    if not pairs:
        raise EmptyItemError("The curve has no rows yet. Type them, or paste two columns from Excel.", Place("rows"))
    n, f = zip(*pairs, strict=True)
    curve = Curve.from_steps(n, f) if item.form == "steps" else Curve.from_outcomes(n, f)
    points = Result(units=item.units, curve=curve, detail=TypedCurve(n, f))
    if model is None or model.certain:
        return points
    if context.quick:
        return replace(points, model=model)
    spread = propagate(model, *SAMPLING, context.sampler, context.progress)
    return replace(
        points,
        findings=band_notes(model, spread, context),
        detail=TypedCurve(n, f, spread, model_drivers(model, SAMPLING.alpha, context)),
        band=spread.band,
        interval=spread.pll,
        model=model,
    )


def _outcomes(item: TypedCurveItem, values: Reader) -> TreeModel:
    """Each outcome is an initiating event that ends at once."""
    root, seen = Node(), Counter[str]()
    for row, (size, frequency) in enumerate(item.rows):
        if not (size + frequency).strip():
            continue
        # A row is known by its N, in which a parameter stands by its id, so that renaming it changes no draw.
        identity = renamed(size, {key: named.id for key, named in values.scope.reach([size]).items() if named})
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
