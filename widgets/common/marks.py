"""How an editor shows findings in its cells: an error in red, a caveat in amber, and a note as a tooltip alone."""

from collections.abc import Iterable, Iterator

from PySide6.QtGui import QColor

from app.core.findings import Detail, Finding
from widgets.common.labels import ERROR_TINT, WARNING_TINT, tip
from widgets.common.table_view import Role

Marks = dict[tuple[int | None, str], Finding]  # By the row and the column of a place.


def marks_in(field: str, findings: Iterable[Finding]) -> Marks:
    """The gravest finding at each place in an item's `field`. The places of a finding's details count too."""
    marks: Marks = {}
    for finding in sorted(findings, key=lambda finding: (not finding.is_error, finding.kind == "note")):
        for place in (finding.place, *(detail.place for detail in finding.details)):
            if place and place.field == field:
                marks.setdefault((place.row, place.column), finding)
    return marks


def tint_of(mark: Finding | None) -> QColor | None:
    if not mark or mark.kind == "note":
        return None
    return ERROR_TINT if mark.is_error else WARNING_TINT


def mark_data(mark: Finding | None, role: int) -> object:
    """What a table's model gives for a cell with this mark."""
    if role == Role.BackgroundRole:
        return tint_of(mark)
    return tip(mark.for_author) if mark and role == Role.ToolTipRole else None


def marked_cells(field: str, findings: Iterable[Finding]) -> Iterator[tuple[tuple[int | None, str], str, str]]:
    """For a table that words each cell's own trouble: its row and column, its line of detail, and what is said."""
    for finding in findings:
        said = finding.for_author
        for text, place in finding.details or [Detail("", finding.place)]:
            if place and place.field == field:
                yield (place.row, place.column), text, said
