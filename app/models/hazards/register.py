"""The hazards' indices, and their places in the risk matrix."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Register:
    frequencies: dict[float, str]  # The names of the scale's indices, descending.
    severities: dict[float, str]  # Ascending.
    indices: dict[int, tuple[float, float]]  # Of the rows that have both.
    of_spills: Register | None = None  # The same, by the environmental severity.

    @property
    def risks(self) -> dict[int, float]:
        return {row: sum(pair) for row, pair in self.indices.items()}

    @property
    def ranked(self) -> list[int]:
        """The rows, the worst first. Of two with one risk index, the more severe is the worse."""
        return sorted(self.indices, key=lambda row: (-sum(self.indices[row]), -self.indices[row][1]))


def matrix_cell(register: Register, row: int) -> tuple[float, float]:
    """An index between two of the scale's goes to the higher."""
    frequency, severity = register.indices[row]
    return min(one for one in register.frequencies if one >= frequency), min(
        one for one in register.severities if one >= severity
    )
