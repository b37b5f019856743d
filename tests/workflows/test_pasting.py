"""Wherever the window pastes, a spreadsheet's numbers come in full."""

import pytest
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QApplication

from tests.support.clipboards import EXCEL_PAGE, cell, excel_xml
from widgets.common.clipboard import EXCEL_XML, MAY_BE_ROUNDED

PASTE = (Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


@pytest.fixture
def copy(qapp):
    def copied(text, *rows):
        held = QMimeData()
        held.setText(text)
        held.setHtml(EXCEL_PAGE)
        if rows:
            held.setData(EXCEL_XML, excel_xml(*rows))
        QApplication.clipboard().setMimeData(held)

    yield copied
    QApplication.clipboard().clear()


def paste_into(user, view):
    view.go_to(0, 0)
    user.keys(PASTE)
    user.wait()


def test_into_a_table_and_into_the_editor_of_its_cell(user, copy):
    user.menu("Typed curve")
    copy("1\t0.00\r\n", [1, 0.0042])
    paste_into(user, user.panel.rows)
    assert user.session.selected.rows[0] == ("1", "0.0042")
    copy("0.01\r\n", [0.0134])
    user.panel.rows.go_to(0, 1)
    user.keys((Qt.Key.Key_F2,), PASTE, "\n")
    user.wait()
    assert user.session.selected.rows[0] == ("1", "0.0134")
    assert not user.window.offer.isVisible()


def test_into_data_import(user, copy):
    rows = ["Branch", "Value", "Fatalities"], ["Fire", 0.0042, 2.4]
    copy("Branch\tValue\tFatalities\r\nFire\t0.00\t2.40\r\n", *rows)
    user.window.importer.paste()
    user.wait()
    user.click(user.window.importer.import_button)
    assert user.result.curve.pll == pytest.approx(0.0042 * 2.4)


def test_into_the_parameters(user, copy):
    user.window.show_parameters()
    copy("p\t0.00%\r\n", ["p", cell(0.00004, "percent")])
    paste_into(user, user.window.parameters.view)
    assert user.session.study.parameters[0].value == "0.004%"


def test_numbers_that_may_be_rounded_get_a_banner_once(user, copy):
    user.menu("Typed curve")
    copy("1\t0.01\r\n")
    paste_into(user, user.panel.rows)
    assert user.window.offer.isVisible() and user.window.offer.text.text() == MAY_BE_ROUNDED
    user.click(user.window.offer.buttons["Close"])
    copy("1\t0.02\r\n")
    paste_into(user, user.panel.rows)
    assert not user.window.offer.isVisible() and user.window.statusBar().currentMessage() == MAY_BE_ROUNDED
