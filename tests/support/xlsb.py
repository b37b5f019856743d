"""The least of [MS-XLSB] that makes a workbook of one sheet: no free library writes the format."""

import struct
import zipfile


def _record(kind, body=b""):
    def varying(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varying(value >> 7)

    return varying(kind) + varying(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def write_xlsb(path, rows, formats=None):
    """`formats` gives the number formats of some cells, by row and column from 0."""
    formats = formats or {}
    style_of = {place: style for style, place in enumerate(formats, 1)}
    sheet = _record(0x81) + _record(0x94, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + _record(0x91)
    for number, row in enumerate(rows):
        sheet += _record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<II", column, style_of.get((number, column), 0))
            sheet += (
                _record(5, place + struct.pack("<d", float(cell)))
                if cell.replace(".", "", 1).isdigit()
                else _record(6, place + _text(cell))
            )
    book = _record(0x83) + _record(0x8F) + _record(0x9C, struct.pack("<II", 0, 1) + _text("rId1") + _text("Data"))
    ids = [0, *range(164, 164 + len(formats))]
    styles = _record(615, struct.pack("<I", len(formats)))
    for number, code in enumerate(formats.values(), 164):
        styles += _record(44, struct.pack("<H", number) + _text(code))
    styles += _record(616)
    for begin, used in ((626, [9]), (617, ids)):  # The named styles, and then those of the cells.
        styles += _record(begin, struct.pack("<I", len(used)))
        styles += b"".join(_record(47, struct.pack("<HH12x", 0, number)) for number in used) + _record(begin + 1)
    link = 'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Id="rId1" Target="{}"'
    with zipfile.ZipFile(path, "w") as archive:
        for name, kind, target in (
            ("_rels/.rels", "officeDocument", "xl/workbook.bin"),
            ("xl/_rels/workbook.bin.rels", "worksheet", "worksheets/sheet1.bin"),
        ):
            archive.writestr(name, f"<Relationships><Relationship {link.format(kind, target)}/></Relationships>")
        archive.writestr("xl/styles.bin", styles)
        archive.writestr("xl/workbook.bin", book + _record(0x90) + _record(0x84))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + _record(0x92) + _record(0x82))
