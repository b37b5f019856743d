"""The hazards as a table that can be sorted and filtered."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtGui import QColor

from app.core.results.result import Result
from app.core.tables.numbers import readings
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, MODEL, SEVERITY, Hazard, HazardsItem
from app.models.hazards.register import RankedHazards
from app.text import folded, number
from widgets.common.labels import WARNING_TINT, tip
from widgets.common.marks import marked_cells
from widgets.common.table_view import Role, TableModel

RISK, SPILL_RISK = "Risk index", "Environmental risk index"
REGION_TINTS = {"High": QColor(213, 94, 0, 110), "Medium": QColor(240, 210, 60, 100), "Low": QColor(0, 158, 115, 80)}


def _moved(old: Sequence[Hazard], new: Sequence[Hazard]) -> dict[int, int]:
    """The new place of each hazard that is left. Unless some were only deleted or put back, each keeps its own."""
    shorter, longer = sorted((old, new), key=len)
    rest = iter(enumerate(longer))
    places = [next((place for place, other in rest if other == hazard), -1) for hazard in shorter]
    if -1 in places:
        places = list(range(len(shorter)))
    return dict(enumerate(places)) if shorter is old else {place: row for row, place in enumerate(places)}


class WorksheetModel(TableModel):
    """The last row is a spare one, to type a new hazard into."""

    editable = True

    def __init__(self, apply: Callable[[tuple[Hazard, ...]], object]) -> None:
        super().__init__()
        self._apply = apply
        self.item = HazardsItem()
        self.names: dict[str, str] = {}
        self.places: list[int] = []
        self._sorted = False
        self._titles: list[str] = []
        self._indices: dict[int, tuple[float, float]] = {}
        self._risks: dict[str, dict[int, float]] = {RISK: {}, SPILL_RISK: {}}  # By the computed column.
        self._marks: dict[tuple[int | None, str], str] = {}

    def show_result(self, result: Result | None) -> None:
        ranking = result.detail_if(RankedHazards) if result else None
        self._indices = ranking.people.indices if ranking else {}
        self._risks = {
            RISK: ranking.people.risks if ranking else {},
            SPILL_RISK: ranking.spills.risks if ranking and ranking.spills else {},
        }
        cells = marked_cells("hazards", result.findings if result else ())
        self._marks = {cell: f"{said}\n{text}".strip() for cell, text, said in cells}
        self.repaint()

    def arrange(
        self, item: HazardsItem, text: str, only: Collection[int] | None, order: tuple[str, bool] | None
    ) -> bool:
        """Filters and sorts. Returns whether the columns changed."""
        self.item, self._sorted = item, order is not None
        places = [
            row
            for row, hazard in enumerate(item.hazards)
            if (only is None or row in only) and folded(text) in folded(" ".join(hazard.cells.values()))
        ]
        if order:
            places.sort(key=lambda row: self._rank(row, order[0]), reverse=order[1])
        return self._show(places)

    def _rank(self, row: int, heading: str) -> tuple[float, str]:
        if heading in (FREQUENCY, SEVERITY) and row in self._indices:  # It may be given by its name.
            return self._indices[row][heading == SEVERITY], ""
        text = self._text(row, heading)
        return readings(text)[0] or 0, folded(text)

    def follow(self, item: HazardsItem) -> bool:
        """After an edit. As in Excel it moves no row, or what is typed next would land in another hazard."""
        moved, self.item = _moved(self.item.hazards, item.hazards), item
        added = sorted(set(range(len(item.hazards))) - set(moved.values()))
        kept = [moved[row] for row in self.places[:-1] if row in moved]
        return self._show(kept + added if self._sorted else sorted(kept + added))

    def _show(self, places: list[int]) -> bool:
        headings = self.item.headings
        spills = [ENVIRONMENT, SPILL_RISK] if self.item.ranks_spills else []
        titles = [*headings[:3], RISK, *spills, MODEL, *(title for title in headings[3:] if title != ENVIRONMENT)]
        places = [*places, len(self.item.hazards)]
        other_columns = titles != self._titles
        if other_columns or places != self.places:
            self.beginResetModel()
            self._titles, self.places = titles, places
            self.endResetModel()
        self.repaint()
        return other_columns

    def headings(self) -> list[str]:
        return self._titles

    def length(self) -> int:
        return len(self.places)

    def row_heading(self, row: int) -> str:
        return str(self.places[row] + 1) if row < len(self.places) - 1 else "+"

    def _text(self, row: int, heading: str) -> str:
        if row >= len(self.item.hazards):
            return ""
        if heading in self._risks:
            return number(self._risks[heading][row]) if row in self._risks[heading] else ""
        hazard = self.item.hazards[row]
        return self.names.get(hazard.model, "") if heading == MODEL else hazard.cells.get(heading, "")

    def cell(self, row: int, column: int, role: int) -> object:
        key = (self.places[row], self._titles[column])
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(*key)
        if role == Role.ToolTipRole:
            return tip(self._marks.get(key, self._text(*key)))
        if role == Role.BackgroundRole and key[0] in self._risks.get(key[1], ()):
            return REGION_TINTS[self.item.region(self._risks[key[1]][key[0]], key[1] == SPILL_RISK)]
        return WARNING_TINT if role == Role.BackgroundRole and key in self._marks else None

    def put(self, values: dict[tuple[int, int], str]) -> None:
        hazards, ids = list(self.item.hazards), {folded(name): key for key, name in self.names.items()}
        for (row, column), text in sorted(values.items()):
            place, heading = (
                self.places[row] if row < len(self.places) else self.places[-1] + row - len(self.places) + 1,
                self._titles[column],
            )
            if heading not in self._risks and (text or place < len(hazards)):
                hazards += [Hazard()] * (place + 1 - len(hazards))
                old = hazards[place]
                hazards[place] = (
                    old.changed(model=ids.get(folded(text), old.model if text else ""))
                    if heading == MODEL
                    else old.changed(cells={**old.cells, heading: text})
                )
        self._apply(tuple(hazards))
