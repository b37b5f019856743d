"""The Problems dock: each cause once, the gravest first. A click goes to its place, and a question can be answered."""

from __future__ import annotations

from itertools import chain

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QListWidgetItem, QStyle, QVBoxLayout, QWidget

from app.errors import Answer, InputError, Place
from app.study.acceptances import accepting, reopening
from app.study.answers import answering
from app.study.causes import Cause
from app.text import listed
from widgets.common.answers import AnswerButtons
from widgets.common.dialogs import Dialog
from widgets.common.labels import GREY, button, hint, label
from widgets.session import Session

_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "question": QStyle.StandardPixmap.SP_MessageBoxQuestion,
    "caveat": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
}
_MOST, _MOST_DETAILS = 300, 100


class ProblemsPanel(QWidget):
    """Notes are shown for the selected item alone, and a click on a finding folds or unfolds its lines."""

    counted = Signal(int)  # The errors, the questions and the open caveats.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._entries: list[tuple[Cause, Place]] = []
        self._unfolded = ""  # The key of the cause whose details are shown.
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAlternatingRowColors(True)
        self.list.setSpacing(1)
        self.list.setAccessibleName("Problems")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.accept_button = button("Accept…", self._accept_or_reopen)
        self.answers = AnswerButtons(self._answer)
        layout, buttons = QHBoxLayout(self), QVBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list)
        layout.addLayout(buttons)
        buttons.addWidget(self.answers)
        buttons.addWidget(self.accept_button)
        buttons.addStretch()
        self.setFocusProxy(self.list)
        self.list.itemClicked.connect(self._go)
        self.list.itemActivated.connect(self._go)
        self.list.currentRowChanged.connect(self._show_button)
        session.results_changed.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        self._show_button()

    @property
    def _current(self) -> tuple[Cause, Place] | None:
        return self._entries[self.list.currentRow()] if 0 <= self.list.currentRow() < len(self._entries) else None

    def _refresh(self) -> None:
        evaluation, before, scrolled = self.session.evaluation, self._current, self.list.verticalScrollBar().value()
        causes = evaluation.causes if evaluation else ()
        pressing = [cause for cause in causes if cause.finding.is_error or cause.is_open_caveat]
        notes = [
            cause
            for cause in causes
            if cause.finding.kind == "note" and (cause.item_id in (self.session.selected_id, "") or cause.affects)
        ]
        accepted = [cause for cause in causes if cause.acceptance]
        self._entries = []
        self.list.clear()
        for cause in [*pressing, *notes, *accepted][:_MOST]:
            self._add(cause)
        rows = (
            row
            for row, (cause, place) in enumerate(self._entries)
            if before and (cause.key, place) == (before[0].key, before[1])
        )
        asking = (
            row for row, (cause, _) in enumerate(self._entries) if cause.finding.is_error and cause.finding.answers
        )
        self.list.setCurrentRow(next(chain(rows, asking), -1))  # So that a question shows its answers at once.
        self._show_button()
        self.list.doItemsLayout()
        self.list.verticalScrollBar().setValue(scrolled)
        if evaluation and not self._entries:
            QListWidgetItem("No error and no open caveat.", self.list).setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.counted.emit(len(pressing))

    def _add(self, cause: Cause) -> None:
        finding, study = cause.finding, self.session.study
        lines = [f"{f'Caveat {cause.number}. ' if cause.number else ''}{cause.owner}: {finding.for_author}"]
        others = [item.name for key in cause.affects if key != cause.item_id and (item := study.find(key))]
        if cause.acceptance:
            lines = [f"Accepted. {cause.owner}: {finding.message}", *filter(None, [cause.acceptance.reason])]
        elif others and not cause.is_first_step:
            lines.append(f"{'Without a result' if finding.stops_result else 'Could change'}: {listed(others, 6)}.")
        is_folded = len(finding.details) > 1 and cause.key != self._unfolded
        if is_folded:
            lines[-1] += f" Click for {len(finding.details):,} more lines."
        icon = QStyle.StandardPixmap.SP_DialogApplyButton if cause.acceptance else _ICONS[finding.kind]
        entries = [QListWidgetItem(self.style().standardIcon(icon), "\n".join(lines), self.list)]
        self._entries.append((cause, finding.place))
        details = () if is_folded else finding.details
        for index, detail in enumerate(details[: _MOST_DETAILS + 1]):
            text = detail.text if index < _MOST_DETAILS else f"and {len(details) - index:,} more"
            entries.append(QListWidgetItem(QIcon(), f"{' ' * 10}{text}", self.list))
            self._entries.append((cause, detail.place or finding.place))
        for entry in entries if cause.acceptance else ():
            entry.setForeground(GREY)

    def _show_button(self) -> None:
        cause = self._current[0] if self._current else None
        self.accept_button.setEnabled(bool(cause and cause.finding.kind == "caveat"))
        self.accept_button.setText("Reopen" if cause and cause.acceptance else "Accept…")
        self.answers.offer(cause.finding.answers if cause else ())
        self.accept_button.setVisible(not (cause and cause.finding.is_error and cause.finding.answers))

    def _answer(self, answer: Answer, value: str) -> None:
        if self._current:
            cause, place = self._current
            self.session.edit("Answer question", lambda study: answering(study, cause.item_id, place, answer, value))

    def _go(self, entry: QListWidgetItem) -> None:
        self.list.setCurrentItem(entry)
        if not self._current:
            return
        cause, place = self._current
        if len(cause.finding.details) > 1 and not entry.icon().isNull():  # The lines beneath have no icon.
            self._unfolded = "" if cause.key == self._unfolded else cause.key
            self._refresh()
        if cause.item_id:
            self.session.select(cause.item_id, place)
        else:
            self.session.parameter_requested.emit(place)

    def _accept_or_reopen(self) -> None:
        if not self._current:
            return
        if acceptance := (cause := self._current[0]).acceptance:
            self.session.edit("Reopen caveat", lambda study: reopening(study, acceptance))
        else:
            AcceptDialog(self, self.session, cause)


class AcceptDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, cause: Cause) -> None:
        self._session, self._cause = session, cause
        self.reason = QLineEdit(placeholderText="Why the conclusions hold in spite of it")
        self.reason.setAccessibleName("Reason")
        self.reason.setMinimumWidth(480)
        super().__init__(
            parent,
            "Accept the caveat",
            label(f"{cause.owner}: {cause.finding.message}"),
            self.reason,
            hint("The report lists it among the assumptions, with your reason. It opens again if its values change."),
            accepted=self._keep,
        )
        self.reason.setFocus()

    def _keep(self) -> None:
        if not (reason := self.reason.text().strip()):
            raise InputError("Give your reason. A reviewer will ask for it.")
        self._session.edit("Accept caveat", lambda study: accepting(study, self._cause.key, reason))
