"""Notices when the study's file is open in another window, or changes on disk."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from app.files import digest
from widgets.session import Session

_EVERY_MS = 3000
_GONE = "gone"


class FileWatch(QObject):
    """It looks in a worker and by the clock, since a network share can be slow, and often tells of no change."""

    changed = Signal()
    gone = Signal()
    open_elsewhere = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._path: Path | None = None
        self._lock: QLockFile | None = None
        self._stamp: tuple[int, int] | None = None
        self._told = ""  # The digest of the change that the user knows of.
        self._timer = QTimer(self, interval=_EVERY_MS)
        self._timer.timeout.connect(self.look)
        session.file_changed.connect(self._follow)

    def _follow(self) -> None:
        if (path := self._session.path) == self._path:
            return
        self.close()
        self._path, self._stamp, self._told = path, None, ""
        if not path:
            return
        real = path.resolve()
        self._lock = QLockFile(str(real.with_name(f".{real.name}.lock")))
        self._lock.setStaleLockTime(0)  # Stale only when its process is gone, however old it is.
        if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            self.open_elsewhere.emit()
        self._timer.start()

    def look(self) -> None:
        session, path, stamp = self._session, self._path, self._stamp
        if not path or session.jobs.writing or session.jobs.is_running("watch"):
            return
        known = session.digest

        def read(_: object) -> tuple[tuple[int, int] | None, str]:
            try:
                status = path.stat()
            except OSError:
                return None, ""
            now = status.st_mtime_ns, status.st_size
            return now, digest(path) if now != stamp else ""

        def compare(outcome: tuple[tuple[int, int] | None, str]) -> None:
            if path != self._path or known != session.digest or session.jobs.writing:
                return
            self._stamp, content = outcome
            if self._stamp is None and self._told != _GONE:
                self._told = _GONE
                self.gone.emit()
            if content == known:
                self._told = ""
            elif content not in ("", self._told):
                self._told = content
                self.changed.emit()

        session.jobs.start("watch", read, compare, quiet=True)

    def close(self) -> None:
        self._timer.stop()
        if self._lock:
            self._lock.unlock()
        self._lock = None
