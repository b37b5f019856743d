"""The Fit dock, and that of a risk profile."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from app.core.results.result import Result
from app.errors import InputError
from app.models.fits.fitted import Fitted
from app.models.fits.item import PARAMETERS, FitItem, ProfileItem
from app.models.records.item import RecordsItem, SelectionItem
from widgets.common.choices import Choice
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import WARNING_TINT, alert, button, heading, hint, label, row, say
from widgets.common.rows_editor import Rows, RowsEditor
from widgets.fits.library import LibraryDialog
from widgets.session import Session


class FitPanel(ItemPanel[FitItem]):
    title = "Fit"
    kind = FitItem

    @classmethod
    def makers(cls) -> Makers:
        return {"&Fit": _new_fit, "&Published ship type…": _show_library}

    def build(self) -> None:
        self._fitted: Rows = ()
        self.parameters = RowsEditor("fixed", "Parameters", self._fix, spare=False)
        self.adopt(self.parameters)
        self.column_choice = Choice("Sub-groups from")
        self.column_choice.chosen.connect(
            lambda column: self.change("Choose the sub-groups' column", column=column, fixed=())
        )
        self.fix_button = button("Fix all", self._fix_all, "Fixes every value, so that an edit changes only that one.")
        self.add(
            heading("Parameters"),
            self.parameters,
            hint(
                "Grey values are fitted. Type one to fix it, and the rest are fitted again; Del lets it be fitted "
                "again."
            ),
            row(self.fix_button, button("Free all", lambda: self.change("Free all parameters", fixed=()))),
            self.form,
            row(label("Sub-groups from", wrap=False), self.column_choice, stretch=1),
        )

    def paths(self, item: FitItem) -> Sequence[str]:
        return [path for path in item.settings() if path != "column"]

    def show_item(self, item: FitItem) -> None:
        selection = self.session.study.find(item.records)
        records = self.session.study.find(selection.records_id) if isinstance(selection, SelectionItem) else None
        headers = records.casualties.headers if isinstance(records, RecordsItem) else ()
        self.column_choice.offer({"": "No column", **{header: header for header in headers}}, item.column)
        self._show_parameters()

    def show_result(self, result: Result | None) -> None:
        groups = result.detail_as(Fitted).mixture.groups if result and result.detail else ()
        self._fitted = tuple((f"{group.exponent:.5g}", str(group.limit), f"{group.share:.5g}") for group in groups)
        self.fix_button.setEnabled(bool(groups))
        self._show_parameters()

    def _show_parameters(self) -> None:
        item = self.item
        fixed = item.fixed if item.groups or item.column else ()
        count = item.groups if item.groups and not item.column else len(self._fitted) or len(fixed)
        self.parameters.show_rows(PARAMETERS, (*fixed, *[("", "", "")] * count)[:count], self._fitted)

    def _fix(self, rows: Rows) -> None:
        self.change("Fix a parameter", fixed=rows, groups=self.item.groups if self.item.column else len(rows))

    def _fix_all(self) -> None:
        self._fix(self._fitted)


class ProfilePanel(ItemPanel[ProfileItem]):
    title = "Profile"
    kind = ProfileItem

    def build(self) -> None:
        self.parameters, self.caveat = self.grid("parameters", "Parameters"), alert(WARNING_TINT)
        self.add(self.caveat, self.parameters, self.form)

    def show_item(self, item: ProfileItem) -> None:
        say(self.caveat, item.caveat)
        self.parameters.show_rows(PARAMETERS, item.parameters)


def _new_fit(_: QWidget, session: Session) -> FitItem:
    if not (records := session.nearest(SelectionItem)):
        raise InputError("A fit needs casualty records. Import some first, or add a published ship type.")
    return FitItem(name="Fit", records=records.id)


def _show_library(parent: QWidget, session: Session) -> None:
    LibraryDialog(parent, session)
