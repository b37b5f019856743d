"""What a user has typed leaves the program as text, and comes back as it was."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtWidgets import QApplication

from app.core.tables.table import ReadOptions
from app.formats.plain_table import write_hazards
from app.importing.hazards import HAZARDS
from app.importing.layout import drafts
from app.importing.reader import Document
from app.inert import inert, restored
from app.models.hazards.item import FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.trees.item import Branch, TreeItem
from widgets.common.clipboard import clipboard_rows

TEXTS = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "'=kept", "'p sink' * 2", "two\nlines", 'a "b",\tc', "-1.5"]


@given(st.text("'=+-@ 1.a\t"))
def test_no_text_stays_live_and_every_text_comes_back(text):
    assert restored(inert(text)) == text
    assert not inert(text).lstrip().startswith(("=", "@")) and not (inert(text)[:1] in "+-" and "a" in text)


def hazards():
    rows = (Hazard(cells={"Hazard": text, FREQUENCY: "3", SEVERITY: "2"}) for text in TEXTS)
    return HazardsItem(name="Hazards", hazards=tuple(rows))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_survives_our_own_import(tmp_path, suffix):
    write_hazards(hazards(), path := tmp_path / f"hazards{suffix}", {}, {})
    again = HAZARDS.build(drafts(HAZARDS, Document.open(path), ReadOptions())[0].finished(), None)
    assert [hazard.cells["Hazard"] for hazard in again.hazards] == TEXTS
    if suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            assert [row[0] for row in csv.reader(file)][1:6] == ["'=1+1", "'+cmd", "'-2+3", "'@SUM(A1)", "''=kept"]


def test_a_copied_table_is_inert_and_pastes_back(user):
    user.session.add(hazards())
    user.wait()
    user.panel.table.selectColumn(0)
    user.panel.table.copy()
    assert QApplication.clipboard().text().startswith("'=1+1\n")
    user.menu("HAZID")
    user.paste(user.panel.table, QApplication.clipboard().text())
    assert [hazard.cells["Hazard"] for hazard in user.session.selected.hazards] == TEXTS


def test_a_copied_subtree_keeps_one_row_for_each_branch(user):
    user.session.add(TreeItem(rows=(Branch(label="two\nlines", value="=1/2", fatalities="1"),)))
    user.wait()
    user.panel.controller.copy()
    assert "\t'=1/2\t" in QApplication.clipboard().text()
    assert [row[:2] for row in clipboard_rows()] == [["two\nlines", "=1/2"]]
    assert user.panel.controller.paste(as_child=False) and len(user.session.selected.rows) == 2
