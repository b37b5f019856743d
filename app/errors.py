"""The errors that a user can act on. Anything else that is raised is a fault of ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """Where in an item a value sits, so that a click on a problem can go there."""

    field: str = ""
    row: int | None = None
    column: str = ""


class InputError(ValueError):
    """Bad input. The message names the place and the remedy."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place or Place()


class MissingItemError(InputError):
    """An item links to one that is not in the study."""


class CancelledError(Exception):
    """The user cancelled a job, or a newer one replaced it."""
