"""The Problems dock. A click goes to the place."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle

from app.errors import Place
from app.study.description import Problem
from widgets.common.labels import without_flags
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
        pages = self.session.evaluation.pages if self.session.evaluation else {}
        # Subsets repeat their records' problems; the first item that has one names it.
        first: dict[Problem, str] = {}
        for item_id, page in pages.items():
            for problem in page.problems:
                first.setdefault(problem, item_id)
        problems = sorted(first, key=lambda problem: list(_ICONS).index(problem.severity))
        self._places = [(first[problem], problem.place) for problem in problems]
        for problem in problems[:_MOST]:
            icon = self.style().standardIcon(_ICONS[problem.severity])
            QListWidgetItem(icon, f"{pages[first[problem]].title}: {without_flags(problem.message)}", self)
        self.counted.emit(len(problems))

    def _go(self, entry: QListWidgetItem) -> None:
        self.session.select(*self._places[self.row(entry)])
