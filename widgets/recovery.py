"""Keeps a copy of unsaved work, so that it outlives a crash or a kill."""

from __future__ import annotations

import json
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from app.files import write_bytes
from app.progress import Progress
from app.study.storage import SUFFIX, save_study
from widgets import home
from widgets.common.typing import being_typed
from widgets.session import Session

_DELAY_MS = 1000
_ABOUT = ".json"  # The ending of the note beside a copy that says which file it belongs to.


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
        self._kept: tuple[object, ...] = (self,) * 5  # What the last copy was made from.
        # By the clock, since typing sends no signal, and steady edits must not put the copy off for ever.
        self._timer = QTimer(self, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write)
        self._timer.start()

    def orphans(self) -> list[Path]:
        """The copies that no running KeelRisk owns, the newest first."""
        orphaned = []
        for copy in self._folder.glob(f"[!.]*{SUFFIX}"):
            lock = _lock(copy)
            if copy != self._copy and copy not in self._adopted and lock.tryLock(0):
                lock.unlock()
                orphaned.append(copy)
        return sorted(orphaned, key=lambda copy: -copy.stat().st_mtime)

    def adopt(self, orphan: Path) -> None:
        """Its study is now the open one. It is deleted once this session has a copy of its own."""
        self._adopted.append(orphan)

    def file_of(self, orphan: Path) -> tuple[Path | None, str]:
        """The study's own file, if it had one, and that file's digest when the study was last read or saved."""
        with suppress(OSError, ValueError, TypeError):
            path, digest = json.loads(orphan.with_suffix(_ABOUT).read_text(encoding="utf-8"))
            return Path(path) if path else None, str(digest)
        return None, ""

    def _write(self) -> None:
        session, copy = self._session, self._copy
        typing = field.typed_text() if (field := being_typed()) else None
        state = (session.study, session.saved, session.path, session.digest, typing)
        if session.jobs.is_running("recovery") or all(
            a is b or (isinstance(a, str) and a == b) for a, b in zip(state, self._kept, strict=True)
        ):
            return
        self._kept, study = state, session.with_typing()
        about = json.dumps([str(session.path.absolute()) if session.path else "", session.digest])

        def work(progress: Progress) -> None:
            write_bytes(copy.with_suffix(_ABOUT), about.encode())
            save_study(study, copy, progress)

        if study is session.saved:
            self.remove(copy)
        else:
            session.jobs.start("recovery", work, self._written, self._failed, quiet=True)

    def _written(self, _: None) -> None:
        self.remove(*self._adopted)
        self._adopted.clear()

    def _failed(self, message: str) -> None:
        if not self._warned:
            self._warned = True
            self._session.complained.emit(f"Unsaved work would not survive a crash, so save often. {message}")

    @staticmethod
    def remove(*copies: Path) -> None:
        for copy in copies:
            with suppress(OSError):
                copy.unlink(missing_ok=True)
                copy.with_suffix(_ABOUT).unlink(missing_ok=True)

    def close(self) -> None:
        """After the jobs have ended, and the user has saved or discarded."""
        self._timer.stop()
        self.remove(self._copy, *self._adopted)
        self._lock.unlock()
