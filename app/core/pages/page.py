"""How a result describes itself. The results panel, the workbook and the command line all render this.

A formula is an Excel formula without its `=`, in which braces stand for cells of the same item:

    {pll}          the value of the fact with that key
    {steps.n}      the whole column `n` of the table `steps`
    {steps.n.3}    one cell of it, counted from 0
    {steps.n.3.5}  its cells from one to another
    {@n}           column `n` in the formula's own row
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from app.core.pages.sketch import Sketch
from app.errors import Place
from app.risk.curve import Floats
from app.text import without_flags

Value = str | float | None  # None and not-a-number are blank; infinity reads "infinite".
Style = Literal["auto", "year", "percent", "money", "changing"]  # The last is for a cell whose value may be changed.
Severity = Literal["error", "warning", "note"]
# A number is a place in the palette; the names are the fixed colours of the three regions and of plain ink.
Colour = int | Literal["intolerable", "alarp", "negligible", "ink"]


@dataclass(frozen=True)
class Problem:
    severity: Severity
    message: str
    place: Place = field(default_factory=Place)
    reason: str = ""  # The message less its naming of the place, for a front end that names places its own way.

    @property
    def for_print(self) -> str:
        return f"{self.severity.capitalize()}: {without_flags(self.message)}"


@dataclass(frozen=True)
class Fact:
    """One labelled value. `check` is a formula that recomputes it, for a reviewer."""

    label: str
    value: Value
    unit: str = ""
    note: str = ""
    key: str = ""
    check: str = ""
    style: Style = "auto"


@dataclass(frozen=True)
class Column:
    """With a `formula` (one for all rows, or one a row, "" for none) the workbook holds that in place of `values`.

    `values` is then what the formula must give. A `check` column stands in the workbook only.
    `fills` is empty, or has for each cell the colour to tint it with, or None. The cell's words must say the same.
    """

    title: str
    values: Sequence[Value] | Floats
    unit: str = ""
    key: str = ""
    style: Style = "auto"
    formula: str | Sequence[str] = ""
    check: bool = False
    fills: Sequence[Colour | None] = ()

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class Table:
    """An `is_input` table repeats what the user gave: the workbook holds it, and the window has its editor."""

    title: str
    columns: Sequence[Column]
    key: str = ""
    note: str = ""
    is_input: bool = False

    @classmethod
    def of_rows(
        cls,
        title: str,
        headings: Sequence[str],
        rows: Sequence[Sequence[Value]],
        key: str = "",
        note: str = "",
        is_input: bool = False,
    ) -> Table:
        columns = [Column(heading, [row[index] for row in rows]) for index, heading in enumerate(headings)]
        return cls(title, columns, key, note, is_input)

    @property
    def length(self) -> int:
        return len(self.columns[0].values) if self.columns else 0


@dataclass(frozen=True)
class Series:
    """Points joined as given (a staircase lists both ends of every tread), marks, or bars.

    Bars stand at x = 0, 1, ... under the chart's categories, from `base` (default 0) to `y`; several series of
    bars stand side by side. `low` and `high` are the ends of error bars. A series with no name has no legend entry.
    """

    name: str
    x: Floats
    y: Floats
    shape: Literal["line", "points", "bars"] = "line"
    colour: Colour = 0
    dash: Literal["solid", "dashed", "dotted", "dash-dot"] = "solid"
    thin: bool = False
    low: Floats | None = None
    high: Floats | None = None
    base: Floats | None = None
    item_id: str = ""
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Area:
    """The tinted area between two lines, each with ascending x. A lower line may touch 0 on a log axis.

    A `region` is a backdrop, named on the diagram itself; any other area is a band with a legend entry.
    """

    name: str
    lower_x: Floats
    lower_y: Floats
    upper_x: Floats
    upper_y: Floats
    colour: Colour = 0
    region: bool = False


@dataclass(frozen=True)
class Chart:
    """Ranges are in data units and give the first view; series may run beyond them.

    With `horizontal`, bars lie flat: the categories run down the side and `y_label` is written below.
    """

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series] = ()
    areas: Sequence[Area] = ()
    log_x: bool = False
    log_y: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    categories: Sequence[str] = ()
    horizontal: bool = False
    key: str = ""


# Gives a PNG picture. Painting needs Qt, so whoever asks for a report says how it is done.
Painter = Callable[[Chart | Sketch], bytes]


@dataclass(frozen=True)
class Page:
    """All there is to say of one item, or of the whole study: one sheet of the workbook."""

    title: str
    subtitle: str = ""
    sentences: Sequence[str] = ()
    settings: Sequence[Fact] = ()
    facts: Sequence[Fact] = ()
    problems: Sequence[Problem] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    sketches: Sequence[Sketch] = ()  # In a report: the drawing of its model, in parts that fit a page.
    notice: Fact | None = None  # In a report: words under each sheet's title, which their `check` keeps up to date.
    step: tuple[int, str] | None = None  # In a report: the number and name of the IMO's step that it belongs to.
