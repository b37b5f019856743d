"""The tables that the examples are made from, read by the importers that users have."""

import datetime as dt
from pathlib import Path

import pandas as pd

from app import RESOURCES
from app.core.items.item import Item
from app.core.tables.table import ReadOptions
from app.examples import FOLDER
from app.importing.layout import Layout, drafts
from app.importing.reader import Document
from app.importing.records import CASUALTIES, FLEET
from app.models.records.item import RecordsItem

PUBLISHED = RESOURCES / "published"
DOUPKARIS = "A. Doupkaris, diploma thesis, National Technical University of Athens, 2014; casualties from Sea-web."


def imported(layout: Layout, path: Path, into: Item | None = None) -> Item:
    table = drafts(layout, Document(path.read_bytes(), path.name), ReadOptions())[0].finished()
    return layout.build(table, into)


def _write_ropax_workbook(path: Path) -> None:
    casualties = pd.read_csv(PUBLISHED / "ropax_casualties.csv")
    casualties["Casualty_Date"] = [dt.date(*map(int, text.split("/")[::-1])) for text in casualties["Casualty_Date"]]
    casualties.columns = pd.Index([name.replace("_", " ") for name in casualties.columns])
    sheets = {
        "Casualties": casualties,
        "Fleet": pd.read_csv(PUBLISHED / "ropax_fleet.csv"),
        "Source": pd.DataFrame({"Source": [DOUPKARIS]}),
    }
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
            for letter in "ABCDE":
                writer.sheets[name].column_dimensions[letter].width = 26


def ropax_records() -> RecordsItem:
    path = FOLDER / "ropax.xlsx"
    if not path.exists():  # Each writing gives it another hash.
        _write_ropax_workbook(path)
    records = imported(FLEET, path, imported(CASUALTIES, path)).changed(name="RoPax 1997-2012", note=DOUPKARIS)
    assert isinstance(records, RecordsItem)
    return records


def typed(layout: Layout, name: str, text: str) -> Item:
    return layout.build(drafts(layout, Document(text.encode(), name), ReadOptions())[0].finished(), None)
