"""Labels, tips and buttons in which a user's text stays text."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QKeySequence, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from widgets.common.typing import commit_typing

GREY = QColor(130, 130, 130)
ERROR_TINT = QColor(230, 60, 30, 70)
WARNING_TINT = QColor(240, 180, 0, 70)
CHANGED_TINT = QColor(60, 140, 230, 55)


# In the dark theme, Qt draws an empty tick box dark on dark.
VISIBLE_BOXES = "*::indicator:unchecked { border: 1px solid #909090; width: 11px; height: 11px; margin: 1px; }"


def label(text: str = "", wrap: bool = True) -> QLabel:
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    if wrap:  # A long word, such as a path, must not widen its dock.
        made.setMinimumWidth(40)
    return made


def hint(text: str = "") -> QLabel:
    made = label(text)
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * 0.9)
    made.setFont(font)
    made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def heading(text: str, scale: float = 1.0) -> QLabel:
    made = label(text)
    font = made.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    return made


def alert(tint: QColor = ERROR_TINT) -> QLabel:
    """Hidden until `say` gives it something to say."""
    made = label()
    set_tint(made, tint)
    made.hide()
    return made


def set_tint(target: QLabel, tint: QColor) -> None:
    if (style := f"background: rgba{tint.toTuple()}; padding: 4px; border-radius: 3px;") != target.styleSheet():
        target.setStyleSheet(style)


def say(target: QLabel, text: str) -> None:
    target.setText(text)
    target.setVisible(bool(text))


def tip(text: str) -> str:
    """Qt reads a tool tip as HTML."""
    return f"<p>{html.escape(text[:1000])}</p>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def _command(run: Callable[[], object]) -> None:
    commit_typing()
    run()


def button(text: str, clicked: Callable[[], object], explanation: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip(explanation))
    made.clicked.connect(lambda: _command(clicked))
    return made


def action(owner: QWidget, text: str, triggered: Callable[[], object], keys: str = "", local: bool = False) -> QAction:
    """A `local` action is in its owner's context menu, and its keys work only there."""
    made = QAction(text, owner)
    made.setShortcuts([QKeySequence(key) for key in keys.split(";") if key])
    made.triggered.connect(lambda: _command(triggered))
    if local:
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        owner.addAction(made)
        owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return made


def row(*widgets: QWidget, stretch: int | None = None) -> QWidget:
    """Side by side. The widget at `stretch` takes the spare width; without one it stays empty."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, int(index == stretch))
    if stretch is None:
        layout.addStretch()
    return holder
