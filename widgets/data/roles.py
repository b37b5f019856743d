"""Says which column means what."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QFormLayout, QWidget

from app.core.tables.table import DataTable
from app.importing.layout import Layout, Role
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import Dialog
from widgets.common.labels import label, tip

_SEVERAL = ("", "")  # No table has such columns.


class RolesEditor(QWidget):
    def __init__(self, apply: Callable[[str, Sequence[str]], object]) -> None:
        super().__init__()
        self._apply = apply
        self._layout: Layout | None = None
        # Not the table itself, which may be large and would outlive its import.
        self._headers: Sequence[str] = ()
        self._roles: Mapping[str, tuple[str, ...]] = {}
        self.choices: dict[str, Choice] = {}
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)

    def show_roles(self, layout: Layout, table: DataTable) -> None:
        if layout is not self._layout:
            self._layout, self.choices = layout, {}
            while self._rows.rowCount():
                self._rows.removeRow(0)
            for role in layout.roles:
                choice = self.choices[role.key] = Choice(role.label)
                choice.setToolTip(tip(role.explanation))
                choice.chosen.connect(lambda headers, role=role: self._chosen(role, headers))
                self._rows.addRow(label(role.label, wrap=False), choice)
        self._headers, self._roles = table.headers, table.roles
        self._offer(layout)

    def _offer(self, layout: Layout) -> None:
        for role in layout.roles:
            chosen = self._roles.get(role.key, ())
            options: dict[tuple[str, ...], str] = {(): "(choose)" if role.required else "(none)"}
            options |= {(header,): header for header in self._headers}
            options |= {chosen: " + ".join(chosen)} if chosen else {}
            self.choices[role.key].offer(options | ({_SEVERAL: "Several columns…"} if role.many else {}), chosen)

    def _chosen(self, role: Role, headers: tuple[str, ...]) -> None:
        if headers != _SEVERAL:
            self._apply(role.key, headers)
            return
        assert self._layout is not None
        self._offer(self._layout)
        columns = CheckList({header: header for header in self._headers}, self._roles.get(role.key, ()))
        Dialog(
            self, role.label, label(role.explanation), columns, accepted=lambda: self._apply(role.key, columns.ticked())
        )
