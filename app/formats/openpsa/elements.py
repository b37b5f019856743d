"""The XML of an Open-PSA file, read safely."""

from contextlib import suppress
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError, XMLParser
from xml.parsers import expat

from defusedxml.ElementTree import DefusedXMLParser

from app.errors import InputError
from app.progress import Progress

_MOST_TAGS = 1_000_000
_MOST_NESTING = 50
_REMARKS = ("label", "attributes")
_CHUNK = 2**19  # Bytes. No other thread runs while one is parsed.


class _EndOfPrologError(Exception):
    pass


def parse(content: bytes, progress: Progress) -> Element:
    if content.count(b"<") > _MOST_TAGS:
        raise InputError("The model is too large. Split it.")
    try:
        _check_prolog(content)
        parser = XMLParser()
        for start in range(0, len(content), _CHUNK):
            progress("Reading the XML", start / len(content))
            parser.feed(content[start : start + _CHUNK])
        root: Element = parser.close()
    except InputError:
        raise
    except (expat.ExpatError, ParseError, ValueError, LookupError) as error:
        raise InputError(f"This is not well-formed XML ({error}). Correct it or export it again.") from error
    return root


def check_nesting(root: Element) -> None:
    level = [root]
    for _ in range(_MOST_NESTING):
        if not (level := [child for element in level for child in element[:]]):
            return
    raise InputError(f"Elements are nested more than {_MOST_NESTING} deep. Give inner formulas their own gates.")


class _PrologParser(DefusedXMLParser):
    def defused_start_doctype_decl(self, name: str, sysid: str | None, pubid: str | None, has_subset: bool) -> None:
        if sysid is not None or pubid is not None or has_subset:
            raise InputError("A DTD or entities are not read, for safety. Shorten the DOCTYPE to <!DOCTYPE opsa-mef>.")


class _Stop:
    def start(self, *_: object) -> NoReturn:
        raise _EndOfPrologError


def _check_prolog(content: bytes) -> None:
    """Entities can be declared only in a DTD, and that only before the first element.

    So defusedxml reads only that far. It builds a tree in Python, which takes three times as long.
    """
    with suppress(_EndOfPrologError):
        parser = _PrologParser(target=_Stop(), forbid_dtd=True)
        parser.feed(content)
        parser.close()


def content_of(element: Element) -> list[Element]:
    return [child for child in element[:] if child.tag not in _REMARKS]


def only_content(element: Element) -> Element:
    if len(element) == 1 and element[0].tag not in _REMARKS:
        return element[0]
    if len(content := content_of(element)) != 1:
        name = element.get("name", element.tag)[:200]
        raise InputError(f"“{name}” has {len(content)} formulas or values. Give it exactly one.")
    return content[0]


def name_of(element: Element) -> str:
    if not 0 < len(name := " ".join(element.get("name", "").split())) <= 200:
        raise InputError(f"A <{element.tag[:60]}> has no usable name. Give it one of at most 200 characters.")
    return name


def label_of(element: Element) -> str:
    return " ".join(text.split()) if (text := element.findtext("label")) else ""
