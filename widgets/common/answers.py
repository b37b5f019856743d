"""The buttons that answer a question."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.core.tables.numbers import typed_number
from app.errors import Answer
from app.text import exact
from widgets.common.dialogs import Dialog
from widgets.common.labels import button, hint, label, menu_text, row


class AnswerButtons(QWidget):
    """`give` takes the answer, and the value of a parameter if the answer asks for one."""

    def __init__(self, give: Callable[[Answer, str], object]) -> None:
        super().__init__()
        self._give = give
        self._answers: Sequence[Answer] = ()
        self.buttons: list[QPushButton] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.hide()

    def offer(self, answers: Sequence[Answer]) -> None:
        if list(answers) == list(self._answers):
            return
        for earlier in self.buttons:
            earlier.hide()
            earlier.deleteLater()
        self._answers = answers
        self.buttons = [button(menu_text(answer.label), partial(self._chosen, answer)) for answer in answers]
        for answer_button in self.buttons:
            self._layout.addWidget(answer_button)
        self.setVisible(bool(answers))

    def _chosen(self, answer: Answer) -> None:
        if answer.changes != "parameter":
            self._give(answer, "")
            return
        value = QLineEdit()
        value.setAccessibleName(answer.old)
        Dialog(
            self,
            answer.old[0].upper() + answer.old[1:],
            row(value, label(answer.new, wrap=False), stretch=0),
            hint(f"It becomes the parameter “{answer.old}”. You can change it and give its source under Parameters."),
            accepted=lambda: self._give(answer, exact(typed_number(value.text()))),
        )
        value.setFocus()
