"""The values that branches take from other items."""

from app.errors import InputError, Place
from app.risk.trees.tree import Linked
from app.risk.uncertain.values import Value, from_counts
from app.study.result import Context
from app.study.trees.item import TreeItem
from app.study.windows.analysis import Window


def linked_values(item: TreeItem, context: Context) -> dict[int, Linked | Value]:
    found: dict[int, Linked | Value] = {}
    for row, branch in enumerate(item.rows):
        if not branch.link:
            continue
        try:
            result = context.result(branch.link)
            if not isinstance(result.detail, Window):
                raise InputError("A branch can be linked only to a time window or a fault tree. Choose another.")
            _check_frequency(item, branch.depth, result.units.exposure)
            found[row] = from_counts(result.detail.accidents, result.detail.exposure, True)
        except InputError as error:
            raise InputError(f"Row {row + 1}, “{branch.label}”: {error}", Place("rows", row, "Value")) from error
    return found


def _check_frequency(item: TreeItem, depth: int, exposure: str) -> None:
    if depth:
        raise InputError(
            "This link gives a frequency, and two frequencies cannot be multiplied. Link an initiating event instead."
        )
    own = item.units_of("fatalities")
    if own.changed(exposure=exposure).key != own.key:
        raise InputError(f"This link is per {exposure}, and the tree per {item.exposure}. Make them agree.")
