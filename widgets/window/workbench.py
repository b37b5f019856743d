"""Puts the panels together and connects them to the session."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QTabWidget, QVBoxLayout, QWidget

from app.core.pages.page import Table
from app.errors import Place
from app.models.ship.item import ShipItem
from app.study.storage import SUFFIX
from widgets.common.clipboard import MAY_BE_ROUNDED, LinePastes, pastes
from widgets.data.data_tab import DataTab
from widgets.data.import_panel import ImportPanel
from widgets.faults.open_psa_import import import_open_psa
from widgets.kinds import opener
from widgets.parameters.questions import ValueQuestions
from widgets.parameters.tab import ParametersTab
from widgets.results.charts import ChartsTab, CurvePreview, DiagramTab, FigureTab
from widgets.results.headline import HeadlineBar
from widgets.results.panel import ResultsPanel
from widgets.results.problems import ProblemsPanel
from widgets.session import Session
from widgets.study.panel import StudyPanel
from widgets.window.bars import Banner, JobBar
from widgets.window.docks import Docks
from widgets.window.files import StudyFiles
from widgets.window.new_assessment import NewAssessment
from widgets.window.start_page import StartPage


class Workbench(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.resize(1366, 730)
        self.setAcceptDrops(True)
        session = self.session = Session(self)
        self._may_close = False
        self._knows_of_rounding = False
        self.banner, self.offer, self.job_bar = Banner(is_error=True), Banner(is_error=False), JobBar(session.jobs)
        self.question, self.headline = Banner(is_error=False), HeadlineBar(session)
        self.files = StudyFiles(self, session, self.offer)
        self.study_panel, self.importer = StudyPanel(session), ImportPanel(session)
        self.results, self.problems = ResultsPanel(session), ProblemsPanel(session)
        self.start_page = StartPage(self.new_assessment, self.importer.ask, self.files.ask_to_open, self.open_path)
        self.diagram, self.charts, self.data = DiagramTab(session), ChartsTab(session), DataTab(session)
        self.parameters = ParametersTab(session)
        self._own_views: dict[str, QWidget] = {}
        self._build_middle()
        fixed: dict[str, QWidget] = {
            "Study": self.study_panel,
            "Data import": self.importer,
            "Results": self.results,
            "Problems": self.problems,
            "Curve": CurvePreview(session),
        }
        self.docks = Docks(self, session, fixed)
        self.statusBar().addPermanentWidget(self.job_bar)
        self._connect()

    def begin(self) -> None:
        """Once the toolbar is there, since the remembered layout includes it."""
        self.docks.recall()
        self.session.load(self.session.study, None)
        self._follow_selection()
        QTimer.singleShot(0, self, self.files.offer_recovery)

    def _build_middle(self) -> None:
        self.tabs = QTabWidget(documentMode=True)
        pages = {
            "Start": self.start_page,
            "F-N diagram": self.diagram,
            "Charts": self.charts,
            "Parameters": self.parameters,
            "Data": self.data,
            "Import preview": self.importer.preview,
        }
        for title, page in pages.items():
            self.tabs.addTab(page, title)
        self._offer_tab(self.importer.preview, False)
        middle = QWidget()
        layout = QVBoxLayout(middle)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.banner, self.offer, self.question, self.headline, self.tabs):
            layout.addWidget(widget)
        self.setCentralWidget(middle)

    def _tell_of_rounding(self) -> None:
        """In a banner the first time, and after that in passing."""
        (self.session.informed if self._knows_of_rounding else self.session.told).emit(MAY_BE_ROUNDED)
        self._knows_of_rounding = True

    def _connect(self) -> None:
        session = self.session
        session.complained.connect(self.banner.say)
        session.told.connect(self.offer.say)
        session.asked.connect(self.question.say)
        # Queued, so that it comes after the edit, which clears the status bar.
        pastes.rounded.connect(self._tell_of_rounding, Qt.ConnectionType.QueuedConnection)
        session.study_changed.connect(self.question.hide)
        session.parameter_requested.connect(self.show_parameters)
        ValueQuestions(session)
        LinePastes(self)
        session.informed.connect(self.statusBar().showMessage)
        session.import_asked.connect(self.importer.ask)
        session.file_changed.connect(self._show_title)
        session.study_changed.connect(self.statusBar().clearMessage)
        session.selection_changed.connect(self._follow_selection)
        session.place_requested.connect(self.docks.follow_selection)
        self.files.loaded.connect(self._show_study)
        self.files.loaded.connect(self._show_upgrade_notes)
        self.importer.staged.connect(self._show_preview)
        self.importer.imported.connect(self._show_study)
        self.problems.counted.connect(self._count_problems)
        self.diagram.table_asked.connect(self._show_table)
        self.data.wanted.connect(lambda: self.tabs.setCurrentWidget(self.data))

    def new_assessment(self) -> None:
        self.files.when_safe(lambda: NewAssessment(self, self.files.begin))

    def open_path(self, path: Path) -> None:
        if path.suffix.lower() == SUFFIX:
            self.files.open(path)
        elif path.suffix.lower() == ".xml":
            import_open_psa(self.session, path)
        elif open_as_item := opener(path.suffix.lower()):
            open_as_item(self.session, path)
        else:
            self.importer.open(path)

    def figure_tab(self) -> FigureTab:
        """The tab in front. If that has no figure, the F-N diagram comes to the front."""
        if isinstance(current := self.tabs.currentWidget(), FigureTab):
            return current
        self.tabs.setCurrentWidget(self.diagram)
        return self.diagram

    def focus_dock(self, title: str) -> None:
        """With no title, that of the selected item."""
        if not title and (panel := self.docks.follow_selection()):
            title = panel.title
        if title and (content := self.docks.by_title[title].widget()):
            self.docks.bring(title)
            inside = [content, *content.findChildren(QWidget)]
            takers = [
                widget
                for widget in inside
                if widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            ]
            next(iter(takers), content).setFocus()

    def show_parameters(self, place: Place | None = None) -> None:
        self.tabs.setCurrentWidget(self.parameters)
        self.parameters.go_to(place or Place())

    def _show_upgrade_notes(self) -> None:
        if self.session.study.upgrade_notes:
            self.show_parameters()

    def focus_editor(self) -> None:
        if (panel := self.docks.follow_selection()) and panel.editor():
            self.focus_dock("Table")

    def _offer_tab(self, page: QWidget, offered: bool) -> None:
        if not offered and self.tabs.currentWidget() is page:
            self.tabs.setCurrentWidget(self.diagram if self.session.study.items else self.start_page)
        self.tabs.setTabVisible(self.tabs.indexOf(page), offered)

    def _follow_selection(self) -> None:
        panel, item = self.docks.follow_selection(), self.session.selected
        views = panel.views() if panel else {}
        before, was_clicked = self.tabs.currentWidget(), self.diagram.view_has_focus
        for title, view in views.items():
            if title not in self._own_views:
                self._own_views[title] = view
                self.tabs.insertTab(2, view, title)
        for title, view in self._own_views.items():
            self._offer_tab(view, title in views)
        self._offer_tab(self.data, self.data.owner is not None)
        # A click on a curve leaves the diagram in front, and so does a step from one curve's data to another's.
        stays = was_clicked or before is self.importer.preview or (before is self.data and self.data.owner)
        if item and not stays:
            if views:
                self.tabs.setCurrentWidget(next(iter(views.values())))
            elif isinstance(item, ShipItem):
                self.tabs.setCurrentWidget(self.parameters)
            else:
                self.tabs.setCurrentWidget(self.diagram if item.drawn else self.charts)

    def focus_middle(self) -> None:
        """So that a new tree can be typed into at once."""
        if (page := self.tabs.currentWidget()) and page.focusProxy():
            page.setFocus()

    def _show_study(self) -> None:
        self.banner.hide()
        if not self.session.selected or self.tabs.currentWidget() in (self.data, self.diagram):
            self.tabs.setCurrentWidget(self.start_page)
        self._follow_selection()

    def _show_preview(self, staged: bool) -> None:
        self._offer_tab(self.importer.preview, staged)
        if staged:
            self.banner.hide()
            self.tabs.setCurrentWidget(self.importer.preview)
            self.docks.bring("Data import")

    def _show_table(self, table: Table) -> None:
        self.results.show_extra(table)
        self.docks.bring("Results")

    def _count_problems(self, count: int) -> None:
        self.docks.by_title["Problems"].setWindowTitle(f"Problems ({count})" if count else "Problems")

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '')}[*] – KeelRisk")
        self.setWindowModified(self.session.modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths and all(path.suffix.lower() == ".xml" for path in paths):
            import_open_psa(self.session, *paths)
            return
        if paths:
            self.open_path(paths[0])
        if len(paths) > 1:
            self.offer.say(f"Only {paths[0].name} was opened. Drop the others one at a time.")

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.files.when_written(lambda: self.files.when_safe(self._allow_closing))
        if not self._may_close:
            event.ignore()
            return
        self.docks.remember()
        self.session.jobs.close()
        self.files.recovery.close()
        self.files.watch.close()
        event.accept()

    def _allow_closing(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)
