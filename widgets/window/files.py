"""New, open, save, recover and export: everything that the File menu does with a study."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from app.examples import FOLDER
from app.progress import Progress
from app.reporting.report import write_report
from app.study.evaluation import evaluate
from app.study.storage import SUFFIX, open_study, save_study
from app.study.study import Study
from widgets import home
from widgets.common import file_kinds
from widgets.common.dialogs import ask_file
from widgets.recovery import Recovery
from widgets.session import Session
from widgets.window.bars import Banner

_Answer = QMessageBox.StandardButton


def commit_typing() -> None:
    """A value that is still being typed belongs in what is saved or exported."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()


class Files(QObject):
    loaded = Signal()

    def __init__(self, window: QWidget, session: Session, offer: Banner) -> None:
        super().__init__(window)
        self._window, self._session, self._offer = window, session, offer
        self.recovery = Recovery(session)

    @property
    def name(self) -> str:
        return self._session.path.stem if self._session.path else self._session.study.about.title or "Untitled"

    def when_safe(self, then: Callable[[], object]) -> None:
        """Goes on once unsaved work is saved or knowingly given up."""
        commit_typing()
        if not self._session.modified:
            then()
            return
        box = QMessageBox(
            QMessageBox.Icon.Warning, "KeelRisk", "", _Answer.Save | _Answer.Discard | _Answer.Cancel, self._window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"Save the changes to “{self.name}”?")
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.button(_Answer.Save).clicked.connect(lambda: self.save(lambda: self.when_safe(then)))
        box.button(_Answer.Discard).clicked.connect(lambda: then())  # noqa: PLW0108  Qt would pass `checked`.
        box.open()

    def new(self) -> None:
        self.when_safe(lambda: self._load(Study(), None))

    def ask_to_open(self) -> None:
        ask_file(self._window, "Open a study", file_kinds.STUDIES + file_kinds.ANY, self.open)

    def open(self, path: Path) -> None:
        def opened(study: Study) -> None:
            # An example opens as a new study, so that Save cannot change it.
            self.when_safe(lambda: self._load(study, None if path.resolve().parent == FOLDER else path))

        self._session.jobs.start("open", lambda progress: open_study(path, progress), opened)

    def _load(self, study: Study, path: Path | None, modified: bool = False) -> None:
        self._session.load(study, path, modified)
        if path:
            home.remember_study(path)
        self.loaded.emit()

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._session.path:
            self.save_to(self._session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        ask_file(
            self._window,
            "Save the study",
            file_kinds.STUDIES,
            lambda path: self.save_to(path, then),
            self.name + SUFFIX,
        )

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        commit_typing()
        session = self._session
        study, generation = session.study, session.generation

        def saved(_: None) -> None:
            home.remember_study(path)
            session.informed.emit(f"Saved {path}")
            if session.generation == generation:
                session.mark_saved(study, path)
                if then:
                    then()

        session.jobs.start(f"write {path}", lambda progress: save_study(study, path, progress), saved)

    def ask_to_export(self) -> None:
        ask_file(self._window, "Export the report", file_kinds.WORKBOOKS, self.export, f"{self.name} report.xlsx")

    def export(self, path: Path) -> None:
        commit_typing()
        session = self._session
        study, evaluator = session.study, session.evaluator
        if str(path.absolute()) in {table.source.path for item in study.items for table in item.data_tables().values()}:
            session.complained.emit(
                f"{path.name} is a source of this study, and the report would replace it. Choose another name."
            )
            return

        def work(progress: Progress) -> None:
            write_report(evaluate(study, progress, evaluator), path, progress)

        def written(_: None) -> None:
            session.informed.emit(f"Report written to {path}")
            if session.evaluation and session.evaluation.waiting:
                session.compute()  # The report has done the long work.

        session.jobs.start(f"write {path}", work, written)

    def offer_recovery(self) -> None:
        if not (orphans := self.recovery.orphans()):
            return
        orphan = orphans[0]

        def recovered(study: Study) -> None:
            def load() -> None:
                self._load(study, None, modified=True)
                self.recovery.adopt(orphan)

            self.when_safe(load)

        def discard() -> None:
            orphan.unlink(missing_ok=True)
            self.offer_recovery()

        when = dt.datetime.fromtimestamp(orphan.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        self._offer.say(
            f"KeelRisk did not close properly. Unsaved work from {when} was kept.",
            {
                "Recover": lambda: self._session.jobs.start(
                    "open", lambda progress: open_study(orphan, progress), recovered
                ),
                "Discard": discard,
                "Later": self._offer.hide,
            },
        )
