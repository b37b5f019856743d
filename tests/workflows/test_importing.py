from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

TABLE = "Year\tType\tKilled\tFatalities\n2001\tCollision\t1\t1\n2002\tColision\t2\tAll\n2003\tFire\t3\t5\n"


def data(user):
    return user.page.data


def test_a_paste_asks_for_the_column_and_an_unknown_cell_is_fixed_in_place(user):
    QApplication.clipboard().setText(TABLE)
    importer = user.window.importer
    importer.paste()
    user.wait()
    assert not importer.import_button.isEnabled() and "not evident" in importer.question.text()
    user.choose(importer.roles.choices["consequence"], "Fatalities")
    user.click(importer.import_button)
    assert "1 of them is unknown" in user.sentences
    problems, view = user.window.problems.list, user.window.data.view
    for words in ("1 cell of “Fatalities” is unknown", "“All”"):
        problems.itemActivated.emit(problems.findItems(words, Qt.MatchFlag.MatchContains)[0])
    assert "“All” is text. 1 cell" in user.window.data.model.marks[1, "Fatalities"]
    assert view.isVisible() and (view.currentIndex().row(), view.currentIndex().column()) == (1, 3)
    user.type_in(view, 1, 3, "20")
    assert (data(user)["total"], data(user)["left_out"]) == (26, 0)

    user.click(user.panel.spellings_button)
    user.click(user.dialog().suggest_button)
    user.confirm()
    user.click(user.panel.split_button)
    assert [item.name for item in user.session.study.items if item.parent_id] == ["Collision", "Fire"]


def test_reload_takes_next_years_export(user, tmp_path):
    path = tmp_path / "export.csv"
    path.write_text("Year,Killed\n2001,1\n2002,2\n")
    user.import_file(path)
    path.write_text("Year,Killed\n2001,1\n2002,2\n2003,30\n")
    user.window.tabs.setCurrentWidget(user.window.data)
    user.click(user.window.data.reload_button)
    user.give_file(path)
    assert data(user)["total"] == 33 and "1 row new" in user.window.offer.text.text()
    user.menu("Undo")
    assert data(user)["total"] == 3


def test_a_dated_total_that_does_not_add_up_holds_the_import_until_it_is_settled(user, tmp_path):
    (tmp_path / "log.csv").write_text(
        "Loss,Year,Deaths\nPartial,2015,1\nPartial,2016,2\nPartial,2017,4\nTotal,2019,852\n"
    )
    user.drop(tmp_path / "log.csv")
    importer = user.window.importer
    assert "Row 5 is labelled as a total" in importer.question.text() and not importer.import_button.isEnabled()
    assert "Ctrl+L" in importer.question.text() and not importer.notes.text()
    importer.preview.selectRow(3)
    next(action for action in importer.preview.actions() if action.shortcut() == "Ctrl+L").trigger()
    user.wait()
    user.click(importer.import_button)
    assert user.page.data["total"] == 859
