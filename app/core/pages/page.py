"""The parts of a page. The results panel, the workbook and the command line all render this.

A formula is an Excel formula without its `=`, in which braces stand for cells of the same item:

    {pll}          the value of the fact with that key
    {steps.n}      the whole column `n` of the table `steps`
    {steps.n.3}    one cell of it, counted from 0
    {steps.n.3.5}  its cells from one to another
    {@n}           column `n` in the formula's own row
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from app.core.findings import Finding
from app.core.pages.sketch import Sketch
from app.risk.curve import Floats

Value = str | float | None  # None and not-a-number are blank; infinity reads "infinite".
Style = Literal["auto", "year", "percent", "money", "changing"]  # The last is for a cell whose value may be changed.
# A number is a place in the palette; the names are the fixed colours of the three regions and of plain ink.
Colour = int | Literal["intolerable", "alarp", "negligible", "ink"]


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
class Plot:
    """How an item stands on an F-N diagram. A kind that needs other than this has a function `plot` beside its page."""

    draws_band: bool = True
    extrapolated_above: float | None = None
    overlays: Sequence[Series | Area] = ()  # Drawn with the curve, in its colour.
    drawn_with: str = ""  # The id of a curve that its own page shows beside it.
    shows: Sequence[str] = ()  # For an item with no curve: the ids of those that its page draws together.


@dataclass(frozen=True)
class Page:
    """All there is to say of one item, or of the whole study: one sheet of the workbook.

    A kind's `describe` gives the part that only it knows. The study adds the title, the settings, the verdicts, the
    F-N diagram and the findings.
    """

    title: str = ""
    subtitle: str = ""
    sentences: Sequence[str] = ()
    settings: Sequence[Fact] = ()  # From a kind: its inputs beyond the item's own settings.
    facts: Sequence[Fact] = ()
    findings: Sequence[Finding] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    leads: bool = False  # Its sentences matter more than the verdicts on its curve, and come first.
    key_facts: Sequence[Fact] = ()  # For the banner, where its expected losses are not what matters most.
    data: Mapping[str, Any] = field(default_factory=dict)  # The kind's own keys in the JSON output.
    uncounted: Sequence[tuple[str, str]] = ()  # The rows that it had to leave out, by their labels, with the reasons.
    contributors: Sequence[tuple[str, float]] = ()  # The parts of its expected loss, each with its share.
    behind: Callable[[float], Table] | None = None  # What makes up F(N), for a click on a step.
    sketches: Sequence[Sketch] = ()  # In a report: the drawing of its model, in parts that fit a page.
    notice: Fact | None = None  # In a report: words under each sheet's title, which their `check` keeps up to date.
    step: tuple[int, str] | None = None  # In a report: the number and name of the IMO's step that it belongs to.
