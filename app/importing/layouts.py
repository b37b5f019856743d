"""Every kind of table that can be imported, and the first look at a file."""

from dataclasses import dataclass

from app.core.tables.table import ReadOptions
from app.importing.flooding import CASES, EVACUATION
from app.importing.hazards import HAZARDS
from app.importing.layout import Draft, Layout, draft, drafts
from app.importing.network_table import NETWORK
from app.importing.parameters import PARAMETERS
from app.importing.reader import Document
from app.importing.records import CASUALTIES, FLEET, exposure_unit
from app.importing.trees import TREE, YEARLY
from app.progress import Progress

# In the order in which they are tried. The key of a table that an item keeps is the name of the item's field.
LAYOUTS: dict[str, Layout] = {
    layout.key: layout for layout in (NETWORK, TREE, CASUALTIES, FLEET, YEARLY, CASES, HAZARDS, PARAMETERS, EVACUATION)
}


@dataclass(frozen=True)
class Proposal:
    document: Document
    draft: Draft
    fleet: Draft | None = None  # Found beside casualty records.
    others: tuple[Draft, ...] = ()  # The other sheets that hold the same kind of table.


def propose(document: Document, layout: Layout | None, options: ReadOptions, progress: Progress) -> Proposal:
    """With no `layout`, the first that the file fits."""
    candidates = (
        drafts(layout or CASUALTIES, document, options, progress=progress)
        if layout
        else _recognise(document, options, progress)
    )
    best = candidates[0]
    fleet = fleet_beside(document, best.table.source.options.sheet, progress) if best.layout is CASUALTIES else None
    return Proposal(document, best, fleet, tuple(candidates[1:]))


def _recognise(document: Document, options: ReadOptions, progress: Progress) -> list[Draft]:
    # Accidents by year beside the ships make a time window, unless the user says that the table is a fleet.
    yearly = drafts(YEARLY, document, options, progress=progress)
    if len(document.sheets) == 1 and _is_fleet(yearly[0]) and not drafts(CASUALTIES, document, options)[0].fits:
        return yearly
    first = None
    for layout in LAYOUTS.values():
        candidates = drafts(layout, document, options, progress=progress)
        # Many a table has a column of times, so only a narrow one is taken for an evacuation.
        if (
            candidates[0].fits
            and (layout is not EVACUATION or len(candidates[0].table.headers) < 4)
            and (layout not in (FLEET, YEARLY) or _is_fleet(candidates[0]))
        ):
            return candidates
        first = candidates if layout is CASUALTIES else first
    assert first is not None
    return first


def _is_fleet(candidate: Draft) -> bool:
    return (
        candidate.fits and candidate.table.length < 500 and exposure_unit(candidate.table.role("exposure")) is not None
    )


def fleet_beside(document: Document, sheet: str, progress: Progress) -> Draft | None:
    if len(document.visible_sheets) < 2:
        return None
    candidates = drafts(FLEET, document, ReadOptions(), progress=progress)
    others = [
        candidate for candidate in candidates if candidate.table.source.options.sheet != sheet and _is_fleet(candidate)
    ]
    return draft(FLEET, others[0].table) if len(others) == 1 else None
