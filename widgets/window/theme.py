"""Light and dark."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from widgets import home

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
_Role = QPalette.ColorRole


def saved_theme() -> str:
    return str(home.settings().value("theme", "system"))


def start_theme() -> None:
    apply_theme(saved_theme())
    # A turn later, by when Qt has the system's new colours.
    QApplication.styleHints().colorSchemeChanged.connect(
        lambda: QTimer.singleShot(0, lambda: apply_theme(saved_theme()))
    )


def choose_theme(theme: str) -> None:
    home.settings().setValue("theme", theme)
    apply_theme(theme)


def apply_theme(theme: str) -> None:
    palette = QPalette()
    if theme in ("light", "dark"):
        dark = theme == "dark"
        palette = QPalette(QColor("#3a3a3c" if dark else "#f0f0f0"), QColor("#2d2d2f" if dark else "#f3f3f3"))
        palette.setColor(_Role.Base, QColor("#1f1f21" if dark else "#ffffff"))
        palette.setColor(_Role.AlternateBase, QColor("#29292b" if dark else "#f5f5f5"))
        palette.setColor(_Role.Highlight, QColor("#2f78c4"))
        palette.setColor(_Role.HighlightedText, QColor("#ffffff"))
        palette.setColor(_Role.PlaceholderText, QColor("#a8a8a8" if dark else "#666666"))
        palette.setColor(_Role.Link, QColor("#7ab8f5" if dark else "#0b5cad"))
        for role in (_Role.Text, _Role.ButtonText, _Role.WindowText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a8a8a"))
    QApplication.setPalette(palette)
    # A widget with a style sheet keeps its old colours until the sheet is set again.
    for widget in QApplication.allWidgets():
        if sheet := widget.styleSheet():
            widget.setStyleSheet("")
            widget.setStyleSheet(sheet)
