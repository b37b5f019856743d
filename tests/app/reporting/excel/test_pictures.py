import struct
import zipfile
import zlib
from dataclasses import replace
from itertools import pairwise

import openpyxl
import pytest
from lxml import etree

from app.core.pages.page import Column, Page, Table
from app.core.pages.sketch import PAGE_HEIGHT, PAGE_WIDTH, Rect, Sketch, Text
from app.models.catalogue import kind_of
from app.reporting.excel import report
from app.reporting.excel.workbook import write_workbook
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.ooxml import problems
from tests.support.studies import tree

pytestmark = pytest.mark.usefixtures("either_way")

UNITS_PER_POINT = 12_700


def painter_of(dpi):
    def paint(sketch):
        width, height, per_metre = int(2 * sketch.width), int(2 * sketch.height), round(dpi / 0.0254)
        chunks = [
            b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0),
            b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
            b"IDAT" + zlib.compress((b"\0" + b"\xc0" * width) * height),
            b"IEND",
        ]
        framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
        return b"\x89PNG\r\n\x1a\n" + b"".join(framed)

    return paint


def anchors(path):
    with zipfile.ZipFile(path) as archive:
        return list(etree.fromstring(archive.read("xl/drawings/drawing1.xml")))


def corner(anchor, end, axis):
    return int(anchor.findtext(f"{{*}}{end}/{{*}}{axis}"))


def size_in_points(anchor):
    extent = anchor.find(".//{*}xfrm/{*}ext")
    return int(extent.get("cx")) / UNITS_PER_POINT, int(extent.get("cy")) / UNITS_PER_POINT


@pytest.mark.parametrize("lines_before", [0, 12, 40])
def test_pictures_stand_under_their_titles_cover_nothing_and_print_whole(tmp_path, lines_before):
    sizes = [(PAGE_WIDTH, PAGE_HEIGHT), (300, 120), (PAGE_WIDTH, 700), (2000, 300), (400, 3000), (PAGE_WIDTH, 900)]
    sketches = [Sketch(f"=Part {at}", width, height, []) for at, (width, height) in enumerate(sizes)]
    page = Page("P", sentences=["Text"] * lines_before, sketches=sketches, tables=[Table("T", [Column("A", [1])])])
    write_workbook([page], path := tmp_path / "report.xlsx", painter=painter_of(96))
    sheet = openpyxl.load_workbook(path)["P"]
    breaks = [0, *(page_break.id for page_break in sheet.row_breaks.brk), sheet.max_row]
    for sketch, anchor in zip(sketches, anchors(path), strict=True):
        title, last = corner(anchor, "from", "row"), corner(anchor, "to", "row") + 1
        assert sheet.cell(title, 1).value == sketch.title
        assert not any(cell.value for row in sheet.iter_rows(title + 1, last) for cell in row)
        assert not any(title <= row < last for row in breaks)
        assert corner(anchor, "to", "col") < sheet.max_column
        width, height = size_in_points(anchor)
        assert width / height == pytest.approx(sketch.width / sketch.height, rel=0.01)
        assert sum(sheet.row_dimensions[row].height for row in range(title + 1, last + 1)) > height
    # Within its margins A4 is 1.44 times as tall as it is wide, and this sheet is 583 points wide.
    for top, bottom in pairwise(breaks):
        assert sum(sheet.row_dimensions[row].height for row in range(top + 1, bottom + 1)) < 1.44 * 583
    assert problems(path) == []


@pytest.mark.parametrize("dpi", [72, 96, 192])
def test_a_picture_has_about_the_size_of_its_sketch_whatever_its_file_says(tmp_path, dpi):
    page = Page("P", sketches=[Sketch("Network", 400, 200, [])])
    write_workbook([page], tmp_path / "report.xlsx", painter=painter_of(dpi))
    assert size_in_points(anchors(tmp_path / "report.xlsx")[0]) == pytest.approx((300, 150), rel=0.05)


def test_the_alternative_text_has_the_title_and_the_words(tmp_path):
    words = [Text(Rect(0, 0, 50, 15), text) for text in ("Fog & <ice>", 'A "watch"\x00')]
    page = Page("P", sketches=[Sketch("Network", 400, 200, words)])
    write_workbook([page], tmp_path / "report.xlsx", painter=painter_of(96))
    description = anchors(tmp_path / "report.xlsx")[0].find(".//{*}cNvPr").get("descr")
    assert description == 'Drawing: Network. It reads: Fog & <ice>; A "watch"\ufffd'


@pytest.mark.parametrize(
    ("parts", "said"), [(20, []), (21, ["Only the first 20 of the 21 parts of its drawing are shown."])]
)
def test_a_model_gets_at_most_twenty_pictures_and_the_sheet_says_so(tmp_path, monkeypatch, parts, said):
    sketches = [Sketch(f"Part {at}", 40, 20, []) for at in range(parts)]
    monkeypatch.setattr(report, "kind_of", lambda item: replace(kind_of(item), sketches=lambda *_: sketches))
    evaluation = evaluate(Study().adding(tree(0.01, name="Fire")))
    report.write_report(evaluation, path := tmp_path / "report.xlsx", painter=painter_of(96))
    texts = [str(cell.value) for cell in openpyxl.load_workbook(path)["Fire"]["A"]]
    assert [text for text in texts if text.startswith("Part ")] == [f"Part {at}" for at in range(20)]
    assert [text for text in texts if text.startswith("Only the first")] == said
    with zipfile.ZipFile(path) as archive:
        assert sum(archive.read(name).count(b"<xdr:pic>") for name in archive.namelist()) == 20


def test_without_a_painter_a_note_stands_in_place_of_a_picture(tmp_path):
    write_workbook([Page("P", sketches=[Sketch("Network", 400, 200, [])])], tmp_path / "report.xlsx")
    title, note = (cell.value for cell in openpyxl.load_workbook(tmp_path / "report.xlsx")["P"]["A"][-2:])
    assert title == "Network"
    assert note.startswith("This drawing is left out.")
