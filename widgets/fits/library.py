"""Offers the published ship types."""

from PySide6.QtWidgets import QWidget

from app.errors import InputError
from widgets.common.dialogs import Dialog
from widgets.common.labels import hint
from widgets.common.table_view import TableView
from widgets.results.table import DescriptionModel
from widgets.session import Session


class LibraryDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        from app.models.fits.profiles import library_table, ship_types

        self._session, self._types = session, ship_types()
        table, model = library_table(self._types), DescriptionModel()
        model.show_table(table)
        self.view = TableView(model, table.title)
        self.view.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.view.verticalHeader().hide()
        self.view.fit_columns()
        self.view.setMinimumSize(900, 340)
        self.view.hideColumn(len(table.columns) - 1)
        caveats = hint("\n".join([table.note, *(str(text) for text in table.columns[-1].values if text)]))
        super().__init__(parent, table.title, self.view, caveats, accepted=self._add)
        self.view.doubleClicked.connect(self._try)

    def _add(self) -> None:
        profiles = [self._types[row].profile for row in self.view.selected_rows()]
        if not profiles or None in profiles:
            raise InputError("Select a ship type that has a fit.")
        self._session.add(*filter(None, profiles))
