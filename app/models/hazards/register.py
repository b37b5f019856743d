"""The hazards' indices, and their places in the risk matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Register:
    frequencies: dict[float, str]  # The names of the scale's indices, descending.
    severities: dict[float, str]  # Ascending.
    indices: dict[int, tuple[float, float]]  # Of the rows that have both.

    @property
    def risks(self) -> dict[int, float]:
        return {row: sum(pair) for row, pair in self.indices.items()}

    @property
    def ranked(self) -> list[int]:
        """The rows, the worst first. Of two with one risk index, the more severe is the worse."""
        return sorted(self.indices, key=lambda row: (-sum(self.indices[row]), -self.indices[row][1]))


class Agreement(NamedTuple):
    """Kendall's test of concordance, over the hazards that every expert has ranked."""

    hazards: int
    w: float
    chi_square: float
    p: float


@dataclass(frozen=True)
class RankedHazards:
    people: Register
    spills: Register | None  # By the environmental severity.
    models: Sequence[str]  # For each row, the name of the item that quantifies it, or a blank.
    high: Sequence[int]  # The rows that are high in either register.
    agreement: Agreement | None

    @property
    def high_without_model(self) -> list[int]:
        return [row for row in self.high if not self.models[row]]


def matrix_cell(register: Register, row: int) -> tuple[float, float]:
    """An index between two of the scale's goes to the higher."""
    frequency, severity = register.indices[row]
    return (
        min(index for index in register.frequencies if index >= frequency),
        min(index for index in register.severities if index >= severity),
    )
