"""What the panels of all kinds of item share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QToolButton, QVBoxLayout, QWidget

from app.core.items.item import CurveItem, Item
from app.core.results.result import Result
from app.core.values.syntax import units_in
from app.errors import Place
from app.importing.reader import Document
from app.progress import Progress
from app.study.checklist import default_points, with_ticks
from app.study.study import Study
from app.text import number
from widgets.common import file_kinds
from widgets.common.dialogs import ask_file
from widgets.common.form import Form, entered
from widgets.common.labels import CHANGED_TINT, ERROR_TINT, alert, say, set_tint
from widgets.common.rows_editor import RowsEditor
from widgets.session import Session

Kind = TypeVar("Kind", bound=Item)
# Gives the new item, or None if it has opened a dialog that will add it. May raise InputError.
Maker = Callable[[QWidget, Session], Item | None]
Makers = dict[str, Maker | dict[str, Maker]]  # By their texts in a menu. A dictionary is a submenu.
Opener = Callable[[Session, Path], None]
_RARELY_NEEDED = ("alpha", "samples", "confidence", "rectangles", "fuzzy_n", "show_band")


def ready(make: Callable[..., Item], *arguments: Any, **fields: Any) -> Maker:
    """For an item that needs nothing from the study or the user."""
    return lambda parent, session: make(*arguments, **fields)


class ScrollingPanel(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.setMinimumWidth(240)
        body = QWidget()
        self.column = QVBoxLayout(body)
        self.column.addStretch()
        self.setWidget(body)

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self.column.insertWidget(self.column.count() - 1, widget)


class ItemPanel(ScrollingPanel, Generic[Kind]):
    """Edits the selected item while that is of its `kind`: a form of its settings, and whatever a subclass adds."""

    title: ClassVar[str]
    kind: ClassVar[type[Item]]
    rarely_needed: ClassVar[tuple[str, ...]] = ()  # The settings that stand under “More”, besides those of every kind.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._item: Any = None
        self.error, self.form, self.measures = alert(), Form(self.put), Form(self.put)
        self.forms, self.grids = [self.form, self.measures], list[RowsEditor]()
        for form in self.forms:
            form.confirmed.connect(self._confirm)
        self.error.setParent(self)
        self.more = QToolButton(autoRaise=True, arrowType=Qt.ArrowType.RightArrow)
        self.more.setText("More")
        self.more.setCheckable(True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.toggled.connect(self._show_more)
        self.measures.hide()
        self.build()
        self.add(self.more, self.measures)
        session.study_changed.connect(self.refresh)
        session.selection_changed.connect(self.refresh)
        session.results_changed.connect(self._show_results)
        session.place_requested.connect(self._go_to)

    @classmethod
    def makers(cls) -> Makers:
        """Its own entries in the Add menu. They stand under the step of its kind."""
        return {}

    @classmethod
    def openers(cls) -> Mapping[str, Opener]:
        """For the files that are dropped on the window, by their endings."""
        return {}

    def build(self) -> None:
        self.add(self.form)

    def _show_more(self, shown: bool) -> None:
        self.more.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self.measures.setVisible(shown)

    def _place_error(self) -> None:
        """At the foot, outside what scrolls, so that no field moves when it comes."""
        height = min(self.error.heightForWidth(self.width()), self.height() // 2) if self.error.text() else 0
        self.error.setGeometry(0, self.height() - height, self.width(), height)
        if self.viewportMargins().bottom() != height:
            self.setViewportMargins(0, 0, 0, height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_error()

    def paths(self, item: Kind) -> Sequence[str]:
        return item.settings()

    def in_the_form(self, item: Kind) -> Item:
        return item

    def show_item(self, item: Kind) -> None:
        """Whatever the forms do not show."""

    def show_result(self, result: Result | None) -> None:
        """None while there is no current result."""

    def views(self) -> dict[str, QWidget]:
        """Its tabs in the middle of the window, by title."""
        return {}

    def editor(self) -> QWidget | None:
        """What it shows in the wide Editor dock."""
        return None

    def ask_to_export(self, filters: list[str], write: Callable[[Kind, Path], list[str] | None]) -> None:
        item, session = self.item, self.session

        def export(path: Path) -> None:
            def written(notes: list[str] | None) -> None:
                (session.told if notes else session.informed).emit(" ".join([f"Saved {path}.", *(notes or ())]))

            session.write(path, lambda _: write(item, path), written)

        ask_file(self, f"Export {item.title.lower()}", filters, export, item.name + file_kinds.ending(filters[0]))

    def ask_to_reload(self, reload: Callable[[Study, Kind, Document, Progress], tuple[Study, list[str]]]) -> None:
        """For an item that does not keep the table that it was read from."""
        item_id, session = self.item.id, self.session

        def chosen(path: Path) -> None:
            study = session.study
            item: Any = study.item(item_id, self.kind)

            def apply(_: Study, outcome: tuple[Study, list[str]]) -> Study:
                session.told.emit(f"Reloaded from {path.name}. {' '.join(outcome[1])}")
                return outcome[0]

            session.work_then_edit(
                "Reload", lambda progress: reload(study, item, Document.open(path, progress), progress), apply
            )

        start = next((source.path for source in self.item.sources()), "")
        ask_file(self, "Reload from source", file_kinds.IMPORTED_TABLES, chosen, start=start)

    @property
    def item(self) -> Kind:
        return self._item

    @property
    def used_values(self) -> dict[str, str]:
        """By the texts that are typed in another unit, the values that the result uses for them."""
        result = self.session.result(self.item.id)
        converted = result.basis.converted if result else ()
        uses = Counter(value.text for value in converted)
        used = {text: f"{number(point)} {unit}".strip() for text, point, unit in converted if uses[text] == 1}
        # The ship's figures are converted in their parameters.
        for path, text in self.in_the_form(self.item).formulas.items():
            if result and result.basis.item and text != self.item.formulas.get(path) and units_in(text):
                used[text] = f"{number(result.basis.item.get(path))} {self.item.explain(path).unit}"
        return used

    @property
    def active(self) -> bool:
        return isinstance(self.session.selected, self.kind)

    def grid(self, field: str, name: str, text_columns: Sequence[int] = ()) -> RowsEditor:
        editor = RowsEditor(field, name, lambda rows: self.change(f"Edit {name.lower()}", **{field: rows}))
        return self.adopt(editor, text_columns)

    def adopt(self, editor: RowsEditor, text_columns: Sequence[int] = ()) -> RowsEditor:
        """Its problems are marked, and its columns take values, apart from those named."""
        editor.take_values(self.session.parameters, lambda column: column not in text_columns)
        self.grids.append(editor)
        return editor

    def put(self, path: str, value: Any) -> None:
        """Raises InputError, which the form shows at its field."""
        if self._item and (item := self.session.study.find(self._item.id)):
            after = self.session.study.replacing(entered(item, path, value, self.session.study.contents))
            self.session.edit(f"Change {item.explain(path).label.lower()}", lambda _: after)

    def _confirm(self, path: str, is_confirmed: bool) -> None:
        if point := default_points(self.session.study, self.item).get(path):
            text = f"{'Confirm' if is_confirmed else 'Reopen'} {self.item.explain(path).label.lower()}"
            self.session.edit(text, lambda study: with_ticks(study, [point], {point.key} if is_confirmed else set()))

    def edit(self, text: str, change: Callable[[Kind], Item]) -> bool:
        return self.session.edit_item(text, self.item.id, change)

    def change(self, text: str, **values: Any) -> bool:
        return self.edit(text, lambda item: item.changed(**values))

    def refresh(self) -> None:
        self.widget().setEnabled(self.active)  # type: ignore[union-attr]
        if not self.active:
            return
        other = self._item is None or self._item.id != self.session.selected_id
        item = self._item = self.session.selected
        assert item is not None
        shown, paths = self.in_the_form(self.item), self.paths(self.item)
        later = [path for path in paths if path in (*_RARELY_NEEDED, *self.rarely_needed)]
        self.form.show_fields(shown, ("name", *(path for path in paths if path not in later)), self.session.study)
        measures = item.measure_settings() if isinstance(item, CurveItem) else ()
        self.measures.show_fields(shown, (*later, *measures, "note"), self.session.study)
        defaults = default_points(self.session.study, item)
        for form in self.forms:
            form.offer_confirming({path: bool(point.acceptance) for path, point in defaults.items()})
        self.show_item(self.item)
        if other or self.session.evaluation:
            self._show_results()

    def _show_results(self) -> None:
        if not self.active or self._item is None:
            return
        result = self.session.result(self.item.id)
        findings = result.findings if result else ()
        errors = {finding.place.field: finding.message for finding in reversed(findings) if finding.is_error}
        for form in self.forms:
            form.mark(errors, self.used_values)
        for grid in self.grids:
            grid.mark(findings)
        error = result.obstacle if result else None
        set_tint(self.error, ERROR_TINT if error and error.is_error else CHANGED_TINT)
        say(self.error, error.message if error else "")
        self._place_error()
        if error and self.measures.editor(error.place.field):
            self.more.setChecked(True)
        self.show_result(result)

    def _go_to(self, place: Place) -> None:
        if self.active:
            self.go_to(place)

    def go_to(self, place: Place) -> None:
        if self.measures.editor(place.field):
            self.more.setChecked(True)
        for form in self.forms:
            if editor := form.go_to(place.field):
                self.ensureWidgetVisible(editor)
        for grid in self.grids:
            if grid.field == place.field:
                titles = grid.rows.titles
                grid.go_to(place.row or 0, titles.index(place.column) if place.column in titles else 0)
                self.ensureWidgetVisible(grid)
