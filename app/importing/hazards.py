"""Hazard worksheets. Columns that have no role are kept under their own headings."""

from app.core.tables.cells import cell_text
from app.core.tables.reading_notes import lasting_notes
from app.core.tables.table import DataTable, Origin, ReadOptions
from app.importing.layout import Guess, Layout, Role, draft
from app.importing.reader import Document
from app.importing.records import item_name
from app.importing.words import is_named, is_number, says, share
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, MOST_EXPERTS, SEVERITY, WORKSHEETS, Hazard, HazardsItem
from app.text import folded

_KNOWN = {folded(heading).removesuffix("s"): heading for headings in WORKSHEETS.values() for heading in headings}
_ALSO_CALLED = {
    "Safeguards": r"(existing |current |present )?(safeguards?|barriers?|(risk )?controls?( measures?)?)( in place)?",
    "Causes": r"(possible|potential|root|main) causes?",
    "Consequences": r"(possible|potential|worst|main) consequences?",
    "Recommendation": r"(recommended|proposed|further|additional) (actions?|measures?|safeguards?|controls?)|actions?",
}
_COMPUTED = r"(environmental )?risk index|ri|rank|region"


def _guess(table: DataTable, guess: Guess) -> None:
    if experts := [header for header in table.headers if says(header, "expert")]:
        guess.roles["experts"] = tuple(experts)


def _is_computed(table: DataTable, header: str) -> bool:
    """A “Region” that names a part of the ship is the user's own."""
    known = share(table, header, lambda cell: is_number(cell) or cell in ("High", "Medium", "Low"))
    return is_named(header, "linked model") or (
        is_named(header, _COMPUTED) and (known == 1 or not any(table.column(header)))
    )


def _headings(headers: list[str]) -> dict[str, str]:
    """The worksheet's own heading for each. “Existing safeguards” finds Safeguards, unless another column has that."""
    known = {header: _KNOWN.get(folded(header).removesuffix("s"), header) for header in headers}
    for heading, pattern in _ALSO_CALLED.items():
        fitting = [header for header in headers if known[header] == header and is_named(header, pattern)]
        if len(fitting) == 1 and heading not in known.values():
            known[fitting[0]] = heading
    return known


def pasted_hazards(item: HazardsItem, text: str) -> HazardsItem | None:
    """With the rows of a worksheet added under its headings. None if the text does not begin with headings."""
    pasted = draft(HAZARDS, Document.pasted(text).table(ReadOptions(header_row=1, separator="\t")))
    if not pasted.fits or len(pasted.table.headers) < 2:
        return None
    new = _register(pasted.table, None)
    if not item.hazards:
        return item.changed(hazards=new.hazards, technique=new.technique, experts=max(item.experts, new.experts))
    hazards = (*item.hazards, *new.put("technique", item.technique).hazards)
    return item.changed(hazards=hazards, experts=max(item.experts, new.experts))


def _register(table: DataTable, _: None) -> HazardsItem:
    headings = _headings([header for header in table.headers if not _is_computed(table, header)])
    technique = max(
        WORKSHEETS,
        key=lambda worksheet: (
            len(set(WORKSHEETS[worksheet]) & set(headings.values())) - len(WORKSHEETS[worksheet]) / 10
        ),
    )
    experts = table.role("experts")[:MOST_EXPERTS]
    given = {header: f"Expert {number}" for number, header in enumerate(experts, 1)}
    for role, heading in (
        ("hazard", WORKSHEETS[technique][0]),
        ("frequency", FREQUENCY),
        ("severity", SEVERITY),
        ("environment", ENVIRONMENT),
        ("link", ""),
    ):
        given |= dict.fromkeys(table.role(role), heading)
    columns = {heading: table.column(header) for header, heading in given.items()}
    for header in (header for header in headings if header not in given):
        columns[f"{header} (as imported)" if headings[header] in columns else headings[header]] = table.column(header)
    links = columns.pop("", None)
    hazards = tuple(
        Hazard(
            cells={heading: cell_text(cells[row]) for heading, cells in columns.items() if cells[row] != ""},
            model=cell_text(links[row]) if links else "",
        )
        for row in table.kept_rows()
    )
    return HazardsItem(
        name=item_name(table),
        hazards=hazards,
        technique=technique,
        experts=len(experts),
        imported=Origin.of(table),
        import_notes=lasting_notes(table),
        origin=f"{table.source.label}, SHA-256 {table.source.sha256}",
    )


HAZARDS = Layout(
    "hazards",
    "Hazard worksheet",
    (
        Role(
            "hazard",
            "Hazard",
            "Or the question, item or component.",
            required=True,
            names=r"hazards?|hazard description|question|what if|item|component",
        ),
        Role("frequency", FREQUENCY, names=r"frequency( index)?|fi|f|likelihood"),
        Role(
            "environment",
            ENVIRONMENT,
            names=r"environment(al)? severity( index)?|esi|si env(ironment(al)?)?|severity environment(al)?",
        ),
        Role("severity", SEVERITY, names=r"severity( index)?|si|s"),
        Role("experts", "Experts' ranks", "A column for each expert.", many=True),
        Role("link", "Link", "As KeelRisk exported it.", names="link"),
    ),
    _register,
    _guess,
)
