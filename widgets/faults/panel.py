"""The Fault tree dock, with its editor and diagram."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from app.core.items.outline import has_children
from app.core.results.result import Result
from app.models.faults.item import BASIC_TYPES, COLUMNS, GROUP_HEADINGS, TYPES, Event, FaultTreeItem
from app.study.study import Study
from app.text import name_key
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.item_panel import Makers, ready
from widgets.common.labels import button, heading, hint, label, row
from widgets.faults.drawing import FaultDrawing
from widgets.faults.open_psa_import import ask_for_open_psa
from widgets.faults.shared_events import SharedEvents
from widgets.outline.controller import Changes, OutlineController
from widgets.outline.panel import OutlinePanel

_GATES = "gates"  # The channel of a job.
_YEARLY = re.compile(r"(.+?)\s*(?:/|\bper |\ba )\s*(?:ship[- ])?(?:year|yr)", re.IGNORECASE)


class FaultController(OutlineController):
    valued = ("value", "conditions")

    def spelled_out(self, changes: Changes) -> Changes:
        """A value that is typed with “a year” is a frequency."""
        return {
            index: {**cells, "value": match[1], "type": "frequency"}
            if (match := _YEARLY.fullmatch(cells.get("value", ""))) and self.rows[index].type != "rate"
            else cells
            for index, cells in changes.items()
        }

    def new_row(self, siblings: Sequence[Any], parent: Any) -> Event:
        taken = {
            name_key(event.label) for tree in self.panel.session.study.of_kind(FaultTreeItem) for event in tree.rows
        }
        free = next(name for number in range(1, len(taken) + 2) if name_key(name := f"Event {number}") not in taken)
        return Event(label=free) if parent else Event(label=free if self.rows else "Top event", type="or")

    def inserted(self, new: Sequence[Any], as_child: bool) -> tuple[Sequence[Any], int]:
        """A basic event that gets inputs becomes an OR gate. What the tree has already is pasted as a repeat of it."""
        if name_key(new[0].label) in {name_key(event.label) for event in self.rows}:
            new = [Event(label=new[0].label)]
        rows, place = super().inserted(new, as_child)
        edited = list(rows)
        if (
            as_child
            and self.current >= 0
            and not has_children(self.rows, self.current)
            and rows[self.current].type in BASIC_TYPES
        ):
            edited[self.current] = rows[self.current].changed(type="or", value="", group="", conditions="")
        return edited, place


class FaultTreePanel(OutlinePanel[FaultTreeItem]):
    title = "Fault tree"
    tab_title = "Fault tree"
    kind = FaultTreeItem
    rarely_needed = ("top", "demands")

    @classmethod
    def makers(cls) -> Makers:
        return {"Fa&ult tree": ready(FaultTreeItem, name="Fault tree"), "Fault trees from Open-PSA…": ask_for_open_psa}

    def build(self) -> None:
        self.drawing = FaultDrawing(FaultController(self, Event, COLUMNS, "event"))
        self.set_up(self.drawing)
        self.type, self.groups = Choice("Type"), self.grid("groups", "Common-cause groups", text_columns=(0,))
        self.type.chosen.connect(lambda kind: self.controller.put({self.controller.current: {"type": kind}}))
        self.controller.selected.connect(self._show_type)
        self.export_button = button("Export as Open-PSA…", self._export)
        self.shared = SharedEvents(self.session)
        self.add(
            row(label("Selected event", wrap=False), self.type, stretch=1),
            hint(
                "Rows with one label are one event. Write a human error's conditions as effect and share, like 11 at "
                "0.4; 3 at 0.2."
            ),
            self.shared,
            self.form,
            heading("Common-cause groups"),
            self.groups,
            hint(
                "Write a group's name beside each of its members in the table. Give it a beta factor, or a model with "
                "its factors, like MGL: 0.1; 0.3 or alpha: 0.95; 0.04; 0.01 or phi: 0.9; 0.08; 0.02."
            ),
            row(self.export_button),
        )

    def show_item(self, item: FaultTreeItem) -> None:
        super().show_item(item)
        self.groups.show_rows(GROUP_HEADINGS, item.groups)
        self.shared.show_item(item)
        self._show_type()

    def show_result(self, result: Result | None) -> None:
        """The gates of a large tree get their values afterwards, so that the result does not wait for them."""
        super().show_result(result)
        self.session.jobs.drop(_GATES)
        if not result:
            return
        from app.models.faults.detail import STEPS_LATER, FaultDetail, values_of_gates  # The start can do without it.

        detail = result.detail_if(FaultDetail)
        if detail and detail.lacks_gates and self.drawing.later_values[0] is not result:
            work = partial(values_of_gates, detail.built, STEPS_LATER)
            self.session.jobs.start(_GATES, work, partial(self.drawing.show_later_values, result), quiet=True)

    def _show_type(self) -> None:
        index = self.controller.current
        kind = self.item.rows[index].type.strip().lower() if index >= 0 else ""
        self.type.setEnabled(index >= 0)
        self.type.offer(TYPES if kind in TYPES else {**TYPES, kind: kind}, kind)

    def _export(self) -> None:
        self.ask_to_export(file_kinds.OPEN_PSA, partial(_write, self.session.study))


def _write(study: Study, item: FaultTreeItem, path: Path) -> list[str]:
    from app.formats.openpsa.writer import write_model

    return write_model(item, path, study.parameters, study.correlations)
