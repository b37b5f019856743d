"""How errors and warnings reach a script."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from types import FrameType

from app.errors import InputError
from app.importing.records import CASUALTIES, FLEET
from app.importing.trees import TREE
from app.text import listed, quoted


class KeelRiskError(ValueError):
    """Bad input, or a number that the study cannot give. The message names the place and the remedy."""


class KeelRiskWarning(UserWarning):
    """An open caveat: the numbers are right, but something could change a conclusion."""


# By the name of a setting, the argument of a `with_` method that gives it.
_ARGUMENTS = {
    **{role.setting or "columns": "columns" for role in (*CASUALTIES.roles, *TREE.roles)},
    **{role.setting: "fleet_columns" for role in FLEET.roles if role.setting},
    **{name: name for name in ("fleet", "years", "largest", "merge", "unit", "exposure_unit", "discount_percent")},
    **{name: name for name in ("approximate", "fill_down", "take_in", "decimal", "date_order", "column_unit")},
    "exposure": "fleet or exposure",
}


def with_argument(text: str, setting: str) -> str:
    """`setting` may name several, with spaces between them."""
    arguments = dict.fromkeys(_ARGUMENTS[name] for name in setting.split() if name in _ARGUMENTS)
    return f"{text} See the argument {listed(arguments)}." if arguments else text


@contextmanager
def public_errors(subject: str = "") -> Iterator[None]:
    """`subject` is put before a message that does not name it."""
    if not isinstance(subject, str):
        raise KeelRiskError(f"A name must be text, and {subject!r} is not. Put it in quotes.")
    try:
        yield
    except InputError as error:
        message = with_argument(str(error), error.setting)
        raise KeelRiskError(message if subject in message else f"“{subject}”: {message}") from None


def warn(messages: Iterable[str]) -> None:
    """The warnings point at the user's own line, however deep inside the interface they arise."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(message, KeelRiskWarning, stacklevel=level)


def unknown(noun: str, name: object, known: Iterable[str]) -> KeelRiskError:
    near = get_close_matches(str(name), list(known), 20, 0)
    remedy = f"Choose from {quoted(near, 20)}." if near else "There is none yet."
    return KeelRiskError(f"There is no {noun} “{name}”. {remedy}")
