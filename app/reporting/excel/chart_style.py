"""The looks that all native charts share, as the options that XlsxWriter takes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from app.core.pages.page import Colour, Series
from app.core.pages.palette import hex_colour
from app.reporting.excel.cells import clean
from app.reporting.excel.clipping import Span

Options = dict[str, Any]

FEWEST_DOTS = 3  # A chart with fewer, and with nothing else, says less than its numbers do.
_LONGEST_LABEL = 255
_MOST_SERIES = 255  # Excel's limit.
_DASHES = {"solid": "solid", "dashed": "dash", "dotted": "square_dot", "dash-dot": "dash_dot"}
_LOOKS_LIKE_ADDRESS = re.compile(r"!(?=\$?[A-Z]+\$?\d)")


@dataclass(frozen=True)
class NativeChart:
    """A chart as planned. The `overlay` is lines over bars, and `captions` are unseen series that label points."""

    kind: Options
    title: str
    series: Sequence[Options]
    horizontal_axis: Options
    vertical_axis: Options
    overlay: Sequence[Options] = ()
    captions: Sequence[Options] = ()

    @property
    def description(self) -> str:
        """The alternative text, which a screen reader speaks."""
        return clean(f"Chart: {self.title}", _LONGEST_LABEL)

    def built(self, book: Any, prepared: Callable[[Options], Options]) -> Any:
        """Hands the chart to XlsxWriter. Each series is `prepared` on its way there."""
        drawn = book.add_chart(self.kind)
        parts = [*self.series, *self.captions][:_MOST_SERIES]
        for part in parts:
            drawn.add_series(prepared(part))
        if self.overlay:
            lines = book.add_chart({"type": "line"})
            for part in self.overlay:
                lines.add_series(prepared(part))
            drawn.combine(lines)
        cut = f" (the first {_MOST_SERIES} of {len(self.series)} series)" if len(self.series) > _MOST_SERIES else ""
        title = label(self.title + cut)
        drawn.set_title({"name": title, "name_font": {"size": 12, "bold": True}} if title else {"none": True})
        drawn.set_x_axis(self.horizontal_axis)
        drawn.set_y_axis(self.vertical_axis)
        parts += self.overlay
        unlisted = [at for at, part in enumerate(parts) if not part["name"].strip() or "data_labels" in part]
        drawn.set_legend({"position": "bottom" if len(unlisted) < len(parts) else "none", "delete_series": unlisted})
        return drawn


def label(text: str) -> str:
    """XlsxWriter would take a name such as Fire!A1 for the address of a cell, so that gets a space."""
    return clean(_LOOKS_LIKE_ADDRESS.sub("! ", text), _LONGEST_LABEL)


def bars(colour: Colour) -> Options:
    return {"fill": {"color": hex_colour(colour)}, "border": {"none": True}}


def line(series: Series) -> Options:
    if series.shape == "points":
        marker = {"type": "circle", "size": 4 if series.thin else 6, **bars(series.colour)}
        return {"marker": marker, "line": {"none": True}}
    stroke = {
        "color": hex_colour(series.colour),
        "width": 0.75 if series.thin else 2,
        "dash_type": _DASHES[series.dash],
    }
    return {"marker": {"type": "none"}, "line": stroke}


def caption() -> Options:
    labels = {"series_name": True, "position": "above"}
    return {"marker": {"type": "none"}, "line": {"none": True}, "data_labels": labels}


def axis(text: str, grid: bool = True) -> Options:
    return {
        "name": label(text) or None,
        "name_font": {"size": 10, "bold": False},
        "crossing": "min",  # Where the other axis crosses this one.
        "label_position": "low",
        "major_tick_mark": "outside",
        "line": {"color": "#888888", "width": 0.5},
        "major_gridlines": {"visible": grid, "line": {"color": "#E0E0E0", "width": 0.5}},
    }


def scale(span: Span, fixed: bool) -> Options:
    """A linear axis that is not `fixed` is left to Excel, which picks round ends."""
    options: Options = {}
    if span.log or fixed:
        options["min"], options["max"] = float(span.low), float(span.high)
    elif span.low >= 0 and 0.9 < span.high <= 1:
        options["max"] = 1  # Left alone it would end at 1.2, which no chance or share can reach.
    size = max(abs(span.low), abs(span.high))
    if span.log:
        options["log_base"] = 10
        digits = "0E+00" if span.low < 0.01 or size > 1e6 else "General"
    else:
        digits = "0.0E+00" if size < 0.01 or size >= 1e10 else "#,##0" if size >= 1e4 else "General"
    # XlsxWriter ties "General" to the format of the cells, which may be another. Excel reads it in any letter case.
    return options | {"num_format": digits.replace("General", "general")}
