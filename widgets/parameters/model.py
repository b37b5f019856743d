"""The parameters as rows, and what typing or pasting in them does."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from app.core.values.parameters import COLUMNS, Parameter
from app.errors import InputError
from app.importing.parameters import PARAMETERS
from app.importing.words import is_named
from app.study.parameter_edits import free_parameter_name, merging, with_parameters
from app.study.parameter_states import ParameterState
from app.study.study import Study
from app.text import counted, number, quoted
from widgets.common.grouping import refuse_grouped
from widgets.common.labels import ERROR_TINT, GREY, tip
from widgets.common.table_view import Role, TableModel
from widgets.session import Session

FIELDS = list(COLUMNS)
VALUE = FIELDS.index("value")
_POINT = len(FIELDS)


class ParametersModel(TableModel):
    editable = True

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.parameters: Sequence[Parameter] = ()
        self.states: Mapping[str, ParameterState] = {}

    def refresh(self) -> None:
        parameters, evaluation = self.session.study.parameters, self.session.evaluation
        if reshaped := len(parameters) != len(self.parameters):
            self.beginResetModel()
        self.parameters, self.states = parameters, evaluation.parameters if evaluation else {}
        if reshaped:
            self.endResetModel()
        self.repaint()

    def state(self, row: int) -> ParameterState | None:
        return self.states.get(self.parameters[row].id) if 0 <= row < len(self.parameters) else None

    def headings(self) -> list[str]:
        return [*COLUMNS.values(), "Point value", "Used in"]

    def length(self) -> int:
        return len(self.parameters) + 1

    def is_editable(self, column: int) -> bool:
        return column < _POINT

    def cell(self, row: int, column: int, role: int) -> object:
        if role == Role.ForegroundRole:
            return GREY if column >= _POINT or row >= len(self.parameters) else None
        if row >= len(self.parameters):
            return "New parameter" if role == Role.DisplayRole and not column else "" if role == Role.EditRole else None
        state, text = self.state(row), ""
        if column < _POINT:
            text = getattr(self.parameters[row], FIELDS[column])
        elif state and column > _POINT:
            text = state.used_in or "nowhere yet"
        elif state and state.point is not None:
            if role == Role.EditRole:
                return float(state.point)
            is_fraction = state.unit != state.parameter.unit and not state.unit  # As “20%” is, with the unit %.
            text = f"{number(100 * state.point)}%" if is_fraction else number(state.point)
        error = str(state.error or "") if state and column == VALUE else ""
        if role == Role.BackgroundRole:
            return ERROR_TINT if error else None
        if role == Role.ToolTipRole:
            return tip(error or text)
        return text if role in (Role.DisplayRole, Role.EditRole) else None

    def put(self, values: dict[tuple[int, int], str]) -> None:
        rows: dict[int, dict[str, str]] = {}
        for (row, column), text in sorted(values.items()):
            if column < _POINT:
                rows.setdefault(row, {})[FIELDS[column]] = text
        gone = [row for row, cells in rows.items() if cells.get("name") == ""]
        if gone and not any(text for cells in rows.values() for text in cells.values()):
            self.delete(gone)
        else:
            self._edit("Edit parameter", lambda study: _edited(study, rows))

    def merge(self, rows: Sequence[Sequence[str]]) -> None:
        """Pasted rows go by their names, never by their places: that would rename what stands there."""
        before = self.session.study
        if self._edit("Paste parameters", lambda study: merging(study, _named_cells(rows))):
            after = self.session.study.parameters
            changed = sum(old != new for old, new in zip(before.parameters, after, strict=False))
            added = counted(len(after) - len(before.parameters), "parameter")
            self.session.informed.emit(f"The paste added {added}, and changed {changed:,}.")

    def delete(self, rows: Sequence[int]) -> None:
        used = [state.parameter.name for state in map(self.state, rows) if state and state.uses]
        kept = [parameter for row, parameter in enumerate(self.parameters) if row not in rows]
        if self._edit("Delete parameter", lambda study: with_parameters(study, kept)) and used:
            message = f"The study was using {quoted(used)}. Problems lists the places that now have no value."
            self.session.asked.emit(message, {"Undo": self.session.undo_stack.undo, "Close": lambda: None})

    def _edit(self, text: str, change: Callable[[Study], Study]) -> bool:
        try:
            after = change(self.session.study)
        except InputError as error:
            self.refused.emit(f"{error} Nothing was changed.")
            return False
        return self.session.edit(text, lambda _: after)


def _edited(study: Study, rows: Mapping[int, Mapping[str, str]]) -> Study:
    edited = [
        parameter.changed(**rows[row]) if row in rows else parameter for row, parameter in enumerate(study.parameters)
    ]
    study = with_parameters(study, edited)
    for cells in (cells for row, cells in rows.items() if row >= len(edited) and any(cells.values())):
        new = Parameter(name=free_parameter_name(study)).changed(**{key: text for key, text in cells.items() if text})
        study = with_parameters(study, [*study.parameters, new])
    return study


def _named_cells(rows: Sequence[Sequence[str]]) -> list[dict[str, str]]:
    """By the headings in the first row, or else in the table's own order."""
    headed = [next((role.key for role in PARAMETERS.roles if is_named(text, role.names)), "") for text in rows[0]]
    has_headings = headed.count("name") == headed.count("value") == 1
    fields, named = headed if has_headings else FIELDS, []
    for place, texts in enumerate(rows[has_headings:], 1 + has_headings):
        cells = {field: text.strip() for field, text in zip(fields, texts, strict=False) if field}
        if not any(cells.values()):
            continue
        try:
            if not cells.get("name"):
                raise InputError("A parameter needs a name. Give it one.")
            refuse_grouped(cells.get("value", ""), is_value=True)
        except InputError as error:
            raise InputError(f"Pasted row {place}: {error}") from error
        named.append(cells)
    return named
