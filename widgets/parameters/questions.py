"""Asks where a value that was just typed may have been meant in another way."""

from __future__ import annotations

from PySide6.QtCore import QObject

from app.core.items.item import Entry, Item
from app.core.values.notation import is_rest
from app.core.values.parameter_units import on_its_own
from app.core.values.scope import Scope
from app.core.values.syntax import names_in, range_meant, sole_name
from app.models.faults.item import FaultTreeItem
from app.models.trees.item import TreeItem
from app.study.parameter_edits import setting_value, with_parameters
from app.study.study import Study
from app.text import listed, quoted
from widgets.session import Session

_MANY_ROWS = 300


def _entries(old: Item | None, new: Item) -> tuple[list[Entry], list[Entry]]:
    """Before and after. Of a large tree only the rows that differ are read, or each edit would stall the window."""
    if (
        isinstance(old, TreeItem | FaultTreeItem)
        and isinstance(new, TreeItem | FaultTreeItem)
        and len(new.rows) > _MANY_ROWS
    ):
        kept = set(map(id, old.rows)) & set(map(id, new.rows))
        old, new = (
            tree.model_copy(
                update={"rows": tuple(row.model_copy(update={"depth": 0}) for row in tree.rows if id(row) not in kept)}
            )
            for tree in (old, new)
        )
    return old.entries() if old else [], new.entries()


class ValueQuestions(QObject):
    """One watcher of all edits, so that no editor has to remember to ask."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        session.edited.connect(self._look)

    def _look(self, before: Study, after: Study) -> None:
        earlier = before.contents
        changed = [(earlier.find(item.id), item) for item in after.items if earlier.find(item.id) is not item]
        entries = [(item, *_entries(old, item)) for old, item in changed]
        texts = {typed_value.text for _, _, new in entries for typed_value in new} | {
            parameter.value for parameter in after.parameters
        }
        texts -= {typed_value.text for _, old, _ in entries for typed_value in old} | {
            parameter.value for parameter in before.parameters
        }
        if ranges := {text: meant for text in sorted(texts) if (meant := range_meant(text))}:
            self._offer_ranges(ranges)
        elif len(entries) == 1 and before.parameters == after.parameters:
            self._offer_parameter(before, *entries[0])

    def _offer_ranges(self, ranges: dict[str, str]) -> None:
        def rewritten(study: Study) -> Study:
            parameters = [
                parameter.changed(value=ranges.get(parameter.value, parameter.value)) for parameter in study.parameters
            ]
            items = [item.rewritten(lambda entry: ranges.get(entry.text, entry.text)) for item in study.items]
            return with_parameters(study, parameters).replacing(*items)

        self._session.asked.emit(
            f"{quoted(ranges, 3)} could be a range or a difference. Do you mean {listed(ranges.values(), 3)}?",
            {"Use the range": lambda: self._session.edit("Use the range", rewritten), "No": lambda: None},
        )

    def _offer_parameter(self, before: Study, item: Item, old: list[Entry], new: list[Entry]) -> None:
        """A number typed over a parameter's name may have been meant for the parameter."""
        now = {typed_value.place: typed_value.text for typed_value in new} | {
            typed_value.place: item.typed(typed_value.place.field)
            for typed_value in old
            if typed_value.place.row is None
        }
        differing = [typed_value for typed_value in old if now.get(typed_value.place) != typed_value.text]
        if len(differing) != 1 or not (parameter := Scope(before.parameters).find(sole_name(differing[0].text))):
            return
        text = now.get(differing[0].place, "")
        if (
            not text
            or is_rest(text)
            or names_in(text)
            or parameter.value == text
            or parameter.value != on_its_own(parameter)
        ):
            return
        self._session.asked.emit(
            f"“{differing[0].label}” now has a value of its own. The parameter “{parameter.name}” stays "
            f"{parameter.value}, and an option on it no longer changes this place.",
            {
                "Change the parameter instead": lambda: self._session.edit(
                    "Edit parameter", lambda _: setting_value(before, parameter.name, text)
                ),
                "Only here": lambda: None,
            },
        )
