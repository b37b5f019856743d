from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QSizeF, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QContextMenuEvent, QFontMetricsF, QPalette, QWheelEvent
from PySide6.QtWidgets import QApplication

from app.core.pages.page import Area, Chart, Series
from app.core.pages.palette import hex_colour
from tests.support.charts import position_of, read_out
from widgets.plots.axis import linear_ticks, log_ticks
from widgets.plots.regions import name_boxes

LEFT = Qt.MouseButton.LeftButton


def colour_at(view, x, y):
    return view.viewport().grab().toImage().pixelColor(position_of(view, x, y)).name()


def alike(first, other):
    """Smoothing blends a line with its ground."""
    return QColor(first).getRgb() == pytest.approx(QColor(other).getRgb(), abs=30)


def picks(qtbot, view, position):
    picked = []
    view.picked.connect(lambda *values: picked.append(values))
    qtbot.mouseClick(view.viewport(), LEFT, pos=position)
    return list(picked)


def test_a_click_gives_the_exact_end_of_the_tread(qtbot, view):
    assert picks(qtbot, view, position_of(view, 3, 1e-3) + QPoint(0, 3)) == [("ship", 10.0)]
    assert picks(qtbot, view, position_of(view, 20, 1e-4)) == [("ship", 137.5)]
    assert picks(qtbot, view, position_of(view, 500, 1e-2)) == []


def test_a_staircase_drops_to_the_bottom_and_its_band_has_no_wedge(view):
    assert alike(colour_at(view, 137.5, 1.5e-6), hex_colour(0))
    assert colour_at(view, 12, 1.4e-6) == colour_at(view, 120, 1.4e-6) != "#ffffff"
    assert colour_at(view, 1.4, 1.4e-6) == colour_at(view, 250, 1.4e-6) == "#ffffff"


def test_hovering_reads_out_n_and_f(qtbot, view):
    qtbot.mouseMove(view.viewport(), position_of(view, 5, 1e-2))
    qtbot.mouseMove(view.viewport(), position_of(view, 20, 2e-4))
    words = read_out(view).split()
    assert words[:2] + words[3:6] + words[7:] == ["N", "=", "fatalities", "F", "=", "per", "ship-year"]
    assert (float(words[2]), float(words[6])) == pytest.approx((20, 2e-4), rel=0.06)


@pytest.mark.parametrize("key", ["Plus", "Minus", "Left", "Right", "Up", "Down"])
def test_keys_move_the_view_until_home(qtbot, view, chart, key):
    first = position_of(view, 2, 1e-2)
    qtbot.keyClick(view, getattr(Qt.Key, f"Key_{key}"))
    moved = position_of(view, 2, 1e-2)
    view.show_chart(replace(chart, x_range=(1, 1e5)))
    assert position_of(view, 2, 1e-2) == moved != first
    view.show_chart(chart)
    qtbot.keyClick(view, Qt.Key.Key_Home)
    assert position_of(view, 2, 1e-2) == first


def test_the_wheel_zooms_until_a_double_click_or_other_axes(qtbot, view, chart):
    first, at = position_of(view, 2, 1e-2), QPointF(300, 100)
    rest = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    for reset in (
        lambda: qtbot.mouseDClick(view.viewport(), LEFT, pos=at.toPoint()),
        lambda: view.show_chart(replace(chart, x_label="N (tonnes)")),
    ):
        spot = QPointF(view.viewport().mapToGlobal(at))
        QApplication.sendEvent(view.viewport(), QWheelEvent(at, spot, QPoint(), QPoint(0, 120), *rest))
        view.show_chart(chart)
        assert position_of(view, 2, 1e-2) != first
        reset()
        assert position_of(view, 2, 1e-2) == first


def test_a_drag_pans_and_picks_nothing(qtbot, view):
    start = position_of(view, 3, 1e-3)
    with qtbot.assertNotEmitted(view.picked):
        qtbot.mousePress(view.viewport(), LEFT, pos=start)
        qtbot.wait(20)  # pyqtgraph drops moves that come too soon after another.
        qtbot.mouseMove(view.viewport(), start + QPoint(40, 0))
        qtbot.mouseRelease(view.viewport(), LEFT, pos=start + QPoint(40, 0))
    assert position_of(view, 3, 1e-3).x() == pytest.approx(start.x() + 40, abs=2)


def test_the_owner_s_menu_opens(view):
    view.addAction(QAction("Copy", view))
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    seen = []

    def close_menu():
        if menu := QApplication.activePopupWidget():
            seen.extend(action.text() for action in menu.actions())
            menu.close()

    QTimer.singleShot(0, close_menu)
    at = QPoint(300, 100)
    QApplication.sendEvent(view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))
    QApplication.processEvents()
    assert seen == ["Copy"]


def test_a_highlighted_line_is_thicker(view):
    def ink():
        image, at = view.viewport().grab().toImage(), position_of(view, 2.5, 1e-3)
        return sum(255 - image.pixelColor(at + QPoint(0, down)).red() for down in range(-4, 5))

    plain = ink()
    view.highlight("ship")
    assert ink() > plain + 200


def test_colours_follow_the_palette(view):
    palette = view.palette()
    palette.setColor(QPalette.ColorRole.Base, QColor("#202020"))
    view.setPalette(palette)
    assert colour_at(view, 250, 1.4e-6) == "#202020"
    assert alike(colour_at(view, 137.5, 1.5e-6), hex_colour(0, dark=True))


def test_a_region_s_name_stays_inside_it_or_goes(qtbot, view, chart):
    boxes = []
    for _ in range(14):
        frame = view.canvas.area.frame()
        boxes += name_boxes(frame, chart.areas[1:], [QSizeF(70, 14)])
        if box := boxes[-1]:
            n, f = frame.data(box.left(), box.bottom())
            assert f > 0.1 / n
            assert view.canvas.area.rect().contains(box)
        qtbot.keyClick(view, Qt.Key.Key_Down)
    assert boxes[0] is not None
    assert boxes[-1] is None


def test_forty_legend_entries_hide_nothing_and_can_all_be_reached(qtbot, view, chart):
    names = [f"{'A long name ' * 9}{k}" for k in range(40)]
    view.show_chart(replace(chart, series=[replace(chart.series[0], name=name) for name in names], areas=()))
    legend, seen = view.canvas.legend, set()
    assert view.canvas.area.geometry().bottom() < legend.y()
    assert view.canvas.area.height() > 130
    for _ in range(8):
        cells = legend.cells()
        assert not any(a.intersects(b.adjusted(1, 1, -1, -1)) for (a, _), (b, _) in combinations(cells, 2))
        seen |= {entry.name for _, entry in cells if entry}
        qtbot.mouseClick(view.viewport(), LEFT, pos=(legend.pos() + cells[-1][0].center()).toPoint())
    assert seen == set(names)


def test_markup_stays_text(view, chart):
    view.show_chart(replace(chart, x_label="<b>N</b> & co"))
    assert view.canvas.area.bottom.label.toPlainText().strip() == "<b>N</b> & co"
    assert "&lt;b&gt;" in view.canvas.legend.tip(QPointF(5, 5))


@pytest.mark.parametrize("horizontal", [False, True])
def test_bars_stand_side_by_side_from_their_base(view, horizontal):
    x = np.arange(2.0)
    series = [Series("a", x, x + 3, "bars", 0), Series("b", x, x + 3, "bars", 1, base=x + 2)]
    view.show_chart(Chart("", "", "", series, categories=["p", "q"], horizontal=horizontal))
    assert alike(colour_at(view, -0.2, 1.3), hex_colour(0))
    assert alike(colour_at(view, 0.2, 2.7), hex_colour(1))
    assert colour_at(view, 0.2, 1.3) == "#ffffff"


@pytest.mark.parametrize("count", [3, 12, 300])
def test_category_names_never_overlap(view, count):
    x, names = np.arange(float(count)), [f"Collision while under way {k}" for k in range(count)]
    view.show_chart(Chart("", "", "", [Series("", x, x, "bars")], categories=names))
    first, second = view.canvas.area.bottom._tickLevels[0][:2]
    gap = position_of(view, second[0], 0).x() - position_of(view, first[0], 0).x()
    assert 0 < QFontMetricsF(view.font()).horizontalAdvance(first[1]) < gap


def test_ticks():
    assert [text for _, text in log_ticks((-4, -2), 10)[0]] == ["10⁻⁴", "10⁻³", "10⁻²"]
    assert len(log_ticks((1.1, 1.2), 10)[0]) >= 2
    assert [text for _, text in linear_ticks((2000, 2010), 3)] == ["2000", "2005", "2010"]
    assert [text for _, text in linear_ticks((1000.1, 1000.3), 3)] == ["1000.1", "1000.2", "1000.3"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[], [0], [5], [np.nan, np.inf, -1, 2], [1e-300, 1e300]])
def test_odd_data_is_drawn(qtbot, view, values, log):
    v = np.array(values, dtype=float)
    series = [Series("s", v, v, shape, low=v, high=v, item_id="s", labels="ab") for shape in ("line", "points", "bars")]
    areas = [Area("a", v, v, v, v, region=region) for region in (False, True)]
    view.show_chart(Chart("", "x", "y", series, areas, log_x=log, log_y=log))
    view.grab()
    qtbot.mouseClick(view.viewport(), LEFT, pos=QPoint(300, 100))


def test_redrawing_adds_no_items(view, chart):
    before = len(view.canvas.scene().items())
    for _ in range(20):
        view.show_chart(None, "Nothing yet")
        view.show_chart(chart)
    assert view.shown_chart is chart
    assert len(view.canvas.scene().items()) == before
