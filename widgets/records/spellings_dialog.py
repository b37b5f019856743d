"""Merges the spellings of a category."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from app.core.tables.categories import Categories, suggested_spellings
from widgets.common.dialogs import Dialog
from widgets.common.labels import button, label, row
from widgets.common.rows_editor import Rows, RowsEditor

_TITLES = ("Spelling", "Rows", "Count it as")
_MOST = 1000


class SpellingsDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        header: str,
        tally: Categories,
        merged: Mapping[str, str],
        apply: Callable[[dict[str, str]], object],
    ) -> None:
        counts = dict(zip(tally.labels[:_MOST], tally.counts, strict=False))
        self._rows: Rows = tuple(
            (name, str(counts.get(name, "")), merged.get(name, "")) for name in {**counts, **merged}
        )
        self.editor = RowsEditor("", "Spellings", self._edited, spare=False)
        self.editor.show_rows(_TITLES, self._rows)
        self.editor.setMinimumSize(560, 320)
        self.suggest_button = button(
            "Suggest", self._suggest, "Suggests corrections of likely typing errors, for you to check."
        )
        about = label(
            "Capitals and spacing are merged already. Beside any other spelling, type the name to count it under."
        )
        super().__init__(
            parent,
            f"Spellings of {header}",
            about,
            self.editor,
            row(self.suggest_button),
            accepted=lambda: apply(self._merged()),
        )

    def _edited(self, rows: Rows) -> None:
        self._rows = tuple((*old[:2], new[2]) for old, new in zip(self._rows, rows, strict=True))
        self.editor.show_rows(_TITLES, self._rows)

    def _suggest(self) -> None:
        suggested = suggested_spellings([name for name, _, _ in self._rows])
        self._edited(tuple((name, count, target or suggested.get(name, "")) for name, count, target in self._rows))

    def _merged(self) -> dict[str, str]:
        direct = {name: target for name, _, target in self._rows if target and target != name}
        merged = {}
        for name in direct:  # A name that is itself merged leads on to its own target.
            chain = [name]
            while chain[-1] in direct and direct[chain[-1]] not in chain:
                chain.append(direct[chain[-1]])
            merged[name] = min(chain[chain.index(direct[chain[-1]]) :]) if chain[-1] in direct else chain[-1]
        return merged
