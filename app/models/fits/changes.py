"""The parameters of a fit or a profile that an option can change."""

from __future__ import annotations

from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.models.fits.fitted import Fitted
from app.models.fits.item import PARAMETERS, FitItem, ProfileItem
from app.text import exact


def _rows(item: FitItem | ProfileItem, result: Result | None) -> list[list[str]]:
    """As typed if all are, and otherwise as fitted."""
    fitted = result.detail_if(Fitted) if result else None
    groups, typed = (
        fitted.mixture.groups if fitted else (),
        item.parameters if isinstance(item, ProfileItem) else item.fixed,
    )
    if len(typed) == len(groups) and all(map(all, typed)):
        return [list(row) for row in typed]
    return [[exact(value) for value in group] for group in groups]


def inputs(item: FitItem | ProfileItem, result: Result | None) -> list[Input]:
    return [
        Input(CellTarget(item=item.id, table="groups", row=row, column=column), f"{title} of sub-group {row + 1}", text)
        for row, texts in enumerate(_rows(item, result))
        for column, (title, text) in enumerate(zip(PARAMETERS, texts, strict=True))
    ]


def change(item: FitItem | ProfileItem, target: CellTarget, edit: Edit, result: Result | None) -> FitItem | ProfileItem:
    """A fit's other values are held, or it would fit the change away."""
    rows, row, column = _rows(item, result), int(target.row), int(target.column)
    value = edit.number(edit.values.number(rows[row][column], PARAMETERS[column]))
    rows[row][column] = exact(round(value) if column == 1 else value)
    if isinstance(item, ProfileItem):
        return item.changed(parameters=rows)
    return item.changed(fixed=rows, groups=len(rows), column="", supposed=True)
