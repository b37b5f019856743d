"""Keeps a copy of unsaved work, so that it outlives a crash or a kill."""

from __future__ import annotations

import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from app.study.storage import SUFFIX, save_study
from widgets import home
from widgets.session import Session

_DELAY_MS = 1000


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, however old it is.
    return lock


class Recovery(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._folder = home.folder() / "recovery"
        with suppress(OSError):  # The first copy that fails will say so.
            self._folder.mkdir(parents=True, exist_ok=True)
        self._copy = self._folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock(self._copy)
        self._lock.tryLock(0)
        self._adopted: list[Path] = []
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write)
        session.file_changed.connect(self._schedule)

    def orphans(self) -> list[Path]:
        """The copies that no running KeelRisk owns, the newest first."""
        found = []
        for copy in self._folder.glob(f"[!.]*{SUFFIX}"):
            lock = _lock(copy)
            if copy != self._copy and copy not in self._adopted and lock.tryLock(0):
                lock.unlock()
                found.append(copy)
        return sorted(found, key=lambda copy: -copy.stat().st_mtime)

    def adopt(self, orphan: Path) -> None:
        """Its study is now the open one. It is deleted once this session has a copy of its own."""
        self._adopted.append(orphan)

    def _schedule(self) -> None:
        # Not restarted by further edits, or steady typing would put the copy off for ever.
        if not self._timer.isActive():
            self._timer.start()

    def _write(self) -> None:
        if self._session.jobs.is_running("recovery"):
            self._timer.start()
        elif self._session.modified:
            study, copy = self._session.study, self._copy
            self._session.jobs.start(
                "recovery", lambda progress: save_study(study, copy, progress), self._written, self._failed, quiet=True
            )
        else:
            self._remove(self._copy)

    def _written(self, _: None) -> None:
        self._remove(*self._adopted)
        self._adopted.clear()

    def _failed(self, message: str) -> None:
        if not self._warned:
            self._warned = True
            self._session.complained.emit(f"Unsaved work would not survive a crash, so save often. {message}")

    @staticmethod
    def _remove(*copies: Path) -> None:
        for copy in copies:
            with suppress(OSError):
                copy.unlink(missing_ok=True)

    def close(self) -> None:
        """After the jobs have ended, and the user has saved or discarded."""
        self._timer.stop()
        self._remove(self._copy, *self._adopted)
        self._lock.unlock()
