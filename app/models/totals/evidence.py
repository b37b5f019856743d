"""Where the records and fits in a total are weak evidence of this ship's risk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.core.findings import Finding
from app.core.items.people import People
from app.core.results.result import Context
from app.models.fits.item import FitItem, ProfileItem
from app.models.records.selection import Selection
from app.models.totals.findings import LARGER_SHIPS, PART_ADDS_NOTHING, PART_WITHOUT_BAND, PARTS
from app.models.totals.parts import Addend, LeafCurve, before_changes


def larger_ships(leaves: Sequence[LeafCurve], people: People | None) -> Iterator[Finding]:
    """Records and fits come from other ships, and know nothing of the persons on this one."""
    on_board = people.on_board if people else 0
    for item, result in leaves:
        is_evidence = isinstance(item, FitItem | ProfileItem) or isinstance(result.detail, Selection)
        curve = result.main.curve
        if on_board and is_evidence and result.units.of_lives and curve.n.max(initial=0) > 2 * on_board:
            share = float((curve.n * curve.f)[curve.n > on_board].sum() / curve.pll)
            yield LARGER_SHIPS(item=item.id, weight=share, largest=float(curve.n[-1]), on_board=on_board)


def without_band(added: Sequence[Addend], context: Context) -> Iterator[Finding]:
    """A risk profile is uncertain, but has no band. A model with exact values is certain by its author's choice."""
    for item, _ in before_changes((leaf for addend in added for leaf in addend.leaves), context):
        if isinstance(item, ProfileItem):
            yield PART_WITHOUT_BAND(item=item.id)


def adding_nothing(leaves: Sequence[LeafCurve]) -> Iterator[Finding]:
    for item, result in leaves:
        if result.no_verdict:
            yield PART_ADDS_NOTHING(PARTS, part=item.name, reason=result.no_verdict)
        imported = {note.key for note in item.import_notes}  # What its file lacks is missing from the total too.
        yield from (replace(caveat, item=item.id) for caveat in result.unjudged if caveat.key in imported)
