"""The open study: the one route for every edit, and the evaluation that follows it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from app.core.items.item import Item, ItemType
from app.core.results.result import Result, T
from app.core.values.parameters import Parameter
from app.errors import InputError, Place
from app.progress import Progress
from app.study.evaluate_formulas import without_mended_refusals
from app.study.evaluation import Evaluation, evaluate
from app.study.evaluator import Evaluator
from app.study.guard import check_target
from app.study.study import Study
from widgets.common.typing import being_typed, commit_typing
from widgets.jobs import WRITING, JobRunner

_GRACE_MS = 150  # Results that come back within this time replace the old ones without a blank between.


class _Edit(QUndoCommand):
    def __init__(self, session: Session, text: str, after: Study, selected: str) -> None:
        super().__init__(text)
        self._session = session
        self._before, self._after = (session.study, session.selected_id), (after, selected)

    def redo(self) -> None:
        self._session.restore(*self._after)

    def undo(self) -> None:
        self._session.restore(*self._before)


class Session(QObject):
    study_changed = Signal()
    selection_changed = Signal()
    results_changed = Signal()  # `evaluation` is new, or has been None for long enough to show that.
    file_changed = Signal()
    place_requested = Signal(object)
    complained = Signal(str)
    informed = Signal(str)  # In passing.
    told = Signal(str)  # To be read and closed.
    import_asked = Signal(str)  # With the key of a layout.
    edited = Signal(object, object)  # The study before and after an edit of the user's; not for an undo.
    asked = Signal(str, object)  # A question on the last edit, with what each answer does. The next edit ends it.
    parameter_requested = Signal(object)  # With a place in the Parameters table.

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = JobRunner(self)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(2000)
        self.study = self.saved = Study.model_construct()  # Validating it would build every kind's schema at start-up.
        self.path: Path | None = None
        self.digest = ""  # Of its file, as last read or written here.
        self.selected_id = ""
        self.generation = 0  # Counts the studies opened, so that a late job can tell that its own is gone.
        self.evaluator = Evaluator()
        self._evaluation: Evaluation | None = None
        self._preview: Study | None = None
        self._trial: list[Study] | None = None
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self.results_changed)
        self.jobs.failed.connect(self.complained)
        self.jobs.cancelled.connect(self.results_changed)

    @property
    def evaluation(self) -> Evaluation | None:
        """Only ever that of the study as it stands, or of the value being typed."""
        current = self._evaluation and self._evaluation.study is (self._preview or self.study)
        return self._evaluation if current else None

    @property
    def selected(self) -> Item | None:
        return self.study.find(self.selected_id)

    @property
    def modified(self) -> bool:
        return self.study is not self.saved

    @property
    def waiting_text(self) -> str:
        """What to show in place of results."""
        return "Computing…" if self.jobs.is_running("evaluate") else "Not computed. Press F9 to compute."

    def parameters(self) -> tuple[Parameter, ...]:
        return self.study.parameters

    def nearest(self, kind: type[ItemType]) -> ItemType | None:
        """The selected item if it is of this kind, or else the first that is."""
        return self.selected if isinstance(self.selected, kind) else next(iter(self.study.of_kind(kind)), None)

    def result(self, item_id: str) -> Result | None:
        return self.evaluation.results.get(item_id) if self.evaluation else None

    def load(self, study: Study, path: Path | None, modified: bool = False, digest: str = "") -> None:
        self.generation += 1
        self.undo_stack.clear()
        self.path, self.digest, self.saved = path, digest, Study() if modified else study
        self.evaluator = Evaluator()
        self.restore(study, study.items[0].id if study.items else "")

    def mark_saved(self, study: Study, path: Path, digest: str) -> None:
        self.saved, self.path, self.digest = study, path, digest
        self.file_changed.emit()

    def edit(self, text: str, change: Callable[[Study], Study], select: str | None = None) -> bool:
        """Whether the change was valid. If it is not, the user is told and nothing changes."""
        try:
            after = without_mended_refusals(self.study, change(self.study))
        except InputError as error:
            self.complained.emit(str(error))
            return False
        if self._trial is not None:
            self._trial.append(after)
        elif after != (before := self.study):
            self.undo_stack.push(_Edit(self, text, after, self.selected_id if select is None else select))
            self.edited.emit(before, after)
        return True

    def edit_item(self, text: str, item_id: str, change: Callable[[Any], Item]) -> bool:
        return self.edit(text, lambda study: study.replacing(change(study.item(item_id, Item))))

    def work_then_edit(self, text: str, work: Callable[[Progress], T], change: Callable[[Study, T], Study]) -> None:
        """An edit that has to be worked out first. It is dropped if the study changes meanwhile."""
        study = self.study

        def done(outcome: T) -> None:
            if self.study is study:
                self.edit(text, lambda current: change(current, outcome))
            else:
                self.complained.emit(f"“{text}” was not applied, since the study changed meanwhile. Try again.")

        self.jobs.start("edit", work, done)

    def add(self, *items: Item, text: str = "") -> bool:
        return self.edit(text or f"Add {items[0].title.lower()}", lambda study: study.adding(*items), items[0].id)

    def write(
        self, path: Path, work: Callable[[Progress], T], done: Callable[[T], object], is_study: bool = False
    ) -> None:
        """Every file that the user names is written through here. Only a study may replace the open one."""
        study, open_paths = self.study, [] if is_study or not self.path else [self.path]

        def guarded(progress: Progress) -> T:
            check_target(path, study, open_paths)
            return work(progress)

        self.jobs.start(f"{WRITING}{path}", guarded, done)

    def with_typing(self) -> Study:
        """The study as it will be once the field that is being typed into is left. Nothing changes."""
        if not (field := being_typed()):
            return self.study
        self._trial = [self.study]
        try:
            field.try_typing()
            return self._trial[-1]
        finally:
            self._trial = None

    def preview(self, study: Study | None) -> None:
        """Shows the results of an edit that is still being typed; None ends that."""
        if study is not self._preview:
            self._preview = study
            self.compute()

    def restore(self, study: Study, selected_id: str) -> None:
        before = self.selected_id
        self.study, self._preview = study, None
        self.selected_id = selected_id if study.find(selected_id) else study.items[-1].id if study.items else ""
        self.compute()
        self.study_changed.emit()
        self.file_changed.emit()
        if self.selected_id != before:
            self.selection_changed.emit()

    def select(self, item_id: str, place: Place | None = None) -> None:
        if item_id != self.selected_id:
            commit_typing()
            self.selected_id = item_id
            self.selection_changed.emit()
        if place:
            self.place_requested.emit(place)

    def compute(self, long_work: bool = False) -> None:
        """The point values come first, and the bands follow."""
        self._start(long_work, points_first=not long_work)
        if not self._grace.isActive():
            self._grace.start()

    def _start(self, long_work: bool, points_first: bool) -> None:
        study, evaluator, selected_id = self._preview or self.study, self.evaluator, self.selected_id

        def work(progress: Progress) -> Evaluation:
            evaluation = evaluate(study, progress, evaluator, long_work, points_first)
            # What the window is about to show is made here, so that it need not wait for it.
            _ = evaluation.overview, evaluation.pages.get(selected_id)
            return evaluation

        self.jobs.start("evaluate", work, self._evaluated)

    def _evaluated(self, evaluation: Evaluation) -> None:
        self._grace.stop()
        self._evaluation = evaluation
        if evaluation.provisional:
            self._start(long_work=False, points_first=False)
        self.results_changed.emit()
        if evaluation.faults:
            self.complained.emit(evaluation.faults[0])
