"""The looks that all native charts share, and the settings without which Excel draws openpyxl's charts wrongly."""

from collections.abc import Sequence
from typing import Any

from openpyxl.chart.data_source import NumDataSource, NumFmt, NumRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from app.core.description import Colour, Series
from app.core.palette import hex_colour
from app.reporting.cells import clean
from app.reporting.clipping import Span
from app.reporting.sheet import DRAWING_POINT

_LONGEST_LABEL = 255
_DASHES: dict[str, Any] = {"solid": "solid", "dashed": "dash", "dotted": "sysDot", "dash-dot": "dashDot"}


def label(name: str) -> SeriesLabel:
    return SeriesLabel(v=clean(name, _LONGEST_LABEL) or " ")


def numbers(address: str) -> NumDataSource:
    return NumDataSource(NumRef(f=address))


def fill(colour: Colour) -> GraphicalProperties:
    return GraphicalProperties(solidFill=hex_colour(colour)[1:], ln=LineProperties(noFill=True))


def error_bars(minus: str, plus: str, direction: Any = None) -> ErrorBars:
    return ErrorBars(errDir=direction, errBarType="both", errValType="cust", minus=numbers(minus), plus=numbers(plus))


def style_line(drawn: Any, series: Series) -> None:
    drawn.smooth = False
    if series.shape == "points":
        drawn.marker = Marker("circle", size=4 if series.thin else 6, spPr=fill(series.colour))
        line = LineProperties(noFill=True)
    else:
        drawn.marker = Marker("none")
        width = int(DRAWING_POINT * (0.75 if series.thin else 2))
        line = LineProperties(w=width, solidFill=hex_colour(series.colour)[1:], prstDash=_DASHES[series.dash])
    drawn.spPr = GraphicalProperties(ln=line)


def style_caption(drawn: Any) -> None:
    drawn.smooth, drawn.marker = False, Marker("none")
    drawn.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
    # Excel takes a switch that is left out as on.
    drawn.dLbls = DataLabelList(
        dLblPos="t",
        showSerName=True,
        showVal=False,
        showCatName=False,
        showLegendKey=False,
        showPercent=False,
        showBubbleSize=False,
    )


def style_axis(axis: Any, text: str, grid: bool = True) -> None:
    axis.title = _title(text, 10)
    axis.delete = False
    axis.crosses = "min"
    axis.tickLblPos = "low"
    axis.majorTickMark = "out"
    axis.spPr = _hairline("888888")
    if grid:
        axis.majorGridlines.spPr = _hairline("E0E0E0")
    else:
        axis.majorGridlines = None


def scale_axis(axis: Any, span: Span, fixed: bool) -> None:
    """A linear axis that is not `fixed` is left to Excel, which picks round ends."""
    if span.log:
        axis.scaling.logBase = 10
    if span.log or fixed:
        axis.scaling.min, axis.scaling.max = span.low, span.high
    elif span.low >= 0 and 0.9 < span.high <= 1:
        axis.scaling.max = 1  # Left alone it would end at 1.2, which no chance or share can reach.
    size = max(abs(span.low), abs(span.high))
    if span.log:
        digits = "0E+00" if span.low < 0.01 or size > 1e6 else "General"
    else:
        digits = "0.0E+00" if size < 0.01 or size >= 1e10 else "#,##0" if size >= 1e4 else "General"
    axis.numFmt = NumFmt(digits, sourceLinked=False)


def style_frame(drawn: Any, title: str, names: Sequence[str]) -> None:
    """`names` are those of the series in order; one without a name gets no legend entry."""
    drawn.title = _title(title, 12)
    drawn.roundedCorners = False
    drawn.display_blanks = "gap"
    if any(names):
        drawn.legend.position, drawn.legend.overlay = "b", False
        drawn.legend.legendEntry = [LegendEntry(idx=at, delete=True) for at, name in enumerate(names) if not name]
    else:
        drawn.legend = None


def _hairline(colour: str) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(w=DRAWING_POINT // 2, solidFill=colour))


def _title(text: str, size: int) -> Title | None:
    if not text:
        return None
    title: Any = title_maker(clean(text, _LONGEST_LABEL))
    title.overlay = False
    for paragraph in title.tx.rich.p:
        for run in paragraph.r:
            run.rPr = CharacterProperties(sz=100 * size, b=size > 10)
    return title
