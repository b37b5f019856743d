"""New, open, save, recover and export: everything that the File menu does with a study."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from app.examples import FOLDER
from app.files import digest, same_file
from app.progress import Progress
from app.reporting.export import export_report
from app.study.checklist import checklist, still_open
from app.study.evaluation import Evaluation, evaluate
from app.study.storage import SUFFIX, open_with_digest, previous_version, save_keeping_previous
from app.study.study import Study
from app.text import listed
from widgets import home
from widgets.common import file_kinds
from widgets.common.dialogs import ask, ask_file
from widgets.common.typing import commit_typing
from widgets.plots.studio import Studio
from widgets.recovery import Recovery
from widgets.session import Session
from widgets.window.bars import Banner
from widgets.window.review import ReviewDialog
from widgets.window.watching import FileWatch

_Answer = QMessageBox.StandardButton


class StudyFiles(QObject):
    loaded = Signal()

    def __init__(self, window: QWidget, session: Session, offer: Banner) -> None:
        super().__init__(window)
        self._window, self._session, self._offer = window, session, offer
        self.recovery, self.watch = Recovery(session), FileWatch(session)
        self._studio = Studio(self)
        self._written = ""  # The digest of the last save, even of one that a newer save has overtaken.
        self._notice = ""  # On the open study's file, and so to be taken down with that study.
        self._after_writing: Callable[[], object] | None = None
        self.watch.changed.connect(self._tell_of_change)
        self.watch.gone.connect(self._tell_of_loss)
        self.watch.open_elsewhere.connect(self._tell_of_other_window)
        session.jobs.succeeded.connect(self._go_on)
        session.jobs.failed.connect(self._stay)
        session.jobs.cancelled.connect(self._stay)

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
        self.when_safe(lambda: self.begin(Study()))

    def begin(self, study: Study) -> None:
        self._session.load(study, None, modified=bool(study.items))
        self._loaded()

    def ask_to_open(self) -> None:
        ask_file(self._window, "Open a study", file_kinds.STUDIES + file_kinds.ANY, self.open)

    def open(self, path: Path) -> None:
        # An example opens as a new study, so that Save cannot change it.
        self._open(path, None if path.resolve().parent == FOLDER else path)

    def open_previous(self) -> None:
        """As unsaved work on the same file, so that Save brings it back."""
        if not (path := self._session.path) or not previous_version(path).exists():
            self._session.complained.emit("This study has no previous version. Each save keeps the one before it.")
            return
        self._open(previous_version(path), path, lambda: self._session.digest)

    def _open(
        self,
        source: Path,
        path: Path | None,
        known: Callable[[], str] | None = None,
        then: Callable[[], object] | None = None,
    ) -> None:
        """With `known`, the digest of `path`, the source is another version of that file, and counts as unsaved.

        The question on unsaved work comes before the reading, since its answer may change the file.
        """
        session = self._session

        def read() -> None:
            given_up = session.study

            def opened(outcome: tuple[Study, str]) -> None:
                commit_typing()
                if session.study is not given_up:
                    self._open(source, path, known, then)
                    return
                session.load(outcome[0], path, bool(known), known() if known else outcome[1])
                self._loaded()
                if then:
                    then()

            session.jobs.start("open", lambda progress: open_with_digest(source, progress), opened)

        self.when_safe(read)

    def _loaded(self) -> None:
        if self._offer.text.text() == self._notice:
            self._offer.hide()
        if self._session.path:
            home.remember_study(self._session.path)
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

    def save_to(self, path: Path, then: Callable[[], object] | None = None, overwrite: bool = False) -> None:
        commit_typing()
        session = self._session
        study, generation, earlier_path = session.study, session.generation, session.path

        def work(progress: Progress) -> tuple[str, list[str]] | None:
            """None if someone else has changed the file. Saves run in turn, so `_written` is never behind."""
            is_own = earlier_path is not None and same_file(path, earlier_path)
            if is_own and not overwrite and digest(path) not in ("", session.digest, self._written):
                return None
            warnings = save_keeping_previous(study, path, progress)
            self._written = digest(path)
            return self._written, warnings

        def saved(outcome: tuple[str, list[str]] | None) -> None:
            if outcome is None:
                self._ask_on_conflict(path, then)
                return
            home.remember_study(path)
            session.informed.emit(f"Saved {path}")
            for warning in outcome[1]:
                session.told.emit(warning)
            if session.generation == generation:
                session.mark_saved(study, path, outcome[0])
                if then:
                    then()

        session.write(path, work, saved, is_study=True)

    def _ask_on_conflict(self, path: Path, then: Callable[[], object] | None) -> None:
        ask(
            self._window,
            f"{path.name} was changed by someone else since you opened it. Nothing is saved yet. If you overwrite it, "
            f"their version is kept as {previous_version(path).name} until the next save.",
            {"Save as…": lambda: self.save_as(then), "Overwrite": lambda: self.save_to(path, then, overwrite=True)},
        )

    def _tell_of_change(self) -> None:
        if path := self._session.path:
            choices = {"Open that version": lambda: self.open(path), "Keep mine": self._offer.hide}
            self._notice = f"{path.name} has been changed on disk, by another window or a colleague."
            self._offer.say(self._notice, choices)

    def _tell_of_loss(self) -> None:
        if path := self._session.path:
            self._session.mark_saved(Study(), path, self._session.digest)
            self._notice = f"{path.name} was deleted or moved, or its drive is gone. Save the study again."
            self._offer.say(self._notice)

    def _tell_of_other_window(self) -> None:
        self._offer.say(
            f"“{self.name}” is open in another window too. You will be asked before its changes are overwritten."
        )

    def when_written(self, then: Callable[[], object]) -> None:
        """Goes on once no file is being written, or the user has given those up."""
        jobs = self._session.jobs
        if not jobs.writing:
            then()
            return

        def wait() -> None:
            self._after_writing = then
            self._go_on()

        names = listed(Path(path).name for path in jobs.writing)
        ask(
            self._window, f"{names} is still being written.", {"Close when it is done": wait, "Stop it and close": then}
        )

    def _go_on(self) -> None:
        if (then := self._after_writing) and not self._session.jobs.writing:
            self._after_writing = None
            then()

    def _stay(self) -> None:
        """The user has to see that a file was not written."""
        self._after_writing = None

    def ask_to_export(self) -> None:
        """First lists what a reviewer would object to, if there is anything."""
        session = self._session
        study, evaluator = session.study, session.evaluator

        def choose_file() -> None:
            ask_file(self._window, "Export the report", file_kinds.REPORTS, self.export, f"{self.name} report.docx")

        def checked(evaluation: Evaluation) -> None:
            if still_open(evaluation):
                ReviewDialog(self._window, session, checklist(evaluation), choose_file)
            else:
                choose_file()

        session.jobs.start("review", lambda progress: evaluate(study, progress, evaluator), checked)

    def export(self, path: Path) -> None:
        commit_typing()
        session = self._session
        study, evaluator = session.study, session.evaluator

        def work(progress: Progress) -> None:
            export_report(evaluate(study, progress, evaluator), path, self._studio.painter(progress), progress)

        def written(_: None) -> None:
            session.informed.emit(f"Report written to {path}")
            if session.evaluation and session.evaluation.waiting:
                session.compute()  # The report has done the long work.

        session.write(path, work, written)

    def offer_recovery(self) -> None:
        if not (orphans := self.recovery.orphans()):
            return
        orphan = orphans[0]

        def recover() -> None:
            path, known = self.recovery.file_of(orphan)
            self._open(orphan, path, lambda: known, lambda: self.recovery.adopt(orphan))

        def discard() -> None:
            self.recovery.remove(orphan)
            self.offer_recovery()

        when = dt.datetime.fromtimestamp(orphan.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        self._offer.say(
            f"KeelRisk did not close properly. Unsaved work from {when} was kept.",
            {
                "Recover": recover,
                "Discard": discard,
                "Later": self._offer.hide,
            },
        )
