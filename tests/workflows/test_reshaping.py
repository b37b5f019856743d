"""Stacking, joining, filtering and reloading, from the window."""

import openpyxl
from pytest import approx

from tests.support.tree_tables import PLAIN, trees
from widgets.common.choices import CheckList


def tick(user, entries, *texts):
    entries.offer(entries._options, texts)
    user.wait()


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def total(user):
    return user.page.data["total"]


def test_a_stack_of_files_is_saved_and_survives_a_reload(user, tmp_path):
    user.drop(first := written(tmp_path / "a.csv", PLAIN))
    importer = user.window.importer
    importer.reading.editor("approximate").click()  # It has to outlast the reading of the next file.
    user.click(importer.further.file_button)
    user.give_file(second := written(tmp_path / "b.csv", "Ship,Date,Killed\nE,2003-01-01,30+\n"))
    assert importer.preview.table.length() == 5
    user.click(importer.import_button)
    assert total(user) == 46 and "b.csv" in user.sentences
    before, after = user.save_and_reopen(tmp_path / "s.keelrisk")
    assert before == after
    written(second, "Ship,Date,Killed\nE,2003-01-01,40+\nF,2003-02-01,1\n")
    user.window.data.ask_reload()
    user.give_file(first)
    assert total(user) == 57


def test_sheets_that_look_alike_are_added_on_request(user, tmp_path):
    book = openpyxl.Workbook()
    for year, sheet in ((2001, book.active), (2002, book.create_sheet("Next"))):
        for row in (["Ship", "Year", "Killed"], ["A", year, year - 2000]):
            sheet.append(row)
    book.save(path := tmp_path / "years.xlsx")
    user.drop(path)
    importer = user.window.importer
    assert "Not included, although similar: “Next”" in importer.notes.text()
    user.click(importer.further.sheets_button)
    tick(user, user.dialog().findChild(CheckList), "Next")
    user.confirm()
    assert "although similar" not in importer.notes.text()
    user.click(importer.import_button)
    assert total(user) == 3


def test_persons_are_joined_and_filtered_before_they_are_counted(user, tmp_path):
    user.drop(written(tmp_path / "events.csv", "Case no,Date,Place\n1,2001-01-01,A\n2,2002-01-01,B\n"))
    importer = user.window.importer
    user.choose(importer.contents, "Casualty")
    user.click(importer.further.join_button)
    user.give_file(written(tmp_path / "persons.csv", "Case no,Fate\n1,Lost\n1,Saved\n1,Lost\n2,Lost\n"))
    user.confirm()
    user.click(importer.filter_button)
    user.choose(user.dialog().column, "Fate")
    tick(user, user.dialog().values, "Lost")
    user.confirm()
    user.fill("merge", "Are counted", [importer.form])
    user.click(importer.import_button)
    assert total(user) == 3
    user.window.data.ask_filter()
    tick(user, user.dialog().values)
    user.confirm()
    assert total(user) == 4
    user.menu("Undo")
    assert total(user) == 3


def test_all_trees_come_in_and_one_is_reloaded(user, tmp_path):
    user.import_file(path := trees(tmp_path / "trees.xlsx"))
    assert [item.name for item in user.session.study.items][:2] == ["Collision", "Fire"]
    user.select("Fire")
    ids = [row.id for row in user.session.selected.rows]
    book = openpyxl.load_workbook(path)
    book["Fire"]["B2"] = 0.3
    book.save(path)
    user.click(user.panel.reload_button)
    user.give_file(path)
    assert user.result.curve.pll == approx(1.5) and [row.id for row in user.session.selected.rows] == ids
    assert "1 branch changed" in user.window.offer.text.text()
    user.menu("Undo")
    assert user.result.curve.pll == approx(0.5)


def test_a_hazard_sheet_is_reloaded(user, tmp_path):
    text = "Hazard,Cause,Frequency index,Severity index\nFire,Oil leak,3,2\n"
    user.import_file(path := written(tmp_path / "hazid.csv", text))
    written(path, text + "Flooding,Valve,2,4\n")
    user.click(user.panel.reload_button)
    user.give_file(path)
    assert len(user.session.selected.hazards) == 2 and "1 hazard new" in user.window.offer.text.text()
