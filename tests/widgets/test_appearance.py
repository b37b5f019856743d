import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QWidget

from tests.support.paths import EXAMPLES
from widgets.common.dialogs import Dialog
from widgets.window.theme import start_theme


@pytest.fixture
def _usual_colours_afterwards():
    yield
    QApplication.setPalette(QPalette())


def lightness(widget):
    image = widget.grab().toImage()
    values = [image.pixelColor(x, y).lightness() for x in range(0, image.width(), 2) for y in range(image.height())]
    return sorted(values)[len(values) // 2], max(values)


@pytest.mark.usefixtures("_usual_colours_afterwards")
def test_what_is_on_show_follows_a_switch_to_dark(user):
    user.drop(EXAMPLES / "cruise-tree.keelrisk")
    user.window.tabs.setCurrentWidget(user.panel.diagram)
    user.menu("Light")
    views = user.window.study_panel.viewport(), user.panel.diagram.view.viewport()
    assert all(lightness(view)[0] > 200 for view in views)
    user.menu("Dark")
    for ground, ink in map(lightness, views):
        assert ground < 60 and ink > 200


@pytest.mark.usefixtures("_usual_colours_afterwards")
def test_the_theme_is_applied_again_when_the_system_changes_its_own(qtbot, monkeypatch):
    applied = []
    monkeypatch.setattr("widgets.window.theme.apply_theme", applied.append)
    start_theme()
    QApplication.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    qtbot.waitUntil(lambda: applied == ["system", "system"])


def test_a_dialog_is_as_wide_as_its_content(user):
    content = QWidget()
    content.setMinimumWidth(900)
    dialog = Dialog(user.window, "Wide", content)
    user.wait()
    assert dialog.width() >= content.geometry().right() >= 900
