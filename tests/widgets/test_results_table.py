"""The table under Results."""

from PySide6.QtCore import Qt

from app.core.pages.page import Column, Table
from app.core.pages.palette import tint
from widgets.results.table import DescriptionModel


def test_a_filled_cell_is_tinted_and_keeps_black_text_in_any_theme(qapp):
    model = DescriptionModel()
    model.show_table(Table("Matrix", [Column("Severe", ["High", ""], fills=["intolerable", None])]))
    assert model.cell(0, 0, Qt.ItemDataRole.BackgroundRole).name().upper() == tint("intolerable")
    assert model.cell(0, 0, Qt.ItemDataRole.ForegroundRole).name() == "#000000"
    assert model.cell(1, 0, Qt.ItemDataRole.BackgroundRole) is None
