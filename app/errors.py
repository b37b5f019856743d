"""The errors that a user can act on. Anything else that is raised is a fault of ours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Place:
    """Where in an item a value sits, so that a click on a finding can go there."""

    field: str = ""
    row: int | None = None
    column: str = ""


class Answer(NamedTuple):
    """An edit that settles a question, for a front end to offer. `app.study.answers` makes it.

    It replaces the `old` text of a value or of a parameter's unit by the `new` one. For a setting, `old` is its path.
    For a column, they are its heading and its unit, and for a parameter that the user has yet to give, its name and its
    unit. For a branch that is to be joined with its namesakes, or kept separate, `old` is its label.
    """

    label: str
    changes: Literal["value", "unit", "setting", "column", "parameter", "join", "separate"]
    old: str
    new: str


class InputError(ValueError):
    """Bad input. The message names the place and the remedy, in words that suit every front end.

    `setting` is the name of the setting that mends it. The command line adds its flag for that, and a script its
    argument. An error that is raised `from` another keeps that one's setting.
    """

    def __init__(self, message: str, place: Place | None = None, setting: str = "") -> None:
        super().__init__(message)
        self.place, self._setting = place or Place(), setting

    @property
    def chain(self) -> Iterator[InputError]:
        """This error, and those that it was raised from."""
        error: BaseException | None = self
        while isinstance(error, InputError):
            yield error
            error = error.__cause__

    @property
    def setting(self) -> str:
        return next((error._setting for error in self.chain if error._setting), "")


class QuestionError(InputError):
    """The input has two likely readings, and there is no result until the user picks one."""

    def __init__(
        self, message: str, place: Place | None = None, setting: str = "", answers: Sequence[Answer] = ()
    ) -> None:
        super().__init__(message, place, setting)
        self.answers = answers


class EmptyItemError(InputError):
    """Nothing has been put into a new item yet. The message says what to do first, and is not shown as an error."""


class MissingItemError(InputError):
    """An item links to one that is not in the study."""


class UpstreamError(InputError):
    """What is wrong lies in another item, whose id is `origin`, or among the parameters if that is blank."""

    def __init__(self, message: str, origin: str = "") -> None:
        super().__init__(message)
        self.origin = origin


class WaitingError(UpstreamError, EmptyItemError):
    """The other item has no result only because something is not filled in yet."""


class CancelledError(Exception):
    """The user cancelled a job, or a newer one replaced it."""
