"""Saved values that explain themselves, so that a form and the report can both be made from them."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from app.errors import InputError, Place


def new_id() -> str:
    return os.urandom(6).hex()


def derived_id(*parts: object) -> str:
    """The same parts always give the same id, and so the same draws."""
    return hashlib.blake2b(repr(parts).encode(errors="replace"), digest_size=6).hexdigest()


class Frozen(BaseModel):
    """An immutable part of a study. Unknown keys are refused, since dropping them would lose data in silence."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def changed(self, **values: Any) -> Self:
        """A validated copy with other values."""
        try:
            return self.model_validate({**self.__dict__, **values})
        except ValidationError as error:
            first = error.errors()[0]
            name = str(first["loc"][0]) if first["loc"] else ""
            known = type(self).model_fields.get(name)
            reason = first["msg"].removeprefix("Value error, ").replace("Input should", "it must")
            raise InputError(f"{known.title or name}: {reason}." if known else f"{reason}.", Place(name)) from error

    def get(self, path: str) -> Any:
        """The value at a dotted path such as `people.crew`."""
        head, _, rest = path.partition(".")
        return getattr(self, head).get(rest) if rest else getattr(self, head)

    def put(self, path: str, value: Any) -> Self:
        head, _, rest = path.partition(".")
        return self.changed(**{head: getattr(self, head).put(rest, value) if rest else value})

    def explain(self, path: str) -> Setting:
        head, _, rest = path.partition(".")
        if rest:
            return getattr(self, head).explain(rest)
        return next(entry for entry in type(self).model_fields[head].metadata if isinstance(entry, Setting))


Editor = Literal["number", "whole", "year", "value", "text", "paragraph", "switch", "choice", "item"]


@dataclass(frozen=True)
class Setting:
    """What a form and the report say of a field."""

    label: str
    explanation: str
    unit: str = ""
    editor: Editor = "number"
    choices: Mapping[str, str] = field(default_factory=dict, hash=False)
    suggestions: tuple[str, ...] = ()
    blank: str = ""  # What an empty field means.
    kinds: tuple[str, ...] = ()  # For a reference: the kinds of item it may name. "*", or none, is any curve.
    reported: bool = True  # Not where it changes only how a result is drawn.
    money: bool = False  # Its unit says only how often it is paid.
    measure: str = ""  # What a typed unit is converted to, if `unit` does not say. See `app.study.setting_units`.
    uncertain: bool = False  # For a number: whether its model carries the uncertainty of a formula into its band.

    @property
    def is_number(self) -> bool:
        """Such a field holds a number, and its item may hold a formula for it. A “value” field holds the text."""
        return self.editor in ("number", "whole", "year")


def setting(default: Any, label: str, explanation: str, unit: str = "", **options: Any) -> Any:
    """A field with its `Setting`. Bounds (`gt`, `ge`, `lt`, `le`, `min_length`) go to the validator."""
    bounds = {key: options.pop(key) for key in ("gt", "ge", "lt", "le", "min_length") if key in options}
    if "choices" in options:
        options["editor"] = "choice"
    elif isinstance(default, bool | str):
        options.setdefault("editor", "switch" if isinstance(default, bool) else "text")
    info = Field(default, title=label, **bounds)
    info.metadata.append(Setting(label, explanation, unit, **options))
    return info
