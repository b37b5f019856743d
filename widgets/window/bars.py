"""The banner of messages above the tabs, and the progress in the status bar."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QWidget

from widgets.common.labels import ERROR_TINT, WARNING_TINT, button, label
from widgets.jobs import JobRunner


class Banner(QFrame):
    """A message that stays until it is closed, and never blocks the window."""

    def __init__(self, is_error: bool) -> None:
        super().__init__()
        self.setStyleSheet(f"Banner {{ background: rgba{(ERROR_TINT if is_error else WARNING_TINT).toTuple()}; }}")
        self.text = label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: dict[str, QPushButton] = {}
        self._row = QHBoxLayout(self)
        self._row.addWidget(self.text, 1)
        self.hide()

    def say(self, message: str, choices: Mapping[str, Callable[[], object]] | None = None) -> None:
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.buttons = {text: button(text, self.hide) for text in choices or ["Close"]}
        for text, made in self.buttons.items():
            if choices:
                made.clicked.connect(lambda _=False, chosen=choices[text]: chosen())
            self._row.addWidget(made)
        self.text.setText((message)[:1200])
        self.show()


class JobBar(QWidget):
    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self.text, self.bar, self.cancel_button = (
            label(wrap=False),
            QProgressBar(textVisible=False),
            button("Cancel", jobs.cancel),
        )
        self.bar.setFixedSize(160, 14)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.text, self.bar, self.cancel_button):
            layout.addWidget(widget)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self._delay = QTimer(self, singleShot=True, interval=200)  # Quick jobs should not make it flicker.
        self._delay.timeout.connect(self.show)
        jobs.progressed.connect(self._progressed)
        jobs.busy_changed.connect(self._busy)
        self.hide()

    def _progressed(self, text: str, share: float | None) -> None:
        self.text.setText(text[:70])
        self.bar.setRange(0, 0 if share is None else 1000)
        self.bar.setValue(round(1000 * (share or 0)))

    def _busy(self, busy: bool) -> None:
        if not busy:
            self._delay.stop()
            self.hide()
        elif not self._delay.isActive():
            self._delay.start()
