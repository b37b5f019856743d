"""The files of one Open-PSA model, with those that they include."""

import hashlib
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from app.errors import InputError
from app.files import read_bytes
from app.formats.openpsa.elements import check_nesting, parse
from app.progress import Progress

_MOST_BYTES = 32 * 2**20  # Of all files together.
_MOST_FILES, _DEEPEST = 500, 20
_XINCLUDE = "http://www.w3.org/2001/XInclude"
_INCLUDE = f"{{{_XINCLUDE}}}include"
_ALL_CHILDREN = re.compile(r"xpointer\(/(?:opsa-mef|\*)/\*\)")


class Files:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._size, self._count = progress, 0, 0
        self.origins: dict[Path, str] = {}  # Each one's name and hash.

    def model(self, path: Path) -> Element:
        if path.resolve() in self.origins:
            raise InputError(f"{path.name} is given twice, or another file includes it. Leave it out.")
        root = self._read(path, path.resolve().parent, ())
        try:
            if root.tag != "opsa-mef":
                raise InputError("This is not an Open-PSA model. Choose a file whose outermost element is <opsa-mef>.")
            check_nesting(root)
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from error
        return root

    def _read(self, path: Path, folder: Path, including: tuple[Path, ...]) -> Element:
        self._progress(f"Reading {path.name}", None)
        content, place = read_bytes(path, _MOST_BYTES), path.resolve()
        self._size, self._count = self._size + len(content), self._count + 1
        self.origins[place] = f"{path.name}, SHA-256 {hashlib.sha256(content).hexdigest()}"
        try:
            if self._size > _MOST_BYTES or self._count > _MOST_FILES:
                raise InputError(f"A model has at most {_MOST_FILES} files, of 32 MB together. Split it.")
            root = parse(content, self._progress)
            if root.find(f".//{_INCLUDE}") is not None:
                for parent in [element for element in root.iter() if element.find(_INCLUDE) is not None]:
                    parent[:] = [
                        included for child in parent for included in self._expanded(child, folder, (*including, place))
                    ]
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from error
        return root

    def _expanded(self, element: Element, folder: Path, including: tuple[Path, ...]) -> list[Element]:
        if element.tag != _INCLUDE:
            return [element]
        href, pointer = unquote(element.get("href", "")), element.get("xpointer", "")
        if element.get("parse", "xml") != "xml" or (pointer and not _ALL_CHILDREN.fullmatch(pointer)):
            raise InputError(f"Only a whole file of XML can be included, and not a part of “{href[:200]}”. Correct it.")
        # An address or an absolute path is refused by its text, so that nothing is asked of another machine.
        is_relative = bool(href) and not re.search(r"^[/\\]|[:\x00]", href)
        if not is_relative or not (path := (including[-1].parent / href).resolve()).is_relative_to(folder):
            raise InputError(f"The included file “{href[:200]}” is not in the model's own folder. Move it there.")
        if path in including or len(including) > _DEEPEST:
            raise InputError(f"“{href[:200]}” includes itself, or lies too many files deep. Break the chain.")
        root = self._read(path, folder, including)
        return root[:] if pointer or root.tag == "opsa-mef" else [root]
