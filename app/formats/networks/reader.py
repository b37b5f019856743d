"""Reads a network from the file of another program."""

from __future__ import annotations

import hashlib
from pathlib import Path

from app.core.tables.encodings import decode
from app.core.tables.findings import COLUMNS_SCALED, NAMES_NOT_UTF_8
from app.core.tables.table import ReadingNote
from app.errors import InputError
from app.files import read_bytes
from app.formats.networks.bif import read_bif
from app.formats.networks.hugin import read_hugin
from app.formats.networks.xdsl import read_xdsl
from app.models.networks.edits import scaled_to_one
from app.models.networks.item import NetworkItem

SUFFIXES = (".xdsl", ".bif", ".net")
_LARGEST = 2**25
_ROUNDING = 1.001e-3  # Of a column's sum, as in 0.333 three times.


def read_network(path: Path) -> NetworkItem:
    content, suffix = read_bytes(path, _LARGEST), path.suffix.lower()
    try:
        if suffix == ".xdsl":
            reading = read_xdsl(content)
        elif suffix in SUFFIXES:
            text, guessed = decode(content, "It")
            reading = (read_bif if suffix == ".bif" else read_hugin)(text)
            reading.findings += [NAMES_NOT_UTF_8()] if guessed else []
        else:
            raise InputError(f"A network's file ends in {', '.join(SUFFIXES)}. Choose such a file, or import a table.")
        item = reading.item(path.stem.strip(), f"{path.name}, SHA-256 {hashlib.sha256(content).hexdigest()}.")
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    scaled = [new for node in item.nodes if (new := scaled_to_one(node, _ROUNDING)) != node]
    if far := [node.name for node in item.nodes if scaled_to_one(node, _ROUNDING) != scaled_to_one(node, 2e-6)]:
        item = item.changed(import_notes=(*item.import_notes, ReadingNote.of(COLUMNS_SCALED(nodes=far), path.name)))
    return item.with_nodes(*scaled)
