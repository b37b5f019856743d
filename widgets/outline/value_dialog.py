"""A form for the notation of a value, with a picture of what it means."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from app.core.pages.page import Chart, Series
from app.core.values.notation import FORMS, as_literal, parse_value
from app.errors import InputError
from app.risk.uncertain.values import Judged, Random, Value
from app.text import number
from widgets.common.choices import Choice
from widgets.common.dialogs import Dialog
from widgets.common.grouping import refuse_grouped
from widgets.common.labels import label
from widgets.plots.chart_view import ChartView

_KINDS = {
    "exact": "Exact",
    "counts": "Counted: so many of so many",
    "tri": "Judged: least, likeliest, most",
    "trap": "Judged: a likely range within a possible one",
    "interval": "Judged: anywhere in a range",
    **{name: f"Random: {name}" for name in ("beta", "gamma", "lognormal", "uniform", "normal")},
}
_PARTS = {"exact": ("value",), "counts": ("count", "out of"), **FORMS}


def _picture(value: Value) -> Chart:
    if isinstance(value, Random):
        x = value.quantile(np.linspace(0.02, 0.98, 97))
        line = Series("", (x[1:] + x[:-1]) / 2, 0.01 / np.maximum(np.diff(x), 1e-300))
        return Chart("", "Value", "Probability density", [line])
    corners = [value.a, value.b, value.c, value.d] if isinstance(value, Judged) else [value.point] * 4
    return Chart("", "Value", "Possibility", [Series("", np.array(corners), np.array([0.0, 1, 1, 0]))])


class ValueDialog(Dialog):
    def __init__(self, parent: QWidget, text: str, apply: Callable[[str], object]) -> None:
        self._apply = apply
        self.kind, self.lines = Choice("Kind"), [QLineEdit() for _ in range(4)]
        self._labels, self._said, self._picture = [label(wrap=False) for _ in range(4)], label(), ChartView()
        self._picture.setMinimumHeight(220)
        notation = as_literal(text)
        is_plain = notation and not notation.factors and not notation.unit and (notation.form or "exact") in _KINDS
        kind, given = (notation.form or "exact", notation.numbers) if notation and is_plain else ("exact", (text,))
        self.kind.offer(_KINDS, kind)
        fields = QWidget()
        self._rows = QFormLayout(fields)
        for title, line, part in zip(self._labels, self.lines, [*given, "", "", ""], strict=False):
            self._rows.addRow(title, line)
            line.setText(part.strip())
            line.textEdited.connect(self._refresh)
        super().__init__(parent, "Value", self.kind, fields, self._said, self._picture, accepted=self._finish)
        self.kind.chosen.connect(self._refresh)
        self._refresh()

    def _text(self) -> str:
        kind = self.kind.value
        parts = [line.text().strip() for line in self.lines[: len(_PARTS[kind])]]
        return f"{kind}({', '.join(parts)})" if kind in FORMS else " of ".join(parts)

    def _refresh(self) -> None:
        parts = _PARTS[self.kind.value]
        for index, title in enumerate(self._labels):
            self._rows.setRowVisible(index, index < len(parts))
            title.setText(parts[index].capitalize() if index < len(parts) else "")
        try:
            value = parse_value(self._text(), "frequency")
        except InputError as error:
            self._said.setText(str(error))
            self._picture.show_chart(None)
        else:
            self._said.setText(f"Written {self._text()}; its point value is {number(value.point)}.")
            self._picture.show_chart(_picture(value))

    def _finish(self) -> None:
        refuse_grouped(self._text())
        parse_value(self._text(), "frequency")
        self._apply(self._text())
