"""Before an export: what a reviewer would object to."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from app.study.checklist import TITLE_PAGE, Point, with_ticks
from widgets.common.choices import CheckList
from widgets.common.dialogs import Dialog
from widgets.common.labels import button, hint, label, row
from widgets.session import Session
from widgets.window.study_dialogs import edit_details


class ReviewDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, points: Sequence[Point], go_on: Callable[[], object]) -> None:
        self._session, self._points = session, points
        texts = {
            point.key or f"no result {row}": f"{point.topic}. {point.owner}: {point.text} {point.remedy}".strip()
            for row, point in enumerate(points)
        }
        self.points = CheckList(texts, [point.key for point in points if point.acceptance])
        self.points.setAccessibleName("Points for a reviewer")
        self.points.setWordWrap(True)
        self.points.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.points.setSpacing(2)
        self.points.setMinimumSize(760, 380)
        self.points.setCurrentRow(0)
        self.go_button = button("Go to the selected point", self._go_to)
        super().__init__(
            parent,
            "Before you export",
            label(
                "A reviewer may object to these points. Correct them, or tick those that you have checked and accept."
            ),
            self.points,
            row(self.go_button),
            hint("The report lists every point, as open or as accepted. An item without a result always stays open."),
            accepted=self._keep,
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Export…")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setDefault(True)
        self.accepted.connect(go_on)

    def _keep(self) -> None:
        ticked = set(self.points.ticked())
        self._session.edit("Accept points of the review", lambda study: with_ticks(study, self._points, ticked))

    def _go_to(self) -> None:
        point, window = self._points[self.points.currentRow()], self.parentWidget()
        self._keep()
        self.reject()
        if point.item_id:
            self._session.select(point.item_id, point.place)
        elif point.topic == TITLE_PAGE and window:
            edit_details(window, self._session)
        else:
            self._session.parameter_requested.emit(None)
