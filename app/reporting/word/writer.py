"""Writes blocks into a Word file."""

from __future__ import annotations

import datetime as dt
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from docx.oxml import parse_xml
from docx.shared import Emu, Twips

from app.core.pages.page import Chart, Painter
from app.core.pages.sketch import PAGE_WIDTH
from app.files import replacing
from app.progress import Progress
from app.reporting.excel.cells import clean
from app.reporting.word import markup
from app.reporting.word.blocks import Block, FigureBlock, Heading, Look, Paragraph, TableBlock, TableOfContents
from app.reporting.word.markup import field, run
from app.reporting.word.styles import W, new_document
from app.study.study import Study

_STYLES: dict[Look, str] = {
    "body": "Normal",
    "title": "Title",
    "subtitle": "Subtitle",
    "bullet": "List Bullet",
    "note": "Note",
    "warning": "Warning",
    "formula": "Formula",
}
_NEW_PAGE = "<w:pageBreakBefore/>"
_UPDATE = "To fill in the page numbers, choose Update Field in the menu of this list."
_CHART = 0.86  # Of the width of the text.
# In Word's schema, these settings come after the one that has the fields computed when the file is opened.
_LATER_SETTINGS = (
    "hdrShapeDefaults",
    "footnotePr",
    "endnotePr",
    "compat",
    "docVars",
    "rsids",
    "mathPr",
    "themeFontLang",
    "clrSchemeMapping",
    "shapeDefaults",
    "decimalSymbol",
    "listSeparator",
)


class _DocumentWriter:
    def __init__(self, study: Study, blocks: Sequence[Block], painter: Painter) -> None:
        self.document, self._painter = new_document(study.report.template_path), painter
        self._ids = {style.name: style.style_id for style in self.document.styles}
        self._section = section = self.document.sections[-1]
        margins = [
            side or Twips(1250)
            for side in (section.left_margin, section.right_margin, section.top_margin, section.bottom_margin)
        ]
        self._width = Emu((section.page_width or Twips(11906)) - margins[0] - margins[1])
        self._height = Emu((section.page_height or Twips(16838)) - margins[2] - margins[3])
        self._headings = [block for block in blocks if isinstance(block, Heading)]
        self._counts: Counter[str] = Counter()

    def _add(self, xml: str) -> None:
        self.document.element.body.sectPr.addprevious(parse_xml(xml))

    def _paragraph(self, style: str, content: str, properties: str = "") -> None:
        self._add(markup.paragraph(self._ids[style], content, properties))

    def _has_numbers(self, style: str) -> bool:
        return bool(self.document.styles[style].element.xpath('w:pPr/w:numPr/w:numId[@w:val!="0"]'))

    def write(self, block: Block) -> None:
        if isinstance(block, Heading):
            place = self._counts["Heading"]
            self._counts["Heading"] += 1
            name = "Heading" if block.is_numbered and not block.in_annex else "Unnumbered heading"
            start = f'<w:bookmarkStart w:id="{place}" w:name="_Toc{place + 1:06}"/>'
            marked = f'{start}{run(block.text)}<w:bookmarkEnd w:id="{place}"/>'
            self._paragraph(f"{name} {block.level}", marked, _NEW_PAGE * block.on_new_page)
        elif isinstance(block, Paragraph):
            bullet = "• " * (block.look == "bullet" and not self._has_numbers("List Bullet"))
            self._paragraph(_STYLES[block.look], run(block.lead, bold=True) + run(bullet + block.text))
        elif isinstance(block, TableBlock):
            self._table(block)
        elif isinstance(block, FigureBlock):
            self._figure(block)
        elif isinstance(block, TableOfContents):
            self._contents()

    def _caption(self, kind: str, text: str, properties: str = "") -> None:
        self._counts[kind] += 1
        number = field(f"SEQ {kind} \\* ARABIC", str(self._counts[kind]))
        self._paragraph("Caption", run(f"{kind} ") + number + run(f". {text}"), properties)

    def _table(self, block: TableBlock) -> None:
        if not block.table.columns:
            return
        if block.has_caption:
            self._caption("Table", block.table.title, "<w:keepNext/>")
        self._add(markup.table(block.table, self._width.twips, self._ids))
        # Without a paragraph between them, Word would join two tables.
        self._paragraph("Note" if block.table.note else "Table text", run(block.table.note))

    def _figure(self, block: FigureBlock) -> None:
        drawing = block.drawing
        if isinstance(drawing, Chart):
            width = _CHART * self._width
        else:
            width = drawing.width * min(
                self._width / max(drawing.width, PAGE_WIDTH), 0.9 * self._height / drawing.height
            )
        content = io.BytesIO(self._painter(drawing))
        self.document.add_paragraph(style="Figure").add_run().add_picture(content, width=Emu(round(width)))
        for properties in self.document.element.body.sectPr.getprevious().xpath(".//wp:docPr"):
            properties.set("descr", clean(block.caption, 500))
        self._caption("Figure", block.caption)

    def _contents(self) -> None:
        """Only Word knows where its pages break, so it fills in their numbers when the file is opened."""
        self._paragraph("TOC Heading", run("Contents"), _NEW_PAGE)
        tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{self._width.twips}"/></w:tabs>'
        numbers, has_numbers = [0, 0], self._has_numbers("Heading 1")
        listed = [
            (place, heading)
            for place, heading in enumerate(self._headings)
            if heading.level == 1 or not heading.in_annex
        ]
        for place, heading in listed:
            text, mark = heading.text, f"_Toc{place + 1:06}"
            if heading.is_numbered and not heading.in_annex and has_numbers:
                numbers = [numbers[0] + 1, 0] if heading.level == 1 else [numbers[0], numbers[1] + 1]
                text = f"{'.'.join(map(str, numbers[: heading.level]))}  {text}"
            start = markup.field_start('TOC \\o "1-2" \\h \\z \\t "Unnumbered heading 1,1"') * (not place)
            page = field(f"PAGEREF {mark}", "")
            link = f'<w:hyperlink w:anchor="{mark}">{run(text)}<w:r><w:tab/></w:r>{page}</w:hyperlink>'
            self._paragraph(f"toc {heading.level}", start + link, tabs)
        # As a part of the field's result, this goes when the numbers come.
        self._paragraph("Note", run(_UPDATE) + markup.FIELD_END)
        settings = self.document.settings.element
        if not settings.xpath("w:updateFields"):
            later = [setting for setting in settings if setting.tag.rpartition("}")[2] in _LATER_SETTINGS]
            settings.insert(
                settings.index(later[0]) if later else len(settings), parse_xml(f'<w:updateFields {W} w:val="true"/>')
            )

    def finish(self, study: Study) -> None:
        about, footer = study.about, self._section.footer
        revision = f"revision {about.revision}" if about.revision else ""
        text = ", ".join(filter(None, (about.project or about.title, revision, "page ")))
        # A template's own footer stays as it is, if it has a page number.
        if footer.is_linked_to_previous or "PAGE" not in footer.part.element.xml:
            paragraph = parse_xml(
                markup.paragraph(
                    self._ids["Footer"], run(text) + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
                )
            )
            footer.part.element.append(paragraph)
        properties = self.document.core_properties
        properties.title, properties.author = clean(about.title, 250), clean(about.author, 250)
        properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = dt.datetime.now(dt.UTC)


def write_document(study: Study, blocks: Sequence[Block], path: Path, painter: Painter, progress: Progress) -> None:
    """Any failure leaves an earlier file whole."""
    with replacing(path) as scratch:
        writer = _DocumentWriter(study, blocks, painter)
        for place, block in enumerate(blocks):
            progress("Writing the report", place / len(blocks))
            writer.write(block)
        writer.finish(study)
        writer.document.save(str(scratch))
