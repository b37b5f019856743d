"""The copy of its numbers that each chart keeps, put in after XlsxWriter, which is slow to write so many."""

import re
from html import unescape

from app.core.pages.page import Value
from app.reporting.excel.chart_style import Options

_STAND_IN = re.compile(
    r'(<c:f>([^<]*)</c:f><c:numCache><c:formatCode>General</c:formatCode>)<c:ptCount val="1"/><c:pt .*?</c:pt>'
)


class ChartCopies:
    def __init__(self) -> None:
        self._held: dict[str, list[Value]] = {}  # By the address of their cells, which no two series share.

    def held_back(self, series: Options) -> Options:
        """The series with one number in place of each of its lists of numbers."""
        short = dict(series)
        for axis in ("categories", "values"):
            values = series[f"{axis}_data"]
            if len(values) > 1 and set(map(type, values)) - {type(None)} == {float}:
                self._held[series[axis].removeprefix("=")] = values
                short[f"{axis}_data"] = [0.0]
        return short

    def restored(self, chart: bytes) -> bytes:
        return _STAND_IN.sub(self._numbers, chart.decode()).encode()

    def check_all_restored(self) -> None:
        if self._held:
            raise RuntimeError(f"No chart took the numbers of {next(iter(self._held))}.")

    def _numbers(self, match: re.Match[str]) -> str:
        if (values := self._held.pop(unescape(match[2]), None)) is None:
            return match[0]
        points = [f'<c:pt idx="{at}"><c:v>{value}</c:v></c:pt>' for at, value in enumerate(values) if value is not None]
        return f'{match[1]}<c:ptCount val="{len(values)}"/>{"".join(points)}'
