from pytest import approx

from app.models.trees.item import Branch, TreeItem
from app.study.study import Study
from tests.support import faults
from tests.support.studies import tree, value_of_row

LABEL, VALUE, DEATHS = range(3)


def opened(user, *items):
    user.session.load(Study().adding(*items), None)
    user.wait()
    user.select(items[-1].name)
    return user.panel.outline.table


def test_less_than_one_death_is_made_a_fork_in_one_step(user):
    table = opened(user, tree(0.2, name="Work"))
    user.type_in(table, 0, DEATHS, "0.05")
    assert "one death, with the probability 0.05?" in user.window.question.text.text()
    typed = user.session.study
    user.click(user.window.question.buttons["Make it a fork"])
    assert (user.result.curve.n.tolist(), user.result.curve.pll) == ([1], approx(0.01))
    assert not user.panel.offers.isVisible()
    user.menu("Undo")
    assert user.session.study == typed
    user.click(user.panel.offers.buttons[0])
    assert user.result.curve.n.tolist() == [1]


def test_a_branch_is_joined_with_its_event_and_separated_again(user, tmp_path):
    pumps = faults.tree("No water|or", " Blackout||0.02", " Pump||0.002", name="Pumps")
    rows = (
        Branch(label="Fire", value="0.05"),
        Branch(depth=1, label="Dark", value="0.03"),
        Branch(depth=2, label="Dry", link=pumps.id, fatalities="200"),
        Branch(depth=2, label="Out", value="rest", fatalities="0"),
        Branch(depth=1, label="Power", value="rest", fatalities="0"),
    )
    table, question = opened(user, pumps, TreeItem(name="Fire", rows=rows)), user.window.question
    user.type_in(table, 1, LABEL, "Blackout")
    assert "also in “Pumps”, with the value 0.02" in question.text.text() and user.result.obstacle.kind == "question"
    user.click(question.buttons["Join them"])
    assert user.result.curve.pll == approx(0.05 * 0.02 * 200) and not user.session.evaluation.open_caveats
    user.panel.controller.select(1)
    assert user.panel.link.currentText() == "Pumps: Blackout"
    assert user.panel.controller.target() == value_of_row(pumps, pumps.rows[1].id)
    user.click(user.panel.offers.buttons[0])
    assert user.result.curve.pll == approx(0.05 * 0.02 * 0.02196 * 200) and not user.session.evaluation.open_caveats
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_the_same_label_and_value_are_joined_as_they_are_typed(user):
    pumps = faults.tree("No water|or", " Blackout||0.02", " Pump||0.002", name="Pumps")
    rows = (
        Branch(label="Fire", value="1"),
        Branch(depth=1, label="Dry", link=pumps.id),
        Branch(depth=2, label="Dark", value="0.02", fatalities="200"),
        Branch(depth=2, label="Power", value="rest", fatalities="0"),
        Branch(depth=1, label="Out", value="rest", fatalities="0"),
    )
    user.type_in(opened(user, pumps, TreeItem(name="Fire", rows=rows)), 2, LABEL, "Blackout")
    assert user.result.curve.pll == approx(0.02 * 200)
    user.click(user.window.question.buttons["Separate them"])
    assert user.result.curve.pll == approx(0.02196 * 0.02 * 200)


def test_the_question_on_an_initiating_event_is_answered_undone_and_saved(user, tmp_path):
    pumps = faults.tree("No water|or", " Blackout||0.02", " Pump||0.002", name="Pumps")
    rows = (
        Branch(label="Blackout", value="0.1"),
        Branch(depth=1, label="Dry", link=pumps.id, fatalities="200"),
        Branch(depth=1, label="Out", value="rest", fatalities="0"),
    )
    opened(user, pumps, TreeItem(name="Starts", rows=rows))
    answers = user.window.problems.answers
    assert [button.text() for button in answers.buttons] == ["Join them", "Keep separate"]
    user.click(answers.buttons[1])
    assert user.result.curve.pll == approx(0.1 * 0.02196 * 200)
    user.menu("Undo")
    user.click(answers.buttons[0])
    assert user.result.curve.pll == approx(0.1 * 200) and not user.window.question.isVisible()
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after
    user.select("Starts")
    user.panel.controller.select(0)
    user.click(user.panel.offers.buttons[0])
    assert user.result.curve.pll == approx(0.1 * 0.02196 * 200)
