"""The number formats of the cells in Excel's two binary kinds of workbook, xls and xlsb."""

from __future__ import annotations

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator

from app.importing.archives import entry_named, linked_entry
from app.importing.grid import Formats
from app.importing.number_formats import BUILT_IN, is_telling

# The types of record in [MS-XLSB] that matter here.
_ROW, _NUMBERS, _FORMAT, _STYLE, _SHEET, _CELL_STYLES = 0, (2, 5, 9), 44, 47, 156, 617


def xls_formats(content: bytes, sheet_name: str) -> Formats:
    import xlrd

    formats: Formats = defaultdict(dict)
    with xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    ) as book:
        codes = {style.xf_index: book.format_map[style.format_key].format_str for style in book.xf_list}
        styles = {
            number: code
            for number, code in codes.items()
            if code and is_telling(code) and not book.xf_list[number].is_style
        }
        if styles:
            sheet = book.sheet_by_name(sheet_name)
            for row in range(sheet.nrows):
                for column in range(sheet.row_len(row)):
                    if code := styles.get(sheet.cell_xf_index(row, column)):
                        formats[column][row + 1] = code
    return formats


def xlsb_formats(archive: zipfile.ZipFile, sheet_name: str) -> Formats:
    codes, used = dict(BUILT_IN), list[str]()
    for kind, body in _records(archive, entry_named(archive, "xl/styles.bin")):
        if kind == _FORMAT:
            codes[_whole(body[:2])] = next(_texts(body[2:]))
        elif kind == _CELL_STYLES:
            used.clear()  # Those so far are the named styles, to which no cell refers.
        elif kind == _STYLE:
            used.append(codes.get(_whole(body[2:4]), ""))
    formats: Formats = defaultdict(dict)
    if styles := {number: code for number, code in enumerate(used) if is_telling(code)}:
        sheets = (list(_texts(body[8:])) for kind, body in _records(archive, "xl/workbook.bin") if kind == _SHEET)
        row, ids = 0, [link for link, *names in sheets if names == [sheet_name]]
        for kind, body in _records(archive, linked_entry(archive, "workbook.bin", ids)):
            if kind == _ROW:
                row = _whole(body[:4]) + 1
            elif kind in _NUMBERS and (code := styles.get(_whole(body[4:7]))):
                formats[_whole(body[:4])][row] = code
    return formats


def _records(archive: zipfile.ZipFile, entry: str) -> Iterator[tuple[int, bytes]]:
    """Each begins with its type and its size, in as many bytes of seven bits as they need."""
    content, position = archive.read(entry) if entry else b"", 0
    while position < len(content):
        head = [0, 0]
        for place in (0, 1):
            for shift in (0, 7, 14, 21):
                head[place] |= (content[position] & 127) << shift
                position += 1
                if content[position - 1] < 128:
                    break
        yield head[0], content[position : (position := position + head[1])]


def _whole(content: bytes) -> int:
    return int.from_bytes(content, "little")


def _texts(content: bytes) -> Iterator[str]:
    """Texts that follow each other, each after its length."""
    while content:
        end = 4 + 2 * _whole(content[:4])
        yield content[4:end].decode("utf-16-le", "replace")
        content = content[end:]
