"""Runs oxidd in a thread of its own, since one call into it cannot be cancelled.

The caller only waits, and so can be cancelled at any time. The thread then ends after its present call.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from app.errors import CancelledError
from app.progress import Progress

_FEW = 16  # Variables, with which no call can be long.
_SHALLOW = 500  # Variables. oxidd recurses once for each on the native stack.
_SMALL_STACK, _LARGE_STACK = 2 * 2**20, 64 * 2**20
_PAUSE = 0.05  # Seconds between two chances to cancel.
_stack_lock = threading.Lock()
T = TypeVar("T")


def run_apart(variables: int, work: Callable[[Progress], T], progress: Progress) -> T:
    if variables <= _FEW:
        return work(progress)
    outcome, abandoned = Future[T](), threading.Event()
    latest: list[tuple[str, float | None]] = [("Solving the fault tree", None)]

    def report(text: str, share: float | None) -> None:
        if abandoned.is_set():
            raise CancelledError
        latest[0] = text, share
        progress(text, share)

    def run() -> None:
        try:
            outcome.set_result(work(report))
        except BaseException as error:  # The caller raises it.
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name="fault tree", daemon=True)
    with _stack_lock:
        usual = threading.stack_size(_SMALL_STACK if variables <= _SHALLOW else _LARGE_STACK)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    try:
        thread.join(_PAUSE)
        while thread.is_alive():
            progress(*latest[0])
            thread.join(_PAUSE)
    finally:
        abandoned.set()
    return outcome.result()
