"""Accepting a caveat in the Problems panel, and confirming a default in its field."""

import docx
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from tests.support.paths import EXAMPLES

REASON = "The casualty list was cut to <b>our</b> size."


def entries(user):
    problems = user.window.problems.list
    return [problems.item(row).text() for row in range(problems.count())]


def click_entry(user, words):
    problems = user.window.problems.list
    user.window.docks.bring("Problems")
    entry = problems.item(next(row for row, text in enumerate(entries(user)) if words in text))
    problems.scrollToItem(entry)
    user.qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=problems.visualItemRect(entry).center())
    user.wait()


def title(user):
    return user.window.docks.by_title["Problems"].windowTitle()


def test_a_caveat_is_accepted_with_a_reason_and_then_stands_among_the_assumptions(user, tmp_path):
    user.drop(EXAMPLES / "assessment.keelrisk")
    assert title(user) == "Problems (2)" and "records of larger ships" in user.window.headline.shown.caveat
    click_entry(user, "larger ships")
    assert user.session.selected.name == "Foundering, records"
    user.click(user.window.problems.accept_button)
    user.confirm()
    assert "Give your reason" in user.dialog().refusal.text()
    user.qtbot.keyClicks(user.dialog().reason, REASON)
    user.confirm()
    assert title(user) == "Problems (1)" and entries(user)[-1].endswith(REASON)

    user.save_and_reopen(tmp_path / "accepted.keelrisk")
    assert title(user) == "Problems (1)" and "larger ships" not in user.window.headline.shown.caveat
    user.export(tmp_path / "report.docx")
    texts = [paragraph.text for paragraph in docx.Document(tmp_path / "report.docx").paragraphs]
    (assumption,) = (text for text in texts if "larger ships" in text)
    assert assumption.endswith(REASON) and texts[texts.index(assumption) - 1 :].count(assumption) == 1

    click_entry(user, "Accepted")
    assert user.window.problems.accept_button.text() == "Reopen"
    user.click(user.window.problems.accept_button)
    assert title(user) == "Problems (2)"


def test_the_addresses_of_unknown_cells_unfold_beneath_their_one_finding(user, tmp_path):
    (tmp_path / "log.csv").write_text("Year,Killed\n2001,4\n2001,unknown\n2002,2\n2002,?\n2003,1\n")
    user.import_file(tmp_path / "log.csv")
    before = len(entries(user))
    click_entry(user, "Click for 2")
    assert len(entries(user)) == before + 2
    click_entry(user, "B5")
    assert user.window.data.view.currentIndex().row() == 3
    click_entry(user, "are unknown")
    assert len(entries(user)) == before


def test_the_headline_has_room_for_the_advice_beside_its_caveats(user):
    user.window.resize(1366, 768)
    user.drop(EXAMPLES / "assessment.keelrisk")
    user.select("Cost and benefit")
    lines = user.window.headline.figures.text(), user.window.headline.caveat.text()
    assert "larger ships" in lines[0] and lines[1].startswith("Adopt what is cost-effective")


def test_a_default_is_confirmed_in_its_field(user, tmp_path):
    def box():
        return user.panel.form.editor("years").parent().findChild(QCheckBox)

    def is_open():
        user.menu("Export report")
        points = user.dialog().points
        (entry,) = points.findItems("Service life", Qt.MatchFlag.MatchContains)
        state = entry.checkState()
        user.dialog().reject()
        return state == Qt.CheckState.Unchecked

    user.menu("Ship")
    assert is_open()
    user.qtbot.keyClick(box(), Qt.Key.Key_Space)
    user.wait()
    assert not is_open()
    user.save_and_reopen(tmp_path / "confirmed.keelrisk")
    assert box().isChecked()
    user.fill("years", "30")
    assert not box().isVisible()
