"""Noisy-OR, and its form for more than two states, noisy-MAX.

Each parent, by itself, brings the node to one of its states, and so does the leak. The node takes the strongest of
these. Its first state is the strongest, and its last one means that nothing has happened.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from app.risk.curve import Floats


def strongest_of_two(size: int) -> Floats:
    """The table of a node that takes the stronger of two states."""
    states = np.arange(size)
    return np.eye(size)[np.minimum.outer(states, states)]


def full_table(by_parent: Sequence[Floats], leak: Floats) -> Floats:
    """Each parent has a row for each of its states."""
    table, stronger = leak, strongest_of_two(len(leak))
    for parent_table in by_parent:
        table = np.einsum("...a,pb,abs->...ps", table, parent_table, stronger)
    return table
