"""The tables of an event tree."""

import math
from collections.abc import Iterable

from app.core.pages.page import Column, Table
from app.core.values.syntax import sole_name
from app.core.values.units import Units
from app.models.trees.detail import FurtherLoss, TreeDetail
from app.text import counted, name_key, number


def _sizes_column(other: FurtherLoss, rows: Iterable[int], key: str = "") -> Column:
    return Column(other.loss.name, [other.sizes.get(row) for row in rows], other.loss.units.consequence, key)


def sequences_table(tree: TreeDetail, units: Units, at_least: float = 0.0) -> Table:
    built, points = tree.built, tree.points
    leaves = [node for node in built.nodes if not node.children and node.consequence.point >= at_least * (1 - 1e-9)]
    leaves.sort(key=lambda leaf: -points.losses[leaf.row])
    total = sum(points.losses[node.row] for node in built.root.children) or math.nan
    columns = [
        Column("Frequency", [points.frequencies[leaf.row] for leaf in leaves], units.frequency),
        Column("N", [leaf.consequence.point for leaf in leaves], units.consequence),
        *(_sizes_column(other, (leaf.row for leaf in leaves)) for other in tree.others),
        Column(f"Share of {units.loss_name}", [points.losses[leaf.row] / total for leaf in leaves], style="percent"),
        Column("Sequence", [built.paths[leaf.row] for leaf in leaves]),
    ]
    return Table(
        f"{counted(len(leaves), 'sequence')} with at least {number(at_least)}" if at_least else "Sequences", columns
    )


def live_table(tree: TreeDetail, units: Units) -> Table:
    """A rest, a repeated name, each frequency and each loss is a formula, so that a reviewer can change a value."""
    built, points, link_names, size = tree.built, tree.points, tree.link_names, len(tree.built.nodes)
    values, frequencies, first = [""] * size, [""] * size, dict[str, int]()
    for fork in (built.root, *built.nodes):
        for child in fork.children:
            frequencies[child.row] = "{@value}" if fork.is_root else f"{{@value}}*{{tree.frequency.{fork.row}}}"
            if child.is_rest:
                values[child.row] = "1" + "".join(
                    f"-{{tree.value.{sibling.row}}}" for sibling in fork.children if sibling is not child
                )
    names = ["" if branch.link else sole_name(branch.value) for branch in built.rows]
    for node, name in zip(built.nodes, names, strict=True):
        key = name_key(name) if name else node.key
        # A link in a linked subtree can have another value on each path.
        if node.value and first.setdefault(key, node.row) != node.row:
            values[node.row] = f"{{tree.value.{first[key]}}}"
    given = [
        f"from “{link_names[row]}”" if row in link_names else branch.value for row, branch in enumerate(built.rows)
    ]
    leaves = [not node.children for node in built.nodes]
    columns = [
        Column("Branch", ["· " * min(branch.depth, 30) + branch.label for branch in built.rows]),
        Column("Name", [name or branch.name for name, branch in zip(names, built.rows, strict=True)]),
        Column("As given", given),
        Column("Value", points.values, key="value", formula=values),
        Column("Frequency", points.frequencies, units.frequency, "frequency", formula=frequencies),
        Column("N as given", [branch.cell(built.item.measure) for branch in built.rows]),
        Column(
            "N",
            [node.consequence.point if leaf else None for node, leaf in zip(built.nodes, leaves, strict=True)],
            units.consequence,
            "n",
        ),
        Column(
            "N × frequency",
            [loss if leaf else None for loss, leaf in zip(points.losses, leaves, strict=True)],
            units.loss,
            "loss",
            formula=["{@n}*{@frequency}" if leaf else "" for leaf in leaves],
        ),
    ]
    if any(branch.reuse for branch in built.rows):
        columns.append(Column("Continues as", [branch.reuse_name for branch in built.rows]))
    if built.item.stages:
        columns.append(Column("Stage", [built.item.stage(branch.depth) for branch in built.rows]))
    for other in tree.others:
        texts = [branch.cell(other.loss.key) for branch in built.rows]
        columns += [
            Column(f"{other.loss.name} as given", texts),
            _sizes_column(other, range(size), f"size_{other.loss.key}"),
        ]
    if any(branch.source for branch in built.rows):
        columns.append(Column("Source", [branch.source for branch in built.rows]))
    return Table(
        "Tree",
        columns,
        "tree",
        "Change a Value or an N, and the frequencies and the checks of PLL and F(N) follow. A value that was given as "
        "a formula stands here as a number, and does not follow its parameters.",
        is_input=True,
    )
