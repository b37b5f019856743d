"""The parts of a Word file that python-docx cannot make, or makes too slowly: fields and tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape, quoteattr

from app.core.pages.page import Column, Table
from app.core.pages.palette import tint
from app.reporting.excel.cells import clean
from app.reporting.word.styles import TABLE, W
from app.text import shown

_LETTER, _PADDING = 92, 150  # In twentieths of a point, for the text of a table.
_LONGEST_CELL, _LONGEST_WORD = 2000, 18


def run(text: str, bold: bool = False) -> str:
    lines = (f'<w:t xml:space="preserve">{escape(clean(line, 10**6))}</w:t>' for line in text.split("\n"))
    return f"<w:r>{'<w:rPr><w:b/></w:rPr>' * bold}{'<w:br/>'.join(lines)}</w:r>" if text else ""


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def field_start(code: str) -> str:
    return f'{_mark("begin")}<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>{_mark("separate")}'


FIELD_END = _mark("end")


def field(code: str, result: str) -> str:
    """The result is shown until Word computes the field again."""
    return field_start(code) + run(result) + FIELD_END


def paragraph(style_id: str, content: str, properties: str = "") -> str:
    return f"<w:p {W}><w:pPr><w:pStyle w:val={quoteattr(style_id)}/>{properties}</w:pPr>{content}</w:p>"


def _widths(columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Each column gets its longest word. What is left goes to those whose text would have to wrap."""
    least = [
        _PADDING + _LETTER * min(max(len(word) + 1 for text in texts for word in text.split() or [""]), _LONGEST_WORD)
        for texts in columns
    ]
    wanted = [
        max(low, _PADDING + _LETTER * min(max(map(len, texts[1:] or texts)), 90))
        for low, texts in zip(least, columns, strict=True)
    ]
    if sum(wanted) <= room or sum(least) >= room:
        sizes = wanted if sum(wanted) <= room else least
        return [size * room // sum(sizes) for size in sizes]
    share = (room - sum(least)) / (sum(wanted) - sum(least))
    return [int(low + share * (high - low)) for low, high in zip(least, wanted, strict=True)]


def _is_numeric(column: Column) -> bool:
    return any(value is not None and not isinstance(value, str) for value in column.values)


def table(described: Table, room: int, style_ids: Mapping[str, str]) -> str:
    """Its heading is repeated on each page, and a short table stays on one."""
    columns = [
        [column.heading, *(shown(value, column.style)[:_LONGEST_CELL] for value in column.values)]
        for column in described.columns
    ]
    widths = _widths(columns, room)
    styles = [style_ids["Table number" if _is_numeric(column) else "Table text"] for column in described.columns]
    rows = []
    for row, texts in enumerate(zip(*columns, strict=True)):
        keeps = "<w:keepNext/>" * (row < 2 or (described.length <= 12 and row < described.length))
        cells = []
        for column, text, width, style in zip(described.columns, texts, widths, styles, strict=True):
            fill = column.fills[row - 1] if row and column.fills else None
            shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{tint(fill)[1:]}"/>' if fill is not None else ""
            inside = paragraph(style, run(text), keeps).replace(f" {W}", "", 1)
            cells.append(f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>{inside}</w:tc>')
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (not row)}</w:trPr>{''.join(cells)}</w:tr>")
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {W}><w:tblPr><w:tblStyle w:val={quoteattr(style_ids[TABLE])}/><w:tblW w:w="{room}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0020" w:firstRow="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
