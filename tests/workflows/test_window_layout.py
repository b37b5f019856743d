"""The window shows the study as an assessment, and what is selected."""

import pytest
from PySide6.QtCore import QPoint, Qt

from app.models.catalogue import KINDS
from app.models.typed.item import TypedCurveItem
from app.study.study import Study
from tests.support.hands import CTRL, Hands
from tests.support.paths import EXAMPLES
from tests.support.trial import container_ship
from widgets.common.icons import outlines


@pytest.fixture
def ship(user):
    user.session.load(container_ship(), None)
    user.wait()
    return user


def drawn(user):
    return {series.item_id for series in user.window.diagram.view.shown_chart.series} - {""}


def test_every_kind_has_an_icon():
    assert {kind.item.model_fields["kind"].default for kind in KINDS} <= set(outlines())


def test_items_stand_under_their_steps_with_their_verdicts(ship):
    entry = ship.window.study_panel.entry("Collision")
    assert (entry.parent().text(0), entry.text(1)) == ("2  Risk", "ALARP")
    ship.select("Bulkhead")
    assert ship.window.study_panel.currentItem().parent().text(0) == "3  Options"
    assert drawn(ship) == {"total", ship.session.selected_id} and "4,476,103" in ship.window.headline.figures.text()


def test_an_unticked_item_is_drawn_while_it_is_selected(ship):
    ship.session.edit_item("Hide", "total", lambda item: item.changed(visible=False))
    ship.select("total")
    assert "total" in drawn(ship)
    ship.select("Container ships")
    assert "total" not in drawn(ship)


def test_a_curve_keeps_its_colour_when_another_is_deleted():
    study = Study().adding(*(TypedCurveItem(id=name, name=name) for name in "abc")).removing(["a"])
    assert study.adding(TypedCurveItem(id="d", name="d")).colours == {"b": 1, "c": 2, "d": 0}


def test_a_new_assessment_has_the_types_categories_and_criterion(user):
    hands = Hands(user)
    hands.click(user.window.start_page.new_button)
    hands.choose(hands.dialog().form.editor("type"), "Tanker")
    user.confirm()
    names = [item.name for item in user.session.study.items]
    assert names[1:] == [
        "Collision",
        "Contact",
        "Grounding",
        "Fire",
        "Explosion",
        "Structural failure",
        "Total",
        "Tankers",
    ]
    assert user.session.modified and not any(judged.region for judged in user.session.evaluation.overall.values())


def test_a_message_moves_no_field(ship):
    ship.select("Bulkhead")
    upkeep = ship.panel.form.editor("upkeep")
    before = upkeep.mapTo(ship.window, QPoint()).y()
    ship.fill("cost", "a long text that is no sum of money at all, and names no parameter either")
    assert ship.panel.error.isVisible() and upkeep.mapTo(ship.window, QPoint()).y() == before


def test_a_heading_a_name_and_a_selection_in_the_drawing(ship):
    hands = Hands(ship)
    ship.select("Collision")
    view = ship.panel.diagram.view
    ship.qtbot.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(view.drawing.headings()[1].center())
    )
    hands.type("Area\n")
    assert ship.session.selected.stage(1) == "Area"
    hands.cell("Fast", "fatalities")
    hands.cell("Fast", "fatalities", 1, CTRL)
    hands.key((Qt.Key.Key_R, CTRL))
    hands.type("Capsize\n")
    hands.cell("Fast", "fatalities")
    hands.type("20\n")
    assert [row.fatalities for row in ship.session.selected.rows if row.label == "Fast"] == ["20", "20", "80%"]
    hands.key(Qt.Key.Key_Left, Qt.Key.Key_Left)
    assert view.controller.rows[view.controller.current].label == "Sinks" and view.controller.field == "value"
    hands.type("7")
    hands.key(Qt.Key.Key_Escape)
    assert view.controller.rows[view.controller.current].value == "p_sink"


def test_every_gate_has_its_value(ship):
    assert ship.session.result("Propulsion").detail.probabilities["Blackout"] == pytest.approx(0.01)


@pytest.mark.parametrize("example", ["assessment", "ropax", "tanker"])
def test_no_table_of_results_scrolls_sideways_on_a_laptop(user, example):
    user.drop(EXAMPLES / f"{example}.keelrisk")
    results, too_wide = user.window.results, set()
    for item in user.session.study.items:
        user.session.select(item.id)
        user.wait()
        for index in range(results.choice.count()):
            results.choice.setCurrentIndex(index)
            results.choice.activated.emit(index)
            if results.view.horizontalHeader().length() > results.view.viewport().width():
                too_wide.add(
                    (
                        results.choice.currentText(),
                        results.view.horizontalHeader().length(),
                        results.view.viewport().width(),
                    )
                )
    assert not too_wide


@pytest.mark.parametrize("example", ["assessment", "ropax-fit", "ropax", "tanker"])
def test_every_setting_has_its_field(user, example):
    user.drop(EXAMPLES / f"{example}.keelrisk")
    for item in user.session.study.items:
        user.session.select(item.id)
        lacking = [path for path in item.editable_settings() if not any(form.editor(path) for form in user.panel.forms)]
        assert set(lacking) <= {"column"}, item.name  # A fit's column is chosen from a list of its own.


def test_a_long_study_gives_way_to_a_short_one(user):
    for count in (60, 1):
        user.session.load(Study().adding(*(TypedCurveItem(name=f"Curve {place}") for place in range(count))), None)
        user.wait()
    assert user.window.study_panel.entry(user.session.selected_id).text(0) == "Curve 0"
