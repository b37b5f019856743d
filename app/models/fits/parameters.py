"""Reads and describes the parameters of a mixture."""

from collections.abc import Sequence

import numpy as np

from app.core.findings import Finding, Problem
from app.core.pages.page import Column, Series, Table
from app.core.pages.staircase import staircase
from app.core.tables.numbers import typed_number
from app.errors import InputError, Place
from app.models.fits.fitted import Fitted
from app.models.fits.item import PARAMETERS, Parameters
from app.risk.curve import Curve
from app.risk.derived_borders import rising_ranges
from app.risk.fitting.mixture import EXPONENTS, Mixture
from app.risk.fitting.search import Fixed
from app.text import listed, number, span


def read_parameters(rows: Parameters, count: int, cap: int, field: str, problems: list[Finding]) -> list[Fixed]:
    rules = (
        (
            lambda value: EXPONENTS[0] <= value <= EXPONENTS[1],
            f"Give a number from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}.",
        ),
        (lambda value: value.is_integer() and 1 <= value <= cap, f"Give a whole number from 1 to the cap, {cap:,}."),
        (lambda value: 0 < value <= 1, "Give a share above 0 and at most 1."),
    )

    def read(row: int, column: int) -> float | None:
        if row >= len(rows) or not rows[row][column].strip():
            return None
        try:
            value = typed_number(rows[row][column])
            if not rules[column][0](value):
                raise InputError(rules[column][1])
        except InputError as error:
            raise InputError(
                f"Sub-group {row + 1}, {PARAMETERS[column]}: {error}", Place(field, row, PARAMETERS[column])
            ) from error
        return value

    fixed = [(read(row, 0), read(row, 1), read(row, 2)) for row in range(count)]
    total, place = sum(share or 0 for _, _, share in fixed), Place(field, 0, PARAMETERS[2])
    if all(share for _, _, share in fixed):
        if abs(total - 1) > 2e-3:
            problems.append(Problem("warning", f"The shares add up to {number(total)}, and are rescaled to 1.", place))
        return [(b, limit, (share or 0) / total) for b, limit, share in fixed]
    if total >= 1:
        raise InputError("The fixed shares leave nothing for the others. Lower them.", place)
    return fixed


def parameter_table(fitted: Fitted, frequency: float, extra: Sequence[Column] = ()) -> Table:
    groups = fitted.mixture.groups
    losses = [frequency * float(np.sum(np.arange(1, group.limit + 1) * group.probabilities())) for group in groups]
    columns = [Column(title, [group[index] for group in groups]) for index, title in enumerate(PARAMETERS)]
    return Table(
        "Sub-groups",
        [Column("Sub-group", fitted.names), *columns, Column("Part of PLL", losses), *extra],
        note="In a sub-group, P(n) is proportional to n^-b for n from 1 to L.",
    )


def group_lines(name: str, fitted: Fitted, frequency: float) -> list[Series]:
    lines = []
    for index, (label, group) in enumerate(zip(fitted.names, fitted.mixture.groups, strict=True)):
        x, y = staircase(Mixture((group,)).curve(frequency))
        lines.append(
            Series(f"{name}, sub-group {label}", x, y, dash=("dotted", "dashed", "dash-dot")[index % 3], thin=True)
        )
    return lines


def principle_a(curve: Curve, fitted: Fitted | None = None, y: float = 0.0) -> str:
    """`y` is what a Type II border adds to every exponent."""
    ranges = rising_ranges(curve)
    if not ranges:
        return "Principle A holds: n f(n) never rises with n."
    sentence = f"Principle A does not hold: n f(n) rises for n = {listed(span(*one) for one in ranges)}."
    if not fitted and ranges == [(curve.n[-2], curve.n[-1])]:
        return (
            f"{sentence} That is only the last step, which includes all the frequency that the border allows for "
            "larger N."
        )
    groups = zip(fitted.names, fitted.mixture.groups, strict=True) if fitted else ()
    flat = [name for name, group in groups if group.exponent + y < 1]
    return (
        f"{sentence} The exponent{' plus y' if y else ''} is below 1 in sub-group {listed(flat)}." if flat else sentence
    )
