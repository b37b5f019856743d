"""Units in the window: the value that is used, and the answers to questions."""

from PySide6.QtWidgets import QLabel, QLineEdit
from pytest import approx

from app.core.values.parameters import Parameter
from app.study.study import Study
from tests.support.small_studies import chain, decision, event, option, scaling, ship

PARAMETERS = (
    Parameter(id="rate", name="rate", value="2e-6", unit="per hour"),
    Parameter(id="interval", name="interval", value="6", unit="months"),
)


def begin(user, *items):
    user.session.edit("Add", lambda _: Study(parameters=PARAMETERS).adding(*items), items[-1].id)
    user.wait()


def answer(user, buttons, words):
    user.click(next(button for button in buttons.buttons if button.text().startswith(words)))


def answer_problem(user, words):
    user.window.docks.bring("Problems")
    user.wait()
    answer(user, user.window.problems.answers, words)


def test_a_formula_is_converted_with_one_click_and_that_is_saved_and_undone(user, tmp_path):
    begin(user, chain("Leak", 0.1, "rate * interval / 2", deaths=10))
    answer_problem(user, "Convert it")
    assert user.result.curve.pll == approx(0.00438)
    assert user.panel.controller.shown(user.session.selected.rows[2], "value").endswith(" = 4.38e-3")
    user.menu("Undo")
    answer_problem(user, "It is right as it stands")
    assert user.result.curve.pll == approx(6e-6)
    before, after = user.save_and_reopen(tmp_path / "units.keelrisk")
    assert after == before


def test_the_density_is_asked_for(user):
    begin(user, event("Leak", 0.5, spill="10 m3"))
    answer_problem(user, "Give")
    user.qtbot.keyClicks(user.dialog().findChild(QLineEdit), "0.9")
    user.confirm()
    assert user.result.losses["spill"].curve.pll == approx(4.5)


def test_a_field_shows_the_value_that_it_is_converted_to(user):
    begin(user, event("Leak", "rate"), decision("Leak"), option(scaling("rate", 0.5)))
    user.fill("cost", "40 kUSD")
    assert "This is 40,000 USD." in [label.text() for label in user.panel.findChildren(QLabel)]


def test_the_ships_figures_show_their_conversion_and_persons_take_no_percentage(user):
    begin(user, ship())
    user.fill("years", "240 months")
    assert "This is 20 years." in [label.text() for label in user.panel.findChildren(QLabel)]
    user.fill("people.passengers", "80%")
    assert "not a percentage" in user.result.obstacle.message


def test_a_low_rate_is_asked_about_unless_it_has_its_sign(user):
    begin(user, event("Leak", "rate"), decision("Leak"), option(scaling("rate", 0.5)))
    user.select("decision")
    user.fill("rate", "0.05%")
    assert user.result.basis.item.rate == approx(0.05)
    user.fill("rate", "0.05")
    answer_problem(user, "It is 5%")
    assert user.result.basis.item.rate == approx(5)


def test_an_import_asks_about_a_heading_and_takes_a_unit(user, tmp_path):
    path, importer = tmp_path / "fire.csv", user.window.importer
    path.write_text("Branch,Value (%),Fatalities,Spill\nFire,2,,\nFire > Spreads,50,4,300\nFire > Out,rest,0,0\n")
    user.drop(path)
    assert not importer.import_button.isEnabled()
    answer(user, importer.answers, "The frequencies too")
    user._replace(importer.units.editors["Spill"], "kg")
    user.click(importer.import_button)
    assert {key: loss.curve.pll for key, loss in user.result.losses.items()} == approx(
        {"fatalities": 0.04, "spill": 0.003}
    )


def test_the_unit_of_a_column_of_records_can_be_answered_after_the_import(user, tmp_path):
    path = tmp_path / "spills.csv"
    path.write_text("Year,Deaths (per 1000 crew)\n2019,1\n2020,3\n")
    user.drop(path)
    user.choose(user.window.importer.roles.choices["consequence"], "Deaths")
    user.click(user.window.importer.import_button)
    answer_problem(user, "The numbers are right")
    assert user.result.curve.pll == approx(2)
