"""Spreads work over the cores. Each task has a seed of its own, so no result depends on how many there are."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from app.progress import Progress

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_WORTH_PROCESSES = 3.0  # Seconds of work; each process takes about one to start.
_MAY_SPAWN = ContextVar("may_spawn", default=True)


@contextmanager
def without_processes() -> Iterator[None]:
    """For a user's script: each new process would run the whole script again, unless it has a main guard."""
    token = _MAY_SPAWN.set(False)
    try:
        yield
    finally:
        _MAY_SPAWN.reset(token)


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 32)


def in_threads(work: Callable[[Task], Answer], tasks: Sequence[Task], text: str, progress: Progress) -> list[Answer]:
    """For work on large arrays, during which NumPy lets other threads run."""
    if len(tasks) < 2:
        return [work(task) for task in tasks]
    return _gather(ThreadPoolExecutor(cores(), "job-pool"), work, tasks, text, progress)


def in_processes(work: Callable[[Task], Answer], tasks: Sequence[Task], text: str, progress: Progress) -> list[Answer]:
    """For work on small arrays, which holds the interpreter."""
    answers: list[Answer] = []
    start = time.monotonic()
    for task in tasks:
        left = (time.monotonic() - start) / max(len(answers), 1) * (len(tasks) - len(answers))
        if _MAY_SPAWN.get() and cores() > 1 and len(answers) > 1 and left > _WORTH_PROCESSES:
            # Forking a process that has threads, as the window's does, can deadlock.
            pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"))
            return answers + _gather(pool, work, tasks[len(answers) :], text, progress)
        progress(text, len(answers) / len(tasks))
        answers.append(work(task))
    return answers


def _gather(
    pool: Executor, work: Callable[[Task], Answer], tasks: Sequence[Task], text: str, progress: Progress
) -> list[Answer]:
    try:
        futures = [pool.submit(work, task) for task in tasks]
        for index, future in enumerate(futures):
            progress(text, index / len(tasks))
            while wait([future], timeout=0.05).not_done:
                progress(text, index / len(tasks))
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)
