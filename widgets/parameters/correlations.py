"""Asks for the rank correlation of two random parameters."""

from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from app.core.tables.numbers import typed_number
from app.errors import InputError
from app.study.parameter_states import drawn_parameters
from app.text import exact
from widgets.common.choices import Choice
from widgets.common.dialogs import Dialog
from widgets.common.labels import hint, row
from widgets.session import Session


class CorrelationDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        self._session, study = session, session.study
        names = {parameter.id: parameter.name for parameter in study.parameters}
        offered = drawn_parameters(study)
        offered |= {
            key: names.get(key, "(deleted)")
            for correlation in study.correlations
            for key in (correlation.first, correlation.second)
        }
        self.first, self.second, self.known = Choice("Parameter"), Choice("With"), QListWidget()
        self.rank = QLineEdit(placeholderText="-1 to 1")
        self.rank.setAccessibleName("Rank correlation")
        self.first.offer(offered)
        self.second.offer(offered, next(iter(list(offered)[1:]), None))
        self.known.addItems(
            [
                f"{offered[correlation.first]} and {offered[correlation.second]}: {exact(correlation.rank)}"
                for correlation in study.correlations
            ]
        )
        self.known.setHidden(not study.correlations)
        self.known.currentRowChanged.connect(lambda place: self._show(offered, place))
        about = hint("With 1, two random parameters are high and low together. 0 makes them independent again.")
        super().__init__(
            parent, "Correlations", self.known, row(self.first, self.second, self.rank), about, accepted=self._finish
        )

    def _show(self, offered: dict[str, str], place: int) -> None:
        pair = self._session.study.correlations[place]
        self.first.offer(offered, pair.first)
        self.second.offer(offered, pair.second)
        self.rank.setText(exact(pair.rank))

    def _finish(self) -> None:
        if self.first.count() < 2:
            raise InputError("This needs two parameters with random values, such as beta(2, 8). Add them first.")
        after = self._session.study.correlating(self.first.value, self.second.value, typed_number(self.rank.text()))
        self._session.edit("Correlate parameters", lambda _: after)
