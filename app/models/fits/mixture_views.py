"""The table, the lines and the sentence that show a mixture, for a fit and a profile alike."""

from collections.abc import Sequence

import numpy as np

from app.core.pages.page import Column, Series, Table
from app.core.pages.staircase import staircase
from app.models.fits.fitted import Fitted
from app.models.fits.item import PARAMETERS
from app.risk.curve import Curve
from app.risk.derived_borders import rising_ranges
from app.risk.fitting.mixture import Mixture
from app.text import listed, span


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
    sentence = f"Principle A does not hold: n f(n) rises for n = {listed(span(*ends) for ends in ranges)}."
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
