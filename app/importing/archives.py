"""Looks inside a zipped workbook for what calamine leaves out: its true size, errors, bare formulas and formats."""

import html
import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from defusedxml import ElementTree

from app.errors import InputError
from app.importing.grid import Formats, check_size
from app.importing.number_formats import BUILT_IN, PERCENT, format_showing, is_telling
from app.progress import Progress

LARGEST_UNPACKED = 2**31
_PLAUSIBLE_RATIO = 200  # Real sheets pack to between a fifth and a thirtieth.
_WIDE = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_CELL = re.compile(rb"<(?:\w+:)?c ([^>/]*)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>/]*)?>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f(?: [^>]*)?/?>([^<]*)")
_ANY_FORMULA = re.compile(rb"[<:]f[ >/]")
_HIDDEN_ROW = re.compile(rb'row [^>]*hidden="(?:1|true)"')
_ANY_ADDRESS = rb"""(?=(?:[^>]*?\sr=["']([A-Z]{0,3})(\d+))?)"""
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s/>])" + _ANY_ADDRESS + rb"""(?:[^>]*?\ss=["'](\d+))?""")
_ODS_PART = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(\s[^>]*)?/?>(?:\s*<text:p>(.{0,200}?)</text:p>)?")


@dataclass
class Survey:
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)  # By row from 1 and column from 0.
    hidden_rows: int = 0


def open_archive(content: bytes, name: str, progress: Progress) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > min(LARGEST_UNPACKED, max(2**26, _PLAUSIBLE_RATIO * len(content))):
        raise InputError(
            f"{name} would unpack to {unpacked // 2**20:,} MB, which is above the limit, or far too much for a file "
            "of its size. Copy the records into a new workbook, or save them as csv."
        )
    for entry in archive.namelist():
        if "sharedstrings" in entry.lower() or entry.endswith(".bin"):
            # zipfile stops at the stated size and checks the sum, so an entry that understates its size fails here.
            for _ in _chunks(archive, entry, b""):
                progress(f"Opening {name}", None)
    return archive


def _chunks(archive: zipfile.ZipFile, entry: str, boundary: bytes) -> Iterator[bytes]:
    """Pieces that end after a boundary, so that no element is cut."""
    rest = b""
    with archive.open(entry) as file:
        while more := file.read(2**19):
            rest += more
            position = rest.rfind(boundary)
            cut = position + len(boundary) if position >= 0 else 0 if len(rest) < 2**24 else len(rest)
            yield rest[:cut]
            rest = rest[cut:]
    yield rest


@cache
def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _sheet_entry(archive: zipfile.ZipFile, sheet: str) -> str:
    if "xl/workbook.xml" not in archive.namelist():
        return ""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    ids = [
        value
        for entry in book.iterfind(".//{*}sheet")
        if entry.get("name") == sheet
        for key, value in entry.items()
        if key.endswith("}id")
    ]
    return linked_entry(archive, "workbook.xml", ids)


def linked_entry(archive: zipfile.ZipFile, book: str, ids: list[str]) -> str:
    """The part that the workbook knows by one of these ids."""
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{book}.rels"))
    target = next((posixpath.join("/xl", link.get("Target", "")) for link in links if link.get("Id") in ids), "")
    return entry_named(archive, posixpath.normpath(target).lstrip("/"))


def entry_named(archive: zipfile.ZipFile, wanted: str) -> str:
    return next((entry for entry in archive.namelist() if entry.replace("\\", "/").lower() == wanted.lower()), "")


def telling_styles(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The number formats that do more than round, by the number of the style as a cell gives it."""
    if not (entry := entry_named(archive, "xl/styles.xml")):
        return {}
    styles = ElementTree.fromstring(archive.read(entry))
    codes = {str(number): code for number, code in BUILT_IN.items()}
    codes |= {custom.get("numFmtId", ""): custom.get("formatCode", "") for custom in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId", "0"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: code for number, code in enumerate(used) if is_telling(code)}


def xlsx_formats(archive: zipfile.ZipFile, sheet: str, styles: dict[bytes, str], progress: Progress) -> Formats:
    formats: Formats = defaultdict(dict)
    # Most sheets use none of these styles, and need no look at each cell. A cell that names no style has the first.
    styled = re.compile(b"" if b"0" in styles else rb"""s=["'](?:%b)["']""" % b"|".join(styles))
    entry, row, column = _sheet_entry(archive, sheet), 0, -1
    if not entry or not any(map(styled.search, _chunks(archive, entry, b"row>"))):
        return formats
    for chunk in _chunks(archive, entry, b"row>"):
        progress(f"Reading the formats of “{sheet}”", None)
        # A row or a cell without an address follows the one before it.
        for tag, letters, number, style in _ROW_OR_CELL.findall(chunk):
            if tag == b"row":
                row, column = int(number or row + 1), -1
            else:
                column = _column_index(letters) if letters else column + 1
                if code := styles.get(style or b"0"):
                    formats[column][int(number or row)] = code
    return formats


def survey_sheet(archive: zipfile.ZipFile, sheet: str, name: str, progress: Progress) -> Survey:
    """calamine sets memory aside for the whole rectangle, so one stray cell far out must be refused before it reads."""
    survey, rows, columns = Survey(), 0, 26
    entry = _sheet_entry(archive, sheet)
    for chunk in _chunks(archive, entry, b"row>") if entry else ():
        progress(f"Opening {name}", None)
        columns = max([columns, *(_column_index(letters) + 1 for letters in set(_WIDE.findall(chunk)))])
        last_value = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
        if address := _ADDRESS.match(chunk, chunk.rfind(b' r="', 0, last_value) + 1):
            rows = max(rows, int(address[2]))
        check_size(name, rows, columns)
        if b"hidden=" in chunk:
            survey.hidden_rows += len(_HIDDEN_ROW.findall(chunk))
        if b't="e"' in chunk or ((b"<f" in chunk or b":f" in chunk) and _ANY_FORMULA.search(chunk)):
            survey.unreadable.update(_unreadable(chunk))
    return survey


def _unreadable(chunk: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    for attributes, inside in _CELL.findall(chunk):
        value, text = _VALUE.search(inside), b""
        if b't="e"' in attributes:
            text = value[1] if value else b"#N/A"
        elif not value and b't="str"' not in attributes and (formula := _FORMULA.search(inside)):
            text = b"=" + formula[1]
        if text and (address := _ADDRESS.search(attributes)):
            yield (int(address[2]), _column_index(address[1])), html.unescape(text.decode(errors="replace"))


def survey_ods(archive: zipfile.ZipFile, name: str, progress: Progress) -> dict[str, Formats]:
    """The formats by sheet. It checks the size too: a few bytes can repeat one cell a billion times."""
    sheets: dict[str, Formats] = {}
    formats: Formats = defaultdict(dict)
    row = column = widest = height = 0
    for chunk in _chunks(archive, "content.xml", b"-row>"):
        progress(f"Opening {name}", None)
        for part, attributes, shown in _ODS_PART.findall(chunk):
            repeated = re.search(rb'-repeated="(\d{1,18})', attributes) if b"-repeated" in attributes else None
            count = int(repeated[1]) if repeated else 1
            if not part:
                row = widest = 0
                formats = sheets[_attribute(attributes, b"table:name")] = defaultdict(dict)
            elif part == b"-row":
                row, column, height = row + count, 0, count
            else:
                column += count
                if b"value-type" in attributes:
                    widest = max(widest, column)
                    check_size(name, row, widest)
                    if b':value="' in attributes and (code := _ods_format(attributes, shown)):
                        for place in range(column - count, column):
                            formats[place].update(dict.fromkeys(range(row - height + 1, row + 1), code))
    return sheets


def _attribute(attributes: bytes, name: bytes) -> str:
    return html.unescape(attributes.partition(b' %b="' % name)[2].partition(b'"')[0].decode(errors="replace"))


def _ods_format(attributes: bytes, shown: bytes) -> str:
    """A number's cell says whether it is a percentage, and holds the text that it shows."""
    if b'value-type="percentage"' in attributes and (b"%" in shown or not shown):
        return PERCENT
    if shown.strip(b"0123456789.,-+E"):
        text = html.unescape(re.sub(r"<[^>]*>", " ", shown.decode(errors="replace")))
        return format_showing(float(_attribute(attributes, b"office:value")), text)
    return ""
