"""The edits that only an event tree has: stages, linked subtrees and named outcomes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from app.core.fields import new_id
from app.core.items import outline
from app.core.items.changes import CellTarget
from app.core.items.consequences import GROUPS
from app.core.items.outline import has_children
from app.core.values.parameter_units import on_its_own
from app.core.values.syntax import reference
from app.errors import InputError
from app.models.catalogue import linkable
from app.models.trees import reuse, stages
from app.models.trees.aimed_cells import cell
from app.models.trees.item import Branch, TreeItem
from app.models.trees.shared_events import joined_rows
from app.study.study import Study
from app.text import name_key
from widgets.outline.controller import Changes, OutlineCommand, OutlineController
from widgets.trees.dialogs import ReuseDialog, StageDialog


class TreeController(OutlineController):
    _link_names: tuple[Study, dict[tuple[str, str], str]] | None = None

    def link_names(self) -> dict[tuple[str, str], str]:
        """Kept until the study changes, since each linked cell asks, and a fault tree can have thousands of events."""
        study = self.panel.session.study
        if not self._link_names or self._link_names[0] is not study:
            self._link_names = study, linkable(study.items)
        return self._link_names[1]

    def show_columns(self, columns: Mapping[str, str]) -> None:
        self.valued = [field for field in columns if field not in ("label", "name", "source")]
        super().show_columns(columns)

    def new_row(self, siblings: Sequence[Any], parent: Any) -> Branch:
        takes_rest = parent and siblings and not any(sibling.value == "rest" for sibling in siblings)
        return Branch(
            label=f"{'Branch' if parent else 'Event'} {len(siblings) + 1}", value="rest" if takes_rest else ""
        )

    def inserted(self, new: Sequence[Any], as_child: bool) -> tuple[Sequence[Any], int]:
        """A leaf that becomes a fork hands its consequences on to its first branch."""
        rows, place = super().inserted(new, as_child)
        if not as_child or self.current < 0 or has_children(self.rows, self.current):
            return rows, place
        edited, leaf = list(rows), self.rows[self.current]
        edited[self.current] = leaf.with_cells(dict.fromkeys(leaf.consequences, ""))
        if len(new) == 1:
            edited[place] = rows[place].with_cells(leaf.consequences | rows[place].consequences)
        elif leaf.consequences:
            self.panel.session.told.emit(f"“{leaf.label}” is now a fork, so its own consequences were cleared.")
        return edited, place

    def adjusted(self, changes: Changes) -> Changes:
        return {index: self._adjusted(self.rows[index], cells) for index, cells in changes.items()}

    def _adjusted(self, row: Branch, cells: dict[str, str]) -> dict[str, str]:
        cells = {field: text for field, text in cells.items() if field == "link" or text != self.typed(row, field)}
        if cells.get("value") and "link" not in cells:
            cells |= {"link": "", "link_part": ""}  # Otherwise the typed value would be ignored.
        if "name" in cells and "value" not in cells and (parameter := self.parameter(row.value)):
            # The branch leaves its parameter: for another one, or with a copy of its value.
            cells["value"] = "" if self.parameter(reference(cells["name"])) else on_its_own(parameter)
        return cells

    def typed(self, row: Any, field: str) -> str:
        parameter = self.parameter(row.value) if field == "name" and not row.name and not row.link else None
        return parameter.name if parameter else row.cell(field)

    def shown(self, row: Any, field: str) -> str:
        if field == "value" and row.link:
            name = self.link_names().get((row.link, row.link_part))
            return f"from “{name}”" if name else "from a deleted item"
        return super().shown(row, field)

    def target(self) -> CellTarget:
        """The value of a branch that is an event of a fault tree stands in that fault tree."""
        branch, study = self.rows[self.current], self.panel.session.study
        is_joined = self.current in joined_rows(self.panel.item, study.contents)
        return cell(branch.link, branch.link_part) if is_joined else super().target()

    def commands(self) -> list[OutlineCommand]:
        return [
            OutlineCommand("Add stage…", "Ctrl+T", self.ask_stage),
            *super().commands(),
            OutlineCommand("Name or reuse…", "Ctrl+R", self.ask_reuse),
            OutlineCommand("Blank outcomes are 0", "", self.fill_blanks),
        ]

    def further_commands(self) -> list[OutlineCommand]:
        return [
            OutlineCommand(
                "Continue as the copied branch", "Ctrl+Alt+V", lambda: self.continue_as_copied(linked=False)
            ),
            OutlineCommand(
                "Continue as the copied branch, linked", "Ctrl+L", lambda: self.continue_as_copied(linked=True)
            ),
            OutlineCommand("Unlink", "", self.unlink),
        ]

    def ask_stage(self) -> None:
        if self.current < 0:
            self.add(True)
        else:
            StageDialog(self.panel, len(self.selection), self.add_stage)

    def add_stage(self, heading: str, labels: Sequence[str], values: Sequence[str]) -> None:
        """The branches that the next stage most likely follows are then selected: those that say yes, or all."""
        branches = stages.fork(heading, labels, values)
        study = self.defining(self.panel.session.study, [(branch.value, "") for branch in branches])
        branches = [branch.changed(value=self.as_reference(branch.value)) for branch in branches]
        rows, added = stages.with_stage(self.rows, self.selection, branches)
        item, new = self.panel.item.changed(rows=rows), set(added)
        for depth in {row.depth for row in rows if row.id in new}:
            if heading and not "".join(item.stages[depth : depth + 1]):
                item = item.with_stage(depth, heading)
        after = study.replacing(item)  # Here, so that a refusal leaves the dialog open.
        if self.panel.session.edit("Add stage", lambda _: after):
            wanted = set(added if labels else added[::2])
            chosen = [index for index, row in enumerate(self.rows) if row.id in wanted]
            self.select(chosen[0], chosen)

    def _known(self) -> dict[str, str]:
        return reuse.names(self.panel.session.study.of_kind(TreeItem))

    def ask_reuse(self) -> None:
        if self.current >= 0:
            chosen, known = self.selection, self._known()

            def apply(name: str) -> None:
                rows = reuse.named(tuple(self.rows), chosen, name, known)
                self._edit("Name or reuse", lambda: (rows, chosen[0]))

            ReuseDialog(self.panel, self.rows[self.current].reuse_name, list(known.values()), apply)

    def unlink(self) -> None:
        """The link that the current branch has, or else the one that it lies in."""
        if (index := self.current) < 0:
            return
        root = index if self.rows[index].reuse else reuse.enclosing(self.rows)[index]
        if root >= 0:
            self._edit("Unlink", lambda: (reuse.unlinked(tuple(self.rows), root), index))

    def continue_as_copied(self, linked: bool) -> None:
        """Each selected branch gets the fork or the outcome that follows the copied one, in place of its own."""
        copied, chosen, tree_id = self.copied(), self.selection, self.panel.item.id

        def plain(study: Study) -> Study:
            rows: Sequence[Branch] = self.rows
            for index in sorted(chosen, reverse=True):
                cells = dict.fromkeys([*rows[index].consequences, "reuse", "reuse_name"], "") | copied[0].consequences
                rows = (*rows[:index], rows[index].with_cells(cells), *rows[outline.end_of(rows, index) :])
                if len(copied) > 1:
                    rows = outline.inserting(
                        rows, index, [row.changed(id=new_id(), stream="") for row in copied[1:]], True
                    )[0]
            return study.replacing(self.panel.item.changed(rows=tuple(rows)))

        def link(study: Study) -> Study:
            trees = [tree for tree in study.of_kind(TreeItem) if tree.id == self.copied_from]
            source = next(
                ((tree, i) for tree in trees for i, row in enumerate(tree.rows) if row.id == copied[0].id), None
            )
            if not source:
                raise InputError("The copied branch is no longer in the study. Copy one that is.")
            tree, index = source
            if not (name := tree.rows[index].reuse_name):
                taken = set(map(name_key, self._known().values()))
                wanted = tree.rows[index].label.removesuffix(f": {stages.YES}") or "Linked"
                name = next(
                    candidate
                    for count in range(1, len(taken) + 2)
                    if name_key(candidate := f"{wanted} {count}".removesuffix(" 1")) not in taken
                )
                study = study.replacing(tree.changed(rows=reuse.named(tree.rows, [index], name, {})))
            current = study.item(tree_id, TreeItem)
            known = reuse.names(study.of_kind(TreeItem))
            return study.replacing(current.changed(rows=reuse.named(current.rows, chosen, name, known)))

        if not copied:
            self.panel.session.complained.emit(
                "Copy a branch first, with Ctrl+C. The selected branches then continue in the same way as the copied "
                "one."
            )
        elif chosen:
            wanted = self.rows[chosen[0]].id
            self.panel.session.edit("Paste", link if linked else plain)
            self.select(next((i for i, row in enumerate(self.rows) if row.id == wanted), 0))

    def fill_blanks(self) -> None:
        """In the main column, and in any other that has a value."""
        leaves = [index for index in range(len(self.rows)) if not has_children(self.rows, index)]
        fields = {field for row in self.rows for field in row.consequences}
        if fields.isdisjoint(GROUPS) or self.panel.item.measure != "fatalities":
            fields.add(self.panel.item.measure)
        else:
            fields.discard("fatalities")
        self.put({i: {field: "0" for field in fields if not self.rows[i].cell(field)} for i in leaves})
