from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QLabel


def position_of(view, x, y):
    """Where a point of the data is in a ChartView's viewport."""
    column, row = (float(value.clip(-1e6, 1e6)) for value in view.canvas.area.frame().pixels(x, y))
    return view.canvas.mapFromScene(view.canvas.area.mapToScene(QPointF(column, row)))


def read_out(view):
    return view.findChild(QLabel).text()
