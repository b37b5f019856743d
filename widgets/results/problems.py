"""The Problems dock. A click goes to the place."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle

from app.core.pages.page import Problem
from app.errors import Place
from app.text import without_flags
from widgets.session import Session

_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
}
_MOST = 300


class ProblemsPanel(QListWidget):
    counted = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.session = session
        self._places: list[tuple[str, Place]] = []
        self.setAccessibleName("Problems")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)
        session.results_changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.clear()
        evaluation = self.session.evaluation
        pages = {"": evaluation.parameters_page, **evaluation.pages} if evaluation else {}
        problems: list[tuple[str, Problem]] = [("", one) for one in pages[""].problems] if pages else []
        for item in self.session.study.items if pages else ():
            # Subsets repeat their records' problems.
            inherited = set(pages[item.parent_id].problems if item.parent_id and item.parent_id in pages else ())
            problems += [(item.id, one) for one in dict.fromkeys(pages[item.id].problems) if one not in inherited]
        problems.sort(key=lambda entry: list(_ICONS).index(entry[1].severity))
        self._places = [(item_id, problem.place) for item_id, problem in problems]
        for item_id, problem in problems[:_MOST]:
            icon = self.style().standardIcon(_ICONS[problem.severity])
            QListWidgetItem(icon, f"{pages[item_id].title}: {without_flags(problem.message)}", self)
        self.counted.emit(len(problems))

    def _go(self, entry: QListWidgetItem) -> None:
        item_id, place = self._places[self.row(entry)]
        if item_id:
            self.session.select(item_id, place)
        else:
            self.session.parameter_requested.emit(place)
