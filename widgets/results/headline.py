"""The banner above the tabs: the selected item's verdict and key figures."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from app.study.pages.headline import Headline, headline
from widgets.common.labels import heading, label, tip
from widgets.session import Session

_BETWEEN = "  ·  "
# Each is dark enough for white letters.
MARK_COLOURS = {"Intolerable": "#b83800", "ALARP": "#8a6d00", "Negligible": "#00755a", "Error": "#b3261e"}


class HeadlineBar(QFrame):
    """Its height is fixed, so that nothing below it moves as results come and go."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.shown = session, Headline("")
        self.mark, self.figures, self.caveat = heading("", 1.15), label(), label()
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 3, 6, 3)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.mark, 0, 0, 2, 1)
        for line, text in enumerate((self.figures, self.caveat)):
            text.setWordWrap(False)
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            grid.addWidget(text, line, 1)
        grid.setColumnStretch(1, 1)
        self.mark.setWordWrap(False)
        self.mark.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.mark.setFixedWidth(self.mark.fontMetrics().horizontalAdvance("Intolerable") + 20)
        self.setFixedHeight(2 * self.fontMetrics().height() + 12)
        for signal in (session.results_changed, session.selection_changed):
            signal.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        evaluation, item = self.session.evaluation, self.session.selected
        self.setVisible(item is not None)
        if item and evaluation and item.id in evaluation.results:
            self.shown = headline(evaluation, item.id)
            if item.id in evaluation.waiting:
                self.shown = replace(self.shown, caveat=f"A long calculation is waiting: press F9. {self.shown.caveat}")
        else:
            self.shown = Headline("", figures=(self.session.waiting_text,))
        self.mark.setText(self.shown.mark)
        self.mark.setVisible(bool(self.shown.mark))
        ground = MARK_COLOURS.get(self.shown.mark, "#6b6b6b")
        if (style := f"background: {ground}; color: white; border-radius: 4px;") != self.mark.styleSheet():
            self.mark.setStyleSheet(style)
        self._write()

    def _write(self) -> None:
        room = self.width() - 24 - self.mark.width() * bool(self.shown.mark)
        figures, overflow = [*filter(None, [self.shown.ground]), *self.shown.figures], list[str]()
        while len(figures) > 1 and self.fontMetrics().horizontalAdvance(_BETWEEN.join(figures)) > room:
            overflow.insert(0, figures.pop())
        # The caveats join the first line if they fit there, so that they cut off no advice in the second.
        caveat = list(filter(None, [self.shown.caveat]))
        fits_above = overflow and self.fontMetrics().horizontalAdvance(_BETWEEN.join(figures + caveat)) <= room
        texts = [*map(_BETWEEN.join, (figures + caveat, overflow) if fits_above else (figures, caveat + overflow))]
        for line, text in zip((self.figures, self.caveat), texts, strict=True):
            line.setText(line.fontMetrics().elidedText(" ".join(text.splitlines()), Qt.TextElideMode.ElideRight, room))
        self.setToolTip(tip(" ".join(texts)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write()
