"""The hazards' indices, and their places in the risk matrix."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Register:
    frequencies: dict[float, str]  # The names of the scale's indices, descending.
    severities: dict[float, str]  # Ascending.
    indices: dict[int, tuple[float, float]]  # Of the rows that have both.

    @property
    def risks(self) -> dict[int, float]:
        return {row: sum(pair) for row, pair in self.indices.items()}


def matrix_cell(register: Register, row: int) -> tuple[float, float]:
    """An index between two of the scale's goes to the higher."""
    frequency, severity = register.indices[row]
    return min(one for one in register.frequencies if one >= frequency), min(
        one for one in register.severities if one >= severity
    )
