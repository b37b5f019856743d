"""A chart that can be zoomed, panned, read off and clicked."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QToolTip, QVBoxLayout, QWidget

from app.core.pages.page import Chart
from app.text import number
from widgets.plots.axis import symbol_and_unit
from widgets.plots.canvas import Canvas
from widgets.plots.theme import Theme

_REACH = 6  # How many pixels a click may miss by.
_ZOOMS: dict[int, float] = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}
_PANS: dict[int, tuple[float, float]] = {
    Qt.Key.Key_Left: (-0.1, 0),
    Qt.Key.Key_Right: (0.1, 0),
    Qt.Key.Key_Up: (0, 0.1),
    Qt.Key.Key_Down: (0, -0.1),
}


class ChartView(QWidget):
    picked = Signal(str, float)  # The item's id, and the x of the right-hand end of the tread that was clicked.

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._chart: Chart | None = None
        self._zoomed = False
        self._pressed: QPointF | None = None
        self._read_out = QLabel(self)
        self._read_out.setTextFormat(Qt.TextFormat.PlainText)
        self._read_out.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._read_out.setContentsMargins(8, 1, 8, 1)
        self.canvas = Canvas(self)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # Leaves the right button to whatever menu this widget is given.
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.viewport().setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.viewport().installEventFilter(self)
        self.canvas.area.sigRangeChanged.connect(self._read_out.clear)
        self.canvas.area.sigRangeChangedManually.connect(self._note_zoom)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self._read_out)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleDescription("Plus and minus zoom, the arrows pan, and Home resets the view.")
        self._restyle()
        self.show_chart(None)

    @property
    def shown_chart(self) -> Chart | None:
        return self._chart

    def show_chart(self, chart: Chart | None, placeholder: str = "") -> None:
        """Show `chart`, or else `placeholder`. The user's zoom stays as long as the axes mean the same."""
        if _axes(chart) != _axes(self._chart):
            self._zoomed = False
            self._read_out.clear()
        self._chart = chart
        self.setAccessibleName(chart.title if chart else placeholder)
        self.canvas.draw(chart, placeholder, keep_view=self._zoomed)

    def reset_view(self) -> None:
        self._zoomed = False
        if self._chart:
            self.canvas.draw(self._chart)

    def highlight(self, item_id: str) -> None:
        """Draw this item's lines thicker, in later charts too; "" for none."""
        self.canvas.highlight(item_id)

    def viewport(self) -> QWidget:
        """The widget that takes the mouse."""
        viewport: QWidget = self.canvas.viewport()
        return viewport

    def sizeHint(self) -> QSize:
        return QSize(640, 420)

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 160)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and hasattr(self, "canvas"):
            self._restyle()
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        area, key = self.canvas.area, event.key()
        if self._chart is None:
            super().keyPressEvent(event)
        elif key == Qt.Key.Key_Home:
            self.reset_view()
        elif key == Qt.Key.Key_PageDown:
            self.canvas.legend.turn_page()
        elif key in _ZOOMS:
            area.scaleBy((_ZOOMS[key], _ZOOMS[key]))
            self._note_zoom()
        elif key in _PANS:
            (right, up), view = _PANS[key], area.viewRect()
            area.translateBy(x=right * view.width(), y=(-up if self._chart.horizontal else up) * view.height())
            self._note_zoom()
        else:
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Leave:
            self._read_out.clear()
        elif isinstance(event, QHelpEvent) and kind == QEvent.Type.ToolTip:
            legend = self.canvas.legend
            QToolTip.showText(event.globalPos(), legend.tip(QPointF(event.pos()) - legend.pos()), self)
            return True
        elif isinstance(event, QMouseEvent) and self._chart:
            position = event.position()
            if kind == QEvent.Type.MouseMove:
                self._hover(self._chart, position)
            elif event.button() == Qt.MouseButton.RightButton:
                return True  # A menu swallows the release, and pyqtgraph would go on to zoom as if dragged.
            elif event.button() != Qt.MouseButton.LeftButton:
                return False
            elif kind == QEvent.Type.MouseButtonPress:
                self.setFocus(Qt.FocusReason.MouseFocusReason)
                self._pressed = position
            elif kind == QEvent.Type.MouseButtonDblClick and not self.canvas.legend.geometry().contains(position):
                self.reset_view()
            elif kind == QEvent.Type.MouseButtonDblClick:
                self._pressed = position
            elif kind == QEvent.Type.MouseButtonRelease and self._pressed is not None:
                moved, self._pressed = (position - self._pressed).manhattanLength(), None
                if moved < QApplication.startDragDistance():
                    self._click(self._chart, position)
        return False

    def _restyle(self) -> None:
        self.canvas.restyle(Theme.of(self.palette()), self.font())

    def _note_zoom(self, *_: object) -> None:
        self._zoomed = True

    def _hover(self, chart: Chart, position: QPointF) -> None:
        area = self.canvas.area
        point = position - area.pos()
        inside = area.rect().contains(point)
        self._read_out.setText(_reading(chart, *area.frame().data(point.x(), point.y())) if inside else "")

    def _click(self, chart: Chart, position: QPointF) -> None:
        area, legend = self.canvas.area, self.canvas.legend
        point = position - area.pos()
        if not area.rect().adjusted(-2, -2, 2, 2).contains(point):
            legend.click(position - legend.pos())
            return
        frame = area.frame()
        hits = [(*frame.nearest(each, point.x(), point.y()), each.item_id) for each in chart.series if each.item_id]
        if hits:
            # Of curves that coincide, the highlighted one is on top.
            away, x, item_id = min(hits, key=lambda hit: hit[0] - 0.5 * (hit[2] == area.highlighted))
            if away <= _REACH:
                self.picked.emit(item_id, x)


def _axes(chart: Chart | None) -> object:
    return chart and (chart.x_label, chart.y_label, chart.log_x, chart.log_y, chart.horizontal)


def _reading(chart: Chart, x: float, y: float) -> str:
    if chart.categories:
        place = chart.categories[round(x)] if 0 <= round(x) < len(chart.categories) else ""
    else:
        place = _stated(chart.x_label, x)
    return "     ".join(filter(None, [" ".join(place.split()), _stated(chart.y_label, y)]))


def _stated(label: str, value: float) -> str:
    symbol, unit = symbol_and_unit(label)
    return f"{symbol} = {number(value, 3)} {unit}".strip(" =")
