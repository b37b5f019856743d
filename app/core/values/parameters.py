"""A named value that belongs to the whole study."""

from __future__ import annotations

from typing import Any, Self

from pydantic import Field, field_validator

from app.core.fields import Frozen, new_id
from app.text import name_key

COLUMNS = {"name": "Name", "value": "Value", "unit": "Unit", "source": "Source"}
FIELD = "parameters"  # In the places of their problems.


class Parameter(Frozen):
    """Cells refer to it by its name. Its draws follow its id, so that renaming it changes no number."""

    id: str = Field(default_factory=new_id, min_length=1)
    name: str = Field(title="Name")
    value: str = ""  # As typed: in the notation of values, or a formula.
    unit: str = ""
    source: str = ""
    # It comes from a study of format 1 or 2, where units were not checked. A question on it is then only a caveat.
    unchecked: bool = False

    def changed(self, **values: Any) -> Self:
        is_edited = values.get("unit", self.unit) != self.unit
        return super().changed(**values | ({"unchecked": False} if is_edited else {}))

    @field_validator("name")
    @classmethod
    def _is_a_name(cls, name: str) -> str:
        if not name_key(name):
            raise ValueError("a parameter needs a name")
        return " ".join(name.split())

    @property
    def key(self) -> str:
        return name_key(self.name)
