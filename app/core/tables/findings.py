"""What was noticed while a table was read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from app.core.findings import Finding, Stake, caveat
from app.errors import Place

if TYPE_CHECKING:
    from app.core.tables.table import DataTable

_READING = caveat("reading.other", "how a table was read", Stake.EITHER, "{source}: {text}")


def source_findings(table: DataTable, field: str) -> list[Finding]:
    """The findings that were saved with a table. `field` is the table's name in its item."""
    return [_READING(Place(field), source=table.source.label, text=text) for text in table.source.notes]
