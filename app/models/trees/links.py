"""The values that branches take from other items."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from app.core.notation import is_rest
from app.core.outline import children, parents
from app.core.result import Context
from app.errors import InputError, Place
from app.models.faults.building import Builder
from app.models.faults.detail import FaultDetail
from app.models.faults.linking import Outcome, check_common_events, linked_top, related
from app.models.trees.item import TreeItem
from app.models.windows.analysis import Window
from app.risk.trees.tree import Linked
from app.risk.uncertain.values import Value, from_counts

_Links = dict[tuple[Builder, tuple[Outcome, ...], bool], Linked]


def linked_values(item: TreeItem, context: Context) -> dict[int, Linked | Value]:
    found: dict[int, Linked | Value] = {}
    trees: dict[int, Builder] = {}
    for row, branch in enumerate(item.rows):
        if not branch.link:
            continue
        with _placed(item, row):
            result = context.result(branch.link)
            if isinstance(result.detail, Window):
                _check_frequency(item, branch.depth, result.units.exposure)
                found[row] = from_counts(result.detail.accidents, result.detail.exposure, True).scaled(
                    result.detail.factor
                )
            elif isinstance(result.detail, FaultDetail):
                tree = result.detail.built
                _check_top(item, branch.depth, tree, result.units.exposure)
                if tree not in trees.values():
                    for other in dict.fromkeys(trees.values()):
                        check_common_events(tree, other)
                trees[row] = tree
            else:
                raise InputError("A branch can be linked only to a time window or a fault tree. Choose another.")
    return found | _top_events(item, trees, context) if trees else found


@contextmanager
def _placed(item: TreeItem, row: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Row {row + 1}, “{item.rows[row].label}”: {error}", Place("rows", row, "Value")) from error


def _top_events(item: TreeItem, trees: Mapping[int, Builder], context: Context) -> dict[int, Linked]:
    """Each is conditional on the linked branches before it, so that common events count once in a sequence."""
    # The same objects while the fault trees are unchanged, since a band is kept under its links.
    made = context.memo(("fault tree links", frozenset(trees.values())), _Links)
    below, found = children(item.rows), dict[int, Linked]()
    paths: dict[int, tuple[Outcome, ...]] = {-1: ()}
    for row, parent in enumerate(parents(item.rows)):
        path = paths[parent]
        others = [one for one in below[parent] if one != row] if parent >= 0 else []
        if row not in trees:
            paths[row] = (*path, *((trees[one], False) for one in others if one in trees))
            continue
        with _placed(item, row):
            if parent >= 0 and [not item.rows[one].link and is_rest(item.rows[one].value) for one in others] != [True]:
                raise InputError(
                    "A top event either occurs or not. Give its fork just one other branch, with the value “rest”."
                )
            key = (trees[row], related(trees[row], path), parent < 0)
            if key not in made:
                made[key] = linked_top(*key, context.progress)
        found[row], paths[row] = made[key], (*path, (trees[row], True))
    return found


def _check_top(item: TreeItem, depth: int, tree: Builder, exposure: str) -> None:
    if tree.top in tree.frequencies or (tree.demands and not depth):
        _check_frequency(item, depth, exposure)
    elif not depth:
        raise InputError(
            f"An initiating event needs a frequency, and “{tree.item.name}” gives a probability. Give that fault tree "
            "its Demands, or link a later branch."
        )


def _check_frequency(item: TreeItem, depth: int, exposure: str) -> None:
    if depth:
        raise InputError(
            "This link gives a frequency, and two frequencies cannot be multiplied. Link an initiating event instead."
        )
    own = item.units_of("fatalities")
    if own.changed(exposure=exposure).key != own.key:
        raise InputError(f"This link is per {exposure}, and the tree per {item.exposure}. Make them agree.")
