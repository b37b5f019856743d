"""What every item of a study has."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import ClassVar, NamedTuple, Self, TypeVar

from pydantic import Field

from app.core.fields import Frozen, Setting, new_id, setting
from app.core.items.people import People
from app.core.items.ship import Ship
from app.core.tables.table import DataTable, Origin, ReadingNote, Source
from app.core.units.conversion import bridges_for
from app.core.units.headings import parts_of
from app.errors import Place
from app.text import exact


class Entry(NamedTuple):
    """A place where a value is typed, and so where a parameter can be named."""

    place: Place
    label: str
    text: str
    unit: str = ""
    one_number: bool = False  # Its model wants a number there, and the evaluator works it out beforehand.


Rewrite = Callable[[Entry], str]


class Refusal(Frozen):
    """Text that its field could not take. It stays until it is corrected; meanwhile its item has no result."""

    text: str
    reason: str


class Item(Frozen):
    title: ClassVar[str]  # The kind, in the user's words.

    drawn: ClassVar[bool] = True  # Whether it has a place on the F-N diagram, and so a tick.
    is_measure: ClassVar[bool] = False  # Whether its curve is the risk with it, and not a risk of its own.
    reads_ship: ClassVar[bool] = False  # Whether `with_ship_defaults` takes anything.
    grids: ClassVar[Mapping[str, Sequence[str]]] = {}  # Its fields that are rows of typed numbers, with their headings.

    kind: str
    id: str = Field(default_factory=new_id, min_length=1)
    name: str = setting("Item", "Name", "The name that is shown in the legend and the report.", min_length=1)
    visible: bool = True
    note: str = setting("", "Note", "Sources and assumptions, for the report.", editor="paragraph")
    formulas: Mapping[str, str] = Field(default_factory=dict)  # By the path of a number, what it is computed from.
    refused: Mapping[str, Refusal] = Field(default_factory=dict)  # By the path of its field.
    import_notes: tuple[ReadingNote, ...] = ()  # From reading a file that it does not keep as a table.

    @property
    def parent_id(self) -> str:
        """The item that this one is listed under and deleted with, if any."""
        return ""

    def settings(self) -> tuple[str, ...]:
        """The paths of the fields that have an effect as the item now stands."""
        return ()

    def reported_settings(self) -> tuple[str, ...]:
        return tuple(path for path in self.settings() if self.explain(path).reported)

    def editable_settings(self) -> tuple[str, ...]:
        return self.settings()

    def choices(self, path: str, items: Mapping[str, Item]) -> dict[str, str] | None:
        """For a setting that can name only some of the study's `items`: what to offer, by their ids."""
        return None

    def scaled_setting(self, path: str) -> str:
        """The setting that takes a factor which was meant for `path`."""
        return path

    def typed(self, path: str) -> str:
        """A number's or a value's text, as its field shows it."""
        value = self.formulas.get(path, self.get(path))
        return "" if value is None else value if isinstance(value, str) else exact(value)

    def with_formula(self, path: str, text: str) -> Self:
        """A copy in which a formula gives the number at `path`. An empty `text` removes the formula."""
        others = {other: formula for other, formula in self.formulas.items() if other != path}
        return self.changed(formulas=others | ({path: text} if text else {}))

    def with_refusal(self, path: str, refusal: Refusal | None) -> Self:
        others = {other: known for other, known in self.refused.items() if other != path}
        return self.with_fields({"refused": others | ({path: refusal} if refusal else {})})

    def rewritten(self, rewrite: Rewrite) -> Self:
        """A copy with each entry's text rewritten. A kind that keeps values in fields of its own adds those."""
        changes: dict[str, object] = {
            "formulas": {path: rewrite(self._entry(path, text)) for path, text in self.formulas.items()}
        }
        for name in _value_fields(type(self)):
            changes[name] = getattr(self, name) and rewrite(self._entry(name, getattr(self, name)))
        for name, headings in self.grids.items():
            changes[name] = rewritten_grid(getattr(self, name), name, headings, rewrite, True, self.grid_units(name))
        for name, table in self.data_tables().items():
            changes[name] = _rewritten_table(table, name, rewrite)
        return self.with_fields(changes)

    @property
    def has_grids(self) -> bool:
        """Whether any entry besides its settings may want one number."""
        return bool(self.grids or self.data_tables())

    def with_fields(self, values: Mapping[str, object]) -> Self:
        """A copy with these fields, or the same object if none differs, so that its result can be kept."""
        differing = {
            name: new for name, new in values.items() if new is not (old := getattr(self, name)) and new != old
        }
        return self.model_copy(update=differing) if differing else self

    def entries(self) -> list[Entry]:
        entries: list[Entry] = []

        def note(entry: Entry) -> str:
            entries.append(entry)
            return entry.text

        self.rewritten(note)
        # Through its unit, a column can depend on a density or on a rate of exchange.
        for field, table in self.data_tables().items():
            for header in (header for role in self.column_units(field) for header in table.role(role)):
                units = filter(bridges_for, parts_of(header, table.units))
                entries += [Entry(Place(field, None, header), header, f"1 ({unit})") for unit in units]
        return entries

    def column_units(self, field: str) -> Mapping[str, str]:
        """By role, the units in which it wants the columns of one of its tables."""
        return {}

    def _entry(self, path: str, text: str) -> Entry:
        about = self.explain(path)
        return Entry(Place(path), about.label, text, about.unit)

    def grid_units(self, field: str) -> Sequence[str]:
        """Those of the columns of one of its `grids`, as far as they have any."""
        return ()

    def with_ship_defaults(self, ship: Ship) -> Self:
        """A copy that has the ship's figures wherever the item gives none of its own."""
        return self

    def essence(self) -> Item:
        """A copy without its tick and its note, which change no number. Results are kept under this."""
        return self.with_fields({"visible": True, "note": ""})

    def sources(self) -> list[Source]:
        """The files that it was imported from."""
        tables = (value for value in self.__dict__.values() if isinstance(value, DataTable | Origin))
        return [source for table in tables for source in table.source.every]

    def data_tables(self) -> dict[str, DataTable]:
        """The imported tables that it holds, by field."""
        return {name: value for name, value in self.__dict__.items() if isinstance(value, DataTable)}


ItemType = TypeVar("ItemType", bound=Item)


@cache
def _value_fields(kind: type[Item]) -> list[str]:
    return [
        name
        for name, field in kind.model_fields.items()
        if any(isinstance(about, Setting) and about.editor == "value" for about in field.metadata)
    ]


def rewritten_grid(
    rows: Sequence[Sequence[str]],
    field: str,
    headings: Sequence[str],
    rewrite: Rewrite,
    one_number: bool,
    units: Sequence[str] = (),
) -> tuple[tuple[str, ...], ...]:
    return tuple(
        tuple(
            text and rewrite(Entry(Place(field, row, heading), f"{heading}, row {row + 1}", text, unit, one_number))
            for heading, text, unit in zip(headings, texts, units or [""] * len(texts), strict=True)
        )
        for row, texts in enumerate(rows)
    )


def _rewritten_table(table: DataTable, field: str, rewrite: Rewrite) -> DataTable:
    """A cell of an imported table is a formula if the user has typed one there, beginning with =."""
    corrections = []
    for correction in table.corrections:
        if isinstance(correction.value, str) and correction.value.startswith("="):
            label = f"{correction.column}, row {table.row_label(correction.row)}"
            text = rewrite(Entry(Place(field, correction.row, correction.column), label, correction.value, "", True))
            corrections.append(correction.changed(value=text if text.startswith("=") else float(text)))
        else:
            corrections.append(correction)
    return table if tuple(corrections) == table.corrections else table.changed(corrections=tuple(corrections))


class CurveItem(Item):
    """An item that yields an exceedance curve."""

    reads_ship = True

    people: People = Field(default_factory=People)
    aversion: float = setting(
        1.0,
        "Risk aversion k",
        "Adds k standard deviations (sigma) to the potential loss of life (PLL). 0 means no risk aversion.",
        "sigmas",
        ge=0,
        le=1e6,
    )
    years_left: float | None = setting(
        None,
        "Years of life left",
        "The average years that a person on board has left to live. It gives the loss of life expectancy.",
        "years",
        gt=0,
        le=120,
        blank="not given",
    )

    def reported_settings(self) -> tuple[str, ...]:
        measures = (path for path in self.measure_settings() if path != "years_left" or self.years_left)
        return *super().reported_settings(), *measures

    def editable_settings(self) -> tuple[str, ...]:
        return *super().editable_settings(), *self.measure_settings()

    def measure_settings(self) -> tuple[str, ...]:
        return "aversion", *self.people.paths(), "years_left"

    def with_ship_defaults(self, ship: Ship) -> Self:
        return self.with_fields({"people": self.people.over(ship.people)})


class UncertainItem(CurveItem):
    """A curve whose inputs may be random or judged."""

    alpha: float = setting(
        0.1,
        "Level alpha",
        "The band's confidence is 1 - alpha, so 0.1 gives a 90% band. Sun et al. (2018) use 0.1.",
        ge=0,
        le=1,
    )
    samples: int = setting(
        1000,
        "Draws",
        "Monte Carlo samples of the random (aleatory) inputs; 0 uses their means. Sun et al. (2018) take 1,000.",
        editor="whole",
        ge=0,
        le=10_000_000,
    )
