"""The middle of the window: the F-N diagram, and the selected item's other charts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QGuiApplication, QImage, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.pages.page import Chart
from app.errors import InputError
from app.files import write_bytes
from app.study.evaluation import Evaluation
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.dialogs import ask_file
from widgets.common.labels import action
from widgets.session import Session

if TYPE_CHECKING:
    from widgets.plots.chart_view import ChartView


class FigureTab(QWidget):
    """A tab whose picture can be saved and copied."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(2, 2, 2, 2)

    def offer_export(self, on: QWidget) -> None:
        action(on, "Copy figure", self.copy_figure, "Ctrl+C", local=True)
        action(on, "Save figure…", self.ask_to_save, local=True)

    def figure(self, suffix: str) -> bytes:
        raise NotImplementedError

    def copy_figure(self) -> None:
        try:
            QGuiApplication.clipboard().setImage(QImage.fromData(self.figure(".png")))
        except InputError as error:
            self.session.complained.emit(str(error))

    def ask_to_save(self) -> None:
        ask_file(self, "Save figure", file_kinds.FIGURES, self.save_figure, "figure.png")

    def save_figure(self, path: Path) -> None:
        try:
            content = self.figure(path.suffix.lower())
        except InputError as error:
            self.session.complained.emit(str(error))
        else:
            self.session.write(
                path,
                lambda _: write_bytes(path, content),
                lambda _: self.session.informed.emit(f"Saved {path}"),
            )


class _ChartTab(FigureTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.results_changed.connect(self._outdated)
        session.selection_changed.connect(self._outdated)

    @cached_property
    def view(self) -> ChartView:
        """Made on first use, so that the window does not wait for pyqtgraph."""
        from widgets.plots.chart_view import ChartView

        view = ChartView()
        self.column.addWidget(view, 1)
        action(view, "Reset view", view.reset_view, local=True)
        self.offer_export(view)
        view.picked.connect(self._picked)
        return view

    def _picked(self, item_id: str, n: float) -> None:
        """A click on a curve."""

    def _outdated(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def show_chart(self, chart: Chart | None, otherwise: str) -> None:
        self.view.show_chart(chart, otherwise if self.session.evaluation else self.session.waiting_text)

    def figure(self, suffix: str) -> bytes:
        from widgets.plots.figure import figure_bytes

        self.refresh()
        if self.view.shown_chart is None:
            raise InputError("There is no current figure. Open a tab with a diagram, and let it finish computing.")
        return figure_bytes(self.view.shown_chart, suffix, self.view.canvas.area.highlighted)


class DiagramTab(_ChartTab):
    table_asked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choice, self._wanted = Choice("Consequence"), ""
        self.choice.chosen.connect(self._choose)
        self.column.insertWidget(0, self.choice)
        self.choice.hide()
        self._shows_main = False
        self._made: tuple[Evaluation | None, str, Mapping[tuple[str, str], Chart]] = (None, "", {})

    @property
    def view_has_focus(self) -> bool:
        return self.isVisible() and self.view.hasFocus()

    def _diagrams(self, evaluation: Evaluation) -> Mapping[tuple[str, str], Chart]:
        if self._made[0] is not evaluation or self._made[1] != self.session.selected_id:
            self._made = evaluation, self.session.selected_id, evaluation.diagrams_showing(self.session.selected_id)
        return self._made[2]

    def _choose(self, name: str) -> None:
        self._wanted = name
        self.refresh()

    def refresh(self) -> None:
        evaluation, chart = self.session.evaluation, None
        if evaluation:
            # The user's choice lasts for as long as the selected item has that consequence.
            result, charts = evaluation.results.get(self.session.selected_id), self._diagrams(evaluation)
            names = evaluation.names_of(charts)
            diagram_keys = (
                [loss.diagram_key for loss in result.losses.values()] if result and result.losses else list(names)
            )
            main = (result.main.diagram_key if result.losses else result.units.key) if result else None
            wanted = (
                key
                for key, name in names.items()
                if name == self._wanted and (key in diagram_keys or self.choice.hasFocus())
            )
            key = next(wanted, main if main in charts else next(iter(charts), None))
            self.choice.offer({name: name for name in names.values()}, names[key] if key else None)
            self.choice.setVisible(len(names) > 1)
            chart, self._shows_main = charts[key] if key else None, key == main
        self.show_chart(chart, "Nothing to draw. Import records, add a curve, or tick one in the Study panel.")
        self.view.highlight(self.session.selected_id)

    def _picked(self, item_id: str, n: float) -> None:
        if (evaluation := self.session.evaluation) and item_id in evaluation.results:
            self.session.select(item_id)
            if self._shows_main and (behind := evaluation.pages[item_id].behind):
                self.table_asked.emit(behind(n))


class ChartsTab(_ChartTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choice, self._shown_for = Choice("Chart"), ""
        self._wanted = ""  # The user's choice, which is missing from the page while its draws are on their way.
        self.choice.chosen.connect(self._choose)
        self.column.insertWidget(0, self.choice)

    def _choose(self, title: str) -> None:
        self._wanted = title
        self.refresh()

    def refresh(self) -> None:
        page = self.session.evaluation.pages.get(self.session.selected_id) if self.session.evaluation else None
        # An item's own F-N diagram comes last here, since the tab beside this one has all of them together.
        ordered = sorted(page.charts, key=lambda chart: chart.key == "exceedance") if page else []
        charts = {chart.title: chart for chart in ordered}
        if page:
            if self._shown_for == self.session.selected_id:
                shown = self._wanted if self._wanted in charts else None
            else:
                self._wanted, shown = "", next(iter(charts), None)
            self.choice.offer({title: title for title in charts}, shown)
            self._shown_for = self.session.selected_id
        self.show_chart(charts.get(self.choice.value), "The selected item has no further charts.")


class CurvePreview(_ChartTab):
    """The selected model's own curve, small, while its editor has the middle of the window."""

    def _outdated(self) -> None:
        """A moment later, so that the window answers between drawing the tree and drawing this."""
        QTimer.singleShot(30, self, super()._outdated)

    def showEvent(self, event: QShowEvent) -> None:
        self._outdated()

    def refresh(self) -> None:
        page = self.session.evaluation.pages.get(self.session.selected_id) if self.session.evaluation else None
        chart = next((chart for chart in page.charts if chart.key == "exceedance"), None) if page else None
        if chart:  # There is no room for a legend.
            series, areas = (
                [replace(line, name="") for line in chart.series],
                [replace(area, name="") for area in chart.areas],
            )
            chart = replace(chart, title="", y_label="F", series=series, areas=areas)
        self.show_chart(chart, "Its curve appears once the tree is complete.")
