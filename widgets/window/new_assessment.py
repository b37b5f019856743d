"""Asks for the ship that a new assessment is of."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from app.errors import InputError
from app.models.criteria.item import SHIP_PRESETS, presets
from app.models.ship.item import ShipItem
from app.models.trees.starters import STARTERS, usual_categories
from app.study.new_assessment import new_assessment
from app.study.study import Study
from app.text import quoted
from widgets.common.choices import CheckList
from widgets.common.dialogs import Dialog
from widgets.common.form import Form
from widgets.common.labels import button, hint, label, row
from widgets.common.typing import commit_typing


class NewAssessment(Dialog):
    def __init__(self, parent: QWidget, begin: Callable[[Study], object]) -> None:
        self._begin, self._ship = begin, ShipItem(name="Ship")
        self.form, self._criterion = Form(self._set), hint()
        self._names = {name: name for name in STARTERS}
        self.categories = CheckList(self._names, usual_categories(""))
        self.none_button = button("None", lambda: self.categories.offer(self._names, ()))
        title = row(label("Accident categories, as trees with blank values"), self.none_button, stretch=0)
        super().__init__(
            parent, "New assessment", self.form, title, self.categories, self._criterion, accepted=self._finish
        )
        self._show()
        self.form.go_to("type")

    def _set(self, path: str, value: Any) -> None:
        self._ship = self._ship.put(path, value)
        if path == "type":
            self.categories.offer(self._names, usual_categories(self._ship.type))
        self._show()

    def _show(self) -> None:
        self.form.show_fields(self._ship, ("type", "people.crew", "people.passengers"))
        self._criterion.setText(
            f"The criterion “{presets()[self._ship.type].name}” is added."
            if self._ship.type in SHIP_PRESETS
            else "This type has no published criterion. Add one in the Criteria panel."
        )

    def _finish(self) -> None:
        commit_typing()
        if refused := self.form.refused():
            raise InputError(f"KeelRisk did not accept {quoted(refused)}. Correct your entry first.")
        self._begin(new_assessment(self._ship, self.categories.ticked()))
