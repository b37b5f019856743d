"""A Bayesian network is made with the mouse and the keys, and feeds an event tree."""

import zipfile

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

from app.formats.networks.writer import write_network
from app.models.networks.drawing import state_rows
from app.models.trees.item import Branch, TreeItem
from tests.support.networks import fog

LEFT = Qt.MouseButton.LeftButton


def marginals(user):
    return user.page.data["marginals"]


def spot(view, name, state=None, handle=False):
    node = next(node for node in view.controller.item.nodes if node.name == name)
    box = view.layout_shown.boxes[node.id]
    point = (box.right + 2, box.middle[1]) if handle else (box.x + 20, box.y + 8)
    return view.mapFromScene(QPointF(*(point if state is None else state_rows(node, box)[state].middle)))


def click(user, view, at):
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=at)
    user.wait()


def drag(user, view, start, end):
    user.qtbot.mousePress(view.viewport(), LEFT, pos=start)
    user.qtbot.mouseMove(view.viewport(), end)
    user.qtbot.mouseRelease(view.viewport(), LEFT, pos=end)
    user.wait()


def connect(user, view, parent, child):
    click(user, view, spot(view, parent))
    drag(user, view, spot(view, parent, handle=True), spot(view, child))


def test_a_network_is_drawn_filled_explored_and_saved(user, tmp_path):
    user.menu("Empty network")
    panel = user.panel
    view, table = panel.diagram.view, panel.entries.table
    for name, value, place in (("Fog", "0.1", (20, 20)), ("Tired", "40%", (20, 120)), ("Hit", "", (300, 60))):
        user.qtbot.mouseDClick(view.viewport(), LEFT, pos=QPoint(*place))
        user.wait()
        user.keys(f"{name}\n")
        user.type_in(table, 0, 0, value)
    connect(user, view, "Fog", "Hit")
    connect(user, view, "Tired", "Hit")
    assert "Give its probability" in user.result.obstacle.message
    user.paste(table, "0.9\t0.5\t0.2\t0")
    assert marginals(user)["Hit"]["Yes"] == pytest.approx(0.138)

    click(user, view, spot(view, "Hit", 0))
    assert marginals(user)["Fog"]["Yes"] == pytest.approx(0.066 / 0.138)
    assert "0.478" in [getattr(shape, "text", "") for shape in view.drawing.sketch.shapes]
    click(user, view, spot(view, "Hit", 0))
    assert not panel.item.evidence

    before = user.result
    drag(user, view, spot(view, "Fog"), spot(view, "Fog") + QPoint(40, 10))
    assert panel.item.nodes[0].position[0] > panel.item.nodes[1].position[0] and user.result is before
    connect(user, view, "Hit", "Fog")
    assert "circle" in user.window.banner.text.text()
    facts, again = user.save_and_reopen(tmp_path / "network.keelrisk")
    assert facts == again


def test_a_dropped_network_feeds_a_tree_and_reaches_the_report(user, tmp_path):
    write_network(fog(), tmp_path / "Fog.xdsl")
    user.drop(tmp_path / "Fog.xdsl")
    rows = [Branch(label="Passage", value="2"), Branch(depth=1, label="Hit", fatalities="5")]
    user.session.add(TreeItem(name="Tree", rows=(*rows, Branch(depth=1, label="No", value="rest", fatalities="0"))))
    user.wait()
    user.panel.controller.select(1)
    user.choose(user.panel.link, "Fog: Hit = y")
    assert user.result.curve.pll == pytest.approx(1.38)
    user.export(tmp_path / "report.xlsx")
    assert "xl/media/image1.png" in zipfile.ZipFile(tmp_path / "report.xlsx").namelist()


def test_keys_states_noisy_or_and_a_turned_table(user):
    user.session.add(fog())
    user.wait()
    panel = user.panel
    user.fill("states", "bad; none", [panel.node_form])
    panel.node_form.editor("noisy").click()
    user.wait()
    assert panel.entries.table.table.headings() == ["Fog = y", "Fog = n", "Tired = y", "Tired = n", "Leak"]
    QApplication.clipboard().setText("0.5\t0.5\n0\t1\n0.2\t0.8\n0\t1\n0.1\t0.9")
    next(action for action in panel.entries.table.actions() if action.text() == "Paste turned").trigger()
    user.wait()
    assert marginals(user)["Hit"]["bad"] == pytest.approx(1 - 0.95 * 0.92 * 0.9)
    panel.diagram.view.setFocus()
    user.keys((Qt.Key.Key_Left,), "2")
    assert [state.name for _, state in panel.item.evidence] == ["n"]
    user.click(panel.diagram.buttons["Clear evidence"])
    user.click(panel.diagram.buttons["Delete"])
    assert len(panel.item.nodes) == 2 and not user.result.obstacle


def test_a_table_is_imported_from_the_add_menu(user, tmp_path):
    write_network(fog(), tmp_path / "Fog.xlsx")
    user.menu("Network from a table")
    user.give_file(tmp_path / "Fog.xlsx")
    user.click(user.window.importer.import_button)
    assert marginals(user)["Hit"]["y"] == pytest.approx(0.138)
