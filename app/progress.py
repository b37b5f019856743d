"""How long work reports its progress and learns that it was cancelled."""

from collections.abc import Callable

# Called with what is being done and the share finished, if known. Raises CancelledError to stop the work.
Progress = Callable[[str, float | None], None]


def silent(text: str, share: float | None) -> None:
    """The progress of work that nobody watches."""
