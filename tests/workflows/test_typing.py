"""What is typed or pasted is either taken as it was meant, or refused."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QLabel

from app.errors import InputError
from tests.support.paths import EXAMPLES
from widgets.common.grouping import refuse_grouped


@pytest.fixture
def german(monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))


def refusal(user):
    user.wait()
    dialog = user.dialog()
    text = dialog.findChild(QLabel).text()
    dialog.close()
    return text


@pytest.mark.parametrize("text", ["1.000", "2.966", "tri(500, 1.000, 2000)", "3 of 2.677", "0.5 * 1.500"])
def test_a_point_that_may_group_thousands_is_refused_where_the_decimal_mark_is_a_comma(german, text):
    with pytest.raises(InputError, match="two ways"):
        refuse_grouped(text)


@pytest.mark.parametrize("text", ["0.125", "1.25", "1.2500", "1.250e-3", "1.125%", "1.250,5", "1,5", "See table 1.100"])
def test_what_has_one_reading_is_taken(german, text):
    refuse_grouped(text)


def test_a_german_thousand_never_passes_for_one(user, german):
    user.drop(EXAMPLES / "cruise-tree.keelrisk")
    before = user.session.study
    leaf = next(index for index, row in enumerate(user.panel.item.rows) if row.fatalities)
    user.type_in(user.panel.outline.table, leaf, 2, "1.000")
    assert "Write 1000 or 1.0000" in refusal(user)
    user.panel.controller.enter(leaf, "fatalities", "1.000")
    assert "two ways" in user.window.banner.text.text() and user.session.study is before
    user.fill("persons", "6.700")
    assert user.panel.item.persons == 6700
    user.menu("Typed curve")
    user.paste(user.panel.rows, "10\t0,01\n2.966\t0,001")
    assert refusal(user).startswith("Row 2") and not user.panel.item.rows


def test_a_paste_that_does_not_fit_is_refused_whole(user):
    user.menu("Typed curve")
    user.paste(user.panel.rows, "Fire\t10\t0.01\nFlood\t100\t0.001")
    assert "2 × 3 cells" in refusal(user) and not user.panel.item.rows
    user.paste(user.panel.rows, "10\t0.01\t\n100\t0.001\t")
    assert user.result.curve.pll == pytest.approx(0.2)
    user.menu("Contact")
    before = user.session.study
    user.paste(user.panel.outline.table, "0.1\n0.2", row=len(user.panel.item.rows) - 1, column=1)
    assert "room for 1 ×" in refusal(user) and user.session.study is before
