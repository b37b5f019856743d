"""An empty document with the report's styles: our own, or those of a company's template.

Nothing in the report is formatted by hand, so a change of a style reaches all its uses.
"""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from app.errors import InputError
from app.files import read_bytes

W = nsdecls("w")
TABLE = "KeelRisk table"
_BLUE, _FONT = RGBColor(0x1F, 0x3A, 0x5F), "Calibri"
_LARGEST_TEMPLATE = 2**26
# For each style: the one that it is based on, its size, whether it is bold, and the space before and after it.
_PARAGRAPHS: dict[str, tuple[str, float, bool, float, float]] = {
    "Normal": ("", 10.5, False, 0, 6),
    "Title": ("Normal", 26, True, 130, 12),
    "Subtitle": ("Normal", 15, False, 0, 60),
    "Heading 1": ("Normal", 15, True, 16, 6),
    "Heading 2": ("Normal", 12, True, 12, 4),
    "Unnumbered heading 1": ("Heading 1", 15, True, 16, 6),
    "Unnumbered heading 2": ("Heading 2", 12, True, 12, 4),
    "TOC Heading": ("Unnumbered heading 1", 15, True, 16, 6),
    "toc 1": ("Normal", 10.5, True, 4, 0),
    "toc 2": ("Normal", 10, False, 0, 0),
    "Caption": ("Normal", 9.5, True, 6, 6),
    "List Bullet": ("Normal", 10.5, False, 0, 4),
    "Table text": ("Normal", 9, False, 1, 1),
    "Table number": ("Table text", 9, False, 1, 1),
    "Figure": ("Normal", 10.5, False, 6, 0),
    "Note": ("Normal", 9, False, 4, 6),
    "Warning": ("Normal", 10, False, 2, 6),
    "Formula": ("Normal", 11, False, 2, 4),
    "Header": ("Normal", 9, False, 0, 0),
    "Footer": ("Normal", 9, False, 0, 0),
}
_NO_NUMBER = '<w:numPr><w:numId w:val="0"/></w:numPr>'
# What a style needs besides, in the order of Word's schema: before its spacing, and after it.
_MORE = {
    "Heading 1": ("<w:keepNext/>", '<w:outlineLvl w:val="0"/>'),
    "Heading 2": ("<w:keepNext/>", '<w:outlineLvl w:val="1"/>'),
    "Unnumbered heading 1": (_NO_NUMBER, '<w:ind w:left="0" w:firstLine="0"/><w:outlineLvl w:val="0"/>'),
    "Unnumbered heading 2": (_NO_NUMBER, '<w:ind w:left="0" w:firstLine="0"/><w:outlineLvl w:val="1"/>'),
    "TOC Heading": ("", '<w:outlineLvl w:val="9"/>'),
    "toc 2": ("", '<w:ind w:left="280"/>'),
    "Table number": ("", '<w:jc w:val="right"/>'),
    "Figure": ("<w:keepNext/>", '<w:jc w:val="center"/>'),
    "Warning": (
        '<w:pBdr><w:left w:val="single" w:sz="18" w:space="6" w:color="D9A300"/></w:pBdr>',
        '<w:ind w:left="160"/>',
    ),
    "Formula": ("<w:keepNext/>", '<w:ind w:left="560"/>'),
    "Footer": ("", '<w:jc w:val="right"/>'),
}
_TABLE_STYLE = (
    f'<w:style {W} w:type="table" w:customStyle="1" w:styleId="KeelRisktable"><w:name w:val="{TABLE}"/><w:tblPr>'
    "<w:tblBorders>"
    + "".join(
        f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="B4BCC6"/>'
        for side in ("top", "left", "bottom", "right", "insideH", "insideV")
    )
    + '</w:tblBorders><w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>'
    '</w:tblPr><w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr><w:tcPr>'
    '<w:shd w:val="clear" w:color="auto" w:fill="E1E8F0"/></w:tcPr></w:tblStylePr></w:style>'
)


def _define(document: Document, name: str, numbering: str = "") -> None:
    base, size, is_bold, before, after = _PARAGRAPHS[name]
    styles = document.styles
    is_ours = not name.lower().startswith(
        ("toc", "heading", "list", "title", "subtitle", "caption", "header", "footer")
    )
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=not is_ours)
    style.base_style = styles[base] if base else None
    for old in (style.element.pPr, style.element.rPr):
        if old is not None:
            style.element.remove(old)
    first, last = _MORE.get(name, ("", ""))
    spacing = f'<w:spacing w:before="{20 * before:.0f}" w:after="{20 * after:.0f}" w:line="250" w:lineRule="auto"/>'
    style.element.append(parse_xml(f"<w:pPr {W}>{first}{numbering}{spacing}{last}</w:pPr>"))
    if not name.startswith(("Unnumbered", "TOC", "Table number")):  # These look like what they are based on.
        style.font.size, style.font.bold = Pt(size), is_bold or None
    if name == "Normal":
        style.font.name = _FONT
    elif name in ("Title", "Subtitle", "Heading 1", "Heading 2", "Caption"):
        style.font.color.rgb = _BLUE
    style.font.italic = name == "Formula" or None


def _list(document: Document, *levels: tuple[str, str, str, int]) -> list[str]:
    """A new numbering. Each level has its format, its text, its style and its indent. Gives what each style needs."""
    numbering = document.part.numbering_part.element
    number = 1 + max((int(taken) for taken in numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    inside = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:pStyle w:val="{style}"/>'
        f'<w:lvlText w:val="{text}"/><w:pPr><w:ind w:left="{indent}" w:hanging="{indent}"/></w:pPr></w:lvl>'
        for level, (kind, text, style, indent) in enumerate(levels)
    )
    numbering.insert(0, parse_xml(f'<w:abstractNum {W} w:abstractNumId="{number}">{inside}</w:abstractNum>'))
    list_id = numbering.add_num(number).numId
    return [f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{list_id}"/></w:numPr>' for level in range(len(levels))]


def _own_document() -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(22)
    section.different_first_page_header_footer = True
    headings = _list(document, ("decimal", "%1", "Heading1", 560), ("decimal", "%1.%2", "Heading2", 560))
    numbered = dict(zip(("Heading 1", "Heading 2"), headings, strict=True))
    bullets = document.styles["List Bullet"].element.xpath("w:pPr/w:numPr/w:numId/@w:val")[0]
    numbered["List Bullet"] = f'<w:numPr><w:numId w:val="{bullets}"/></w:numPr>'
    for name in _PARAGRAPHS:
        _define(document, name, numbered.get(name, ""))
    settings = document.settings.element
    for zoom in settings.findall(qn("w:zoom")):  # It lacks an attribute that the schema asks for.
        settings.remove(zoom)
    for mode in settings.xpath('w:compat/w:compatSetting[@w:name="compatibilityMode"]'):
        mode.set(qn("w:val"), "15")
    return document


def _from_template(path: Path) -> Document:
    """Its styles, page size, headers and footers stay. Its text does not."""
    content, copy = read_bytes(path, _LARGEST_TEMPLATE), io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
            if sum(entry.file_size for entry in source.infolist()) > 4 * _LARGEST_TEMPLATE:
                raise ValueError("too large")
            for name in source.namelist():
                part = source.read(name)  # A dotx file differs from a docx file only in this word.
                target.writestr(name, part.replace(b"template.main", b"document.main") if name[0] == "[" else part)
        document = docx.Document(copy)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError) as error:
        raise InputError(f"{path.name} is no Word file without macros. Save it from Word as dotx or docx.") from error
    body = document.element.body
    last = body.get_or_add_sectPr()
    # The last section may take its headers and footers from an earlier one, which goes with the text.
    inherited = {
        (reference.tag, reference.get(qn("w:type"))): reference
        for reference in body.xpath(".//w:headerReference|.//w:footerReference")
    }
    for reference in inherited.values():
        last.insert(0, reference)
    for element in body.xpath("*[not(self::w:sectPr)]"):
        body.remove(element)
    for name in _PARAGRAPHS:
        if name not in document.styles:
            _define(document, name)
    return document


def new_document(template: str) -> Document:
    try:
        document = _from_template(Path(template)) if template else _own_document()
    except InputError as error:
        raise InputError(
            f"The Word template cannot be used: {error} Or clear it under File > Report contents."
        ) from error
    if TABLE not in document.styles:
        document.styles.element.append(parse_xml(_TABLE_STYLE))
    return document
