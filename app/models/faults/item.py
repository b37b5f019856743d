"""A fault tree's saved fields."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from app.core.fields import setting
from app.core.items.item import Entry, Item, Rewrite, rewritten_grid
from app.core.items.outline import Row, check_outline, rewritten_rows
from app.core.tables.table import Origin
from app.text import name_key

# An event's fields, with their headings in the editor.
COLUMNS = {
    "label": "Event",
    "type": "Type",
    "value": "Value",
    "group": "Common cause",
    "conditions": "Conditions",
    "about": "Description",
}
GROUP_HEADINGS = ("Group", "Beta or factors")
# Each model, with its name in Open-PSA.
GROUP_MODELS = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}
TYPES = {
    "or": "OR gate",
    "and": "AND gate",
    "2 of n": "k-of-n gate",
    "not": "NOT gate",
    "xor": "XOR gate",
    "nand": "NAND gate: not all",
    "nor": "NOR gate: none",
    "iff": "IFF gate: both or neither",
    "imply": "IMPLY gate: the second, or not the first",
    "1 to 2 of n": "Cardinality gate: from k to m of n",
    "": "Basic event: a probability",
    "rate": "Basic event: failures an hour",
    "human": "Human error: a nominal probability",
    "frequency": "Basic event: a frequency",
    "house": "House event: a switch, 0 or 1",
}


BASIC_TYPES = ("", "probability", "rate", "human", "frequency", "house")


class Event(Row):
    """All as typed. Rows with one label are one event: one of them defines it, and the others may hold only the label.

    A top event is a gate that no other row refers to.
    """

    label: str = ""
    type: str = ""
    value: str = ""  # In the notation of values.
    group: str = ""  # The name of its common-cause group.
    conditions: str = ""  # For a human error, effects and shares such as "11 at 0.4; 3 at 0.2".
    about: str = ""


def first_spellings(rows: Sequence[Event]) -> list[str]:
    """Each row's label, as it is first written in the tree."""
    first: dict[str, str] = {}
    return [first.setdefault(name_key(row.label), row.label.strip()) for row in rows]


def least_inputs(event_type: str) -> int | None:
    """The k of a type such as "2 of n" or "2 of 3"."""
    match = re.fullmatch(r"([0-9]{1,4})\s*(?:of|oo)\s*(?:n|[0-9]+)", event_type.strip().lower())
    return int(match[1]) if match else None


def range_of_inputs(event_type: str) -> tuple[int, int] | None:
    """The k and m of a type such as "1 to 2 of n"."""
    match = re.fullmatch(r"([0-9]{1,4})\s*to\s*([0-9]{1,4})\s*of\s*(?:n|[0-9]+)", event_type.strip().lower())
    return (int(match[1]), int(match[2])) if match else None


def _group_parts(text: str) -> tuple[str, list[str]]:
    """The model's name with its colon, if it is there, and the factors. A ; in brackets or quotes divides nothing."""
    head = match[0] if (match := re.match(r"[\w\s-]*:", text)) else ""
    parts, level, is_quoted = [""], 0, False
    for sign in text[len(head) :]:
        is_quoted ^= sign == "'"
        level += 0 if is_quoted else (sign in "([") - (sign in ")]")
        if sign == ";" and not level and not is_quoted:
            parts.append("")
        else:
            parts[-1] += sign
    return head, parts


def group_factors(text: str) -> tuple[str, list[str]]:
    """The model and the factors of a text such as "MGL: 0.1; 0.3". A value alone is a beta factor."""
    head, parts = _group_parts(text)
    return head[:-1].strip().lower().removesuffix("factor").strip(" -") or "beta", parts


class FaultTreeItem(Item):
    title = "Fault tree"
    drawn = False

    kind: Literal["faulttree"] = "faulttree"
    rows: tuple[Event, ...] = ()
    groups: tuple[tuple[str, str], ...] = ()  # Common-cause groups, with their factors as typed.
    # By the key of a label or of a group's name. Events and groups with one id are one, in whichever tree they stand.
    event_ids: Mapping[str, str] = Field(default_factory=dict)
    group_ids: Mapping[str, str] = Field(default_factory=dict)
    separated: tuple[str, ...] = ()  # The ids that the user has told apart from others with the same label.
    origin: str = ""  # The imported file and its hash; then the notes from reading it, one a line.
    imported: Origin | None = None
    mission_time: float = setting(
        8760.0,
        "Mission time",
        "The time over which a failure rate gives a probability. The default is a year, as in Open-PSA tools.",
        "hours",
        gt=0,
        le=1e9,
    )
    top: str = setting(
        "",
        "Top event to link",
        "If there are several top events, this is the one that event trees use.",
        blank="the first",
    )
    demands: str = setting(
        "",
        "Demands",
        "How often the system is needed. Demands × top probability = initiating frequency. May be uncertain.",
        "per ship-year",
        editor="value",
        blank="none",
    )
    alpha: float = setting(
        0.1, "Level alpha", "The interval's confidence is 1 - alpha, so 0.1 gives a 90% interval.", ge=0, le=1
    )
    samples: int = setting(
        1000,
        "Draws",
        "Monte Carlo samples of the random (aleatory) inputs. 0 uses their means.",
        editor="whole",
        ge=0,
        le=10_000_000,
    )

    @model_validator(mode="after")
    def _is_an_outline(self) -> Self:
        check_outline(self.rows)
        return self

    def rewritten(self, rewrite: Rewrite) -> Self:
        def in_parts(entry: Entry) -> str:
            if entry.place.column != COLUMNS["conditions"]:
                return rewrite(entry)
            parts = re.split(r"(?i)(;| at )", entry.text)
            return "".join(part if i % 2 else rewrite(entry._replace(text=part)) for i, part in enumerate(parts))

        def factors(entry: Entry) -> str:
            if entry.place.column != GROUP_HEADINGS[1]:
                return entry.text
            head, parts = _group_parts(entry.text)
            return head + ";".join(rewrite(entry._replace(text=part)) for part in parts)

        headings = {field: COLUMNS[field] for field in ("value", "conditions")}
        rows = rewritten_rows(self.rows, headings, lambda index: self.rows[index].label, in_parts)
        groups = rewritten_grid(self.groups, "groups", GROUP_HEADINGS, factors, one_number=False)
        return super().rewritten(rewrite).with_fields({"rows": rows, "groups": groups})

    def settings(self) -> tuple[str, ...]:
        return "mission_time", "demands", "top", "alpha", "samples"
