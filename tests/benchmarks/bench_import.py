import zipfile

import numpy as np
import openpyxl
import pandas as pd

from app.core.tables.table import ReadOptions
from app.importing.layouts import propose
from app.importing.reader import Document
from app.importing.records import CASUALTIES
from app.progress import silent
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.benchmarks.measure import Figure, keelrisk, seconds

HEADERS = ["Ship", "Date", "Accident type", "Killed", "Flag", "Area", "Weather", *(f"Figure {n}" for n in range(8))]


def write_casualties(path, rows):
    """With shared strings, as Excel writes them. Making the sheet's XML directly is far quicker than openpyxl."""
    book = openpyxl.Workbook()
    book.active.append(HEADERS)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    rng = np.random.default_rng(1)
    texts = HEADERS + [f"Name {n}" for n in range(5000)]
    columns = [
        ("s", rng.integers(15, 5015, rows)),
        ("n", rng.integers(35431, 41274, rows)),
        ("s", rng.integers(15, 22, rows)),
        ("n", (rng.zipf(1.8, rows) - 1).clip(0, 3000)),
        *(("s", rng.integers(15, 80, rows)) for _ in range(3)),
        *(("n", rng.integers(0, 10**6, rows) / 100) for _ in range(8)),
    ]
    lines = ['<row r="1">' + "".join(f'<c r="{chr(65 + i)}1" t="s"><v>{i}</v></c>' for i in range(15)) + "</row>"]
    for r, row in enumerate(zip(*(values.tolist() for _, values in columns), strict=True), 2):
        cells = (f'<c r="{chr(65 + i)}{r}" t="{columns[i][0]}"><v>{value}</v></c>' for i, value in enumerate(row))
        lines.append(f'<row r="{r}">{"".join(cells)}</row>')
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    parts["xl/worksheets/sheet1.xml"] = (
        f'<worksheet {space}><dimension ref="A1:O{rows + 1}"/><sheetData>{"".join(lines)}</sheetData></worksheet>'
    )
    parts["xl/sharedStrings.xml"] = f"<sst {space}>{''.join(f'<si><t>{text}</t></si>' for text in texts)}</sst>"
    if b"sharedStrings" not in parts["[Content_Types].xml"]:
        kind = (
            b'<Override PartName="/xl/sharedStrings.xml" '
            b'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/>'
        )
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", kind + b"</Types>")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def to_curve(path):
    table = propose(Document.open(path), None, ReadOptions(), silent).draft.finished()
    (result,) = evaluate(Study().adding(CASUALTIES.build(table, None))).results.values()
    assert not result.curve.empty


def run(folder):
    small, large = folder / "small.xlsx", folder / "large.xlsx"
    write_casualties(small, 100_000)
    ours, peer = seconds(lambda: to_curve(small), 2), seconds(lambda: pd.read_excel(small, engine="openpyxl"))
    yield Figure(
        "100,000 × 15 xlsx to a curve: times as fast as `pandas.read_excel`",
        peer / ours,
        at_least=4,
        detail=f"{ours:.2f} s against {peer:.1f} s",
    )
    write_casualties(large, 1_000_000)
    (time, memory), (more_time, more_memory) = keelrisk("fn", small), keelrisk("fn", large)
    yield Figure("A million rows: times the time", more_time / time, at_most=11, detail=f"{more_time:.1f} s")
    yield Figure("A million rows: times the memory", more_memory / memory, at_most=11, detail=f"{more_memory:.0f} MB")
