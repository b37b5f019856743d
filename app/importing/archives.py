"""Looks inside a zipped workbook for what calamine cannot be trusted with: its true size, errors and bare formulas."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from defusedxml import ElementTree

from app.errors import InputError
from app.importing.grid import check_size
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
_ODS_PART = re.compile(rb"<table:table(-row|-cell)?( [^>]*)?>")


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
        if entry == "content.xml":
            _check_ods(archive, name, progress)
        elif "sharedstrings" in entry.lower() or entry.endswith(".bin"):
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


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _sheet_entry(archive: zipfile.ZipFile, sheet: str) -> str:
    if "xl/workbook.xml" not in archive.namelist():
        return ""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = [
        value
        for entry in book.iterfind(".//{*}sheet")
        if entry.get("name") == sheet
        for key, value in entry.items()
        if key.endswith("}id")
    ]
    target = next((posixpath.join("/xl", link.get("Target", "")) for link in links if link.get("Id") in ids), "")
    wanted = posixpath.normpath(target).lstrip("/").lower()
    return next((entry for entry in archive.namelist() if entry.replace("\\", "/").lower() == wanted), "")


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


def _check_ods(archive: zipfile.ZipFile, name: str, progress: Progress) -> None:
    """A few bytes of an ods file can repeat one cell a billion times."""
    row = column = widest = 0
    for chunk in _chunks(archive, "content.xml", b"-row>"):
        progress(f"Opening {name}", None)
        for part, attributes in _ODS_PART.findall(chunk):
            repeated = re.search(rb'-repeated="(\d{1,18})', attributes) if b"-repeated" in attributes else None
            count = int(repeated[1]) if repeated else 1
            if not part:
                row = widest = 0
            elif part == b"-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    widest = max(widest, column)
                    check_size(name, row, widest)
