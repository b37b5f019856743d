"""The docks: where they start, which is raised, and remembering them."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QTabBar, QTabWidget, QWidget

from widgets import home
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import label, tip
from widgets.criteria.panel import CriteriaDock, CriterionPanel
from widgets.kinds import PANELS
from widgets.session import Session

_Area = Qt.DockWidgetArea
_LAYOUT_VERSION = 2


class Docks(QObject):
    def __init__(self, window: QMainWindow, session: Session, fixed: dict[str, QWidget]) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self._retitling = QTimer(self, singleShot=True, interval=0)
        self._retitling.timeout.connect(self._retitle)
        self.by_title = {title: self._dock(title, widget) for title, widget in fixed.items()}
        self._editors = QStackedWidget()
        self.by_title["Table"] = self._dock("Table", self._editors)
        self.panels: dict[str, ItemPanel[Any]] = {}
        for kind in sorted(PANELS, key=lambda panel: panel is not CriterionPanel):  # That tab is always there.
            self.by_title[kind.title] = self._dock(kind.title, QWidget())
        self._build(CriterionPanel)
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self.reset()

    def _dock(self, title: str, widget: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(widget)
        for signal in (dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(self._retitle_soon)
        return dock

    def _retitle_soon(self) -> None:
        self._retitling.start()

    def _retitle(self) -> None:
        """A dock whose tab has its title gets a bare grip in place of a title bar."""
        for dock in self.by_title.values():
            has_tab = not dock.isFloating() and any(
                not neighbour.isHidden() for neighbour in self._window.tabifiedDockWidgets(dock)
            )
            if has_tab and not dock.titleBarWidget():
                grip = label("⋯", wrap=False)
                grip.setAlignment(Qt.AlignmentFlag.AlignCenter)
                grip.setStyleSheet("font-size: 7px;")
                grip.setToolTip(tip("Drag to move this panel. Double-click to float it."))
                dock.setTitleBarWidget(grip)
            elif not has_tab and (old := dock.titleBarWidget()):
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                old.deleteLater()

    def _build(self, kind: type[ItemPanel[Any]]) -> ItemPanel[Any]:
        """A panel is made when it is first needed, so that the window opens sooner."""
        if kind.title not in self.panels:
            panel = self.panels[kind.title] = kind(self._session)
            self.by_title[kind.title].setWidget(
                CriteriaDock(self._session, panel) if isinstance(panel, CriterionPanel) else panel
            )
            if editor := panel.editor():
                self._editors.addWidget(editor)
            panel.refresh()
        return self.panels[kind.title]

    def reset(self) -> None:
        window, docks = self._window, self.by_title
        places = {
            "Study": _Area.LeftDockWidgetArea,
            "Results": _Area.BottomDockWidgetArea,
            "Problems": _Area.BottomDockWidgetArea,
            "Table": _Area.BottomDockWidgetArea,
        }
        for title, dock in docks.items():
            dock.setFloating(False)
            window.addDockWidget(places.get(title, _Area.RightDockWidgetArea), dock)
            dock.show()
            if title not in (*places, "Data import", "Curve"):
                window.tabifyDockWidget(docks["Data import"], dock)
        window.addDockWidget(_Area.RightDockWidgetArea, docks["Curve"], Qt.Orientation.Vertical)
        window.tabifyDockWidget(docks["Results"], docks["Table"])
        window.tabifyDockWidget(docks["Results"], docks["Problems"])
        unit = window.fontMetrics().height()
        window.resizeDocks([docks["Study"], docks["Data import"]], [15 * unit, 22 * unit], Qt.Orientation.Horizontal)
        window.resizeDocks([docks["Results"]], [13 * unit], Qt.Orientation.Vertical)
        # Qt leaves the tab bars of earlier arrangements lying about, and shows again those that it still uses.
        for bar in window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.hide()
        docks["Results"].raise_()
        docks["Data import"].raise_()
        self.follow_selection()

    def bring(self, title: str) -> None:
        self.by_title[title].show()
        self.by_title[title].raise_()
        self._retitle_soon()

    def follow_selection(self) -> ItemPanel[Any] | None:
        """Raises the selected item's panel. Other kinds' panels that share its place make way."""
        active = None
        for kind in PANELS:
            dock = self.by_title[kind.title]
            if isinstance(self._session.selected, kind.kind):
                active = self._build(kind)
            elif kind is not CriterionPanel and (kind.title not in self.panels or self._is_tabbed(dock)):
                dock.hide()
        if active:
            self.bring(active.title)
        if editor := active.editor() if active else None:
            self._editors.setCurrentWidget(editor)
            if self.by_title["Table"].isHidden():
                self.by_title["Table"].show()
                self.by_title["Results"].raise_()
        elif not self.by_title["Table"].isHidden():
            self.by_title["Table"].hide()
            self.by_title["Results"].raise_()
        curve, item = self.by_title["Curve"], self._session.selected
        if curve.isHidden() == bool(editor and item and item.drawn):
            curve.setVisible(curve.isHidden())
            self._window.resizeDocks([curve], [self._window.height() // 3], Qt.Orientation.Vertical)
        self._retitle()
        return active

    def _is_tabbed(self, dock: QDockWidget) -> bool:
        return not dock.isFloating() and self._window.dockWidgetArea(dock) == self._window.dockWidgetArea(
            self.by_title["Data import"]
        )

    def remember(self) -> None:
        settings = home.settings()
        settings.setValue("geometry", self._window.saveGeometry())
        settings.setValue("docks", self._window.saveState(_LAYOUT_VERSION))

    def recall(self) -> None:
        geometry, state = home.settings().value("geometry"), home.settings().value("docks")
        if isinstance(geometry, QByteArray) and isinstance(state, QByteArray):
            self._window.restoreGeometry(geometry)
            self._window.restoreState(state, _LAYOUT_VERSION)
            self.follow_selection()
