"""The one rule for text that is still being typed: every command takes it in first."""

from __future__ import annotations

from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget


class TypedInto(QWidget):
    """Holds an editor whose text can be entered on trial, without ending the typing."""

    def typed_text(self) -> str | None:
        """None unless it has text that the study does not have yet."""
        raise NotImplementedError

    def try_typing(self) -> None:
        raise NotImplementedError


def being_typed() -> TypedInto | None:
    holder = focused.parentWidget() if (focused := QApplication.focusWidget()) else None
    return holder if isinstance(holder, TypedInto) and holder.typed_text() is not None else None


def commit_typing() -> None:
    """A shortcut, a menu or a tool button leaves the focus where it is, and every editor commits as it loses that."""
    if isinstance(focused := QApplication.focusWidget(), QLineEdit | QPlainTextEdit):
        focused.clearFocus()
        if focused.isVisible():
            focused.setFocus()
