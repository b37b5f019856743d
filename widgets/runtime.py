"""Settings of the interpreter and the allocator that a window with worker threads needs."""

import ctypes
import gc
import sys
import threading
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from widgets.jobs import THREAD_PREFIX

# Each call from Qt into Python waits this long for a busy worker, and one repaint makes hundreds.
SWITCH_INTERVAL = 0.00005
_M_ARENA_MAX = -8  # From glibc's malloc.h.
_CALM_TURNS = 6
_FEW_OBJECTS, _MANY_OBJECTS = 2000, 1_000_000  # New since the last collection. With many, it cannot wait.


def prepare_for_threads(parent: QObject) -> None:
    """Before the first job starts."""
    sys.setswitchinterval(SWITCH_INTERVAL)
    _share_one_heap()
    _collect_in_this_thread(parent)


def _share_one_heap() -> None:
    """glibc gives threads heaps of their own, each of which stays as large as the largest job that ever used it."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # Another C library.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _collect_in_this_thread(parent: QObject) -> None:
    """The garbage collector may otherwise run in a worker, and destroy a Qt object there.

    It holds up every thread while it looks through a large table, so it waits for a lull in the jobs.
    """
    gc.disable()
    calm = before = 0

    def collect() -> None:
        nonlocal calm, before
        young, middle, old = gc.get_count()
        # New objects betray an edit whose job began and ended between two turns.
        busy = young > before + 100 or any(thread.name.startswith(THREAD_PREFIX) for thread in threading.enumerate())
        calm, before = 0 if busy else calm + 1, young
        if young > (_FEW_OBJECTS if calm >= _CALM_TURNS else _MANY_OBJECTS):
            gc.collect(2 if old > 2 else 1 if middle > 5 else 0)

    timer = QTimer(parent, interval=500)
    timer.timeout.connect(collect)
    timer.start()
