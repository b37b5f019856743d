"""Checks an xlsx or a docx against the schemas of ECMA-376, which may not be copied into the project."""

import posixpath
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from tests.support.paths import outside

_XSD = "{http://www.w3.org/2001/XMLSchema}"
_XML = "http://www.w3.org/XML/1998/namespace"
_COMPATIBILITY = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
_SHEET_TEXT = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}t"
_DC, _TERMS = "http://purl.org/dc/elements/1.1/", "http://purl.org/dc/terms/"

# The schemas import these three from the web. Here is as much of each as they use.
_IMPORTED = {
    _XML: """<attribute name="lang" type="string"/>
        <attribute name="space"><simpleType><restriction base="NCName">
        <enumeration value="default"/><enumeration value="preserve"/></restriction></simpleType></attribute>""",
    _DC: "".join(
        f'<element name="{name}" type="string"/>'
        for name in ("creator", "description", "identifier", "language", "subject", "title")
    ),
    _TERMS: """<simpleType name="W3CDTF"><union memberTypes="gYear gYearMonth date dateTime"/></simpleType>
        <element name="created" type="own:W3CDTF"/><element name="modified" type="own:W3CDTF"/>""",
}


def problems(path: Path) -> list[str]:
    """What is wrong with the file's parts and with the links between them. Skips the test without the schemas."""
    folder = outside("ooxml")
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        complaints = [f"{name}: is in the file twice" for name in set(names) if names.count(name) > 1]
        parts = {}
        for name in names:
            if name.endswith((".xml", ".rels")):
                try:
                    parts[name] = etree.fromstring(archive.read(name))
                except etree.XMLSyntaxError as error:
                    complaints.append(f"{name}: {error}")
    complaints += _package_problems(names, parts)
    for name, root in parts.items():
        namespace = etree.QName(root).namespace
        if namespace in _schema_files(folder):
            schema = _schema(folder, namespace)
            if not schema.validate(_without_extensions(root)):
                complaints += [f"{name}: {error.message}" for error in schema.error_log]
        elif not name.startswith("customXml/"):  # Those parts may hold any XML.
            complaints.append(f"{name}: no schema describes {root.tag}")
    return complaints


def _package_problems(names: list[str], parts: dict) -> Iterator[str]:
    types = parts.get("[Content_Types].xml", ())
    extensions, typed = {entry.get("Extension") for entry in types}, {entry.get("PartName") for entry in types}
    for name in names:
        if name.rpartition(".")[2] not in extensions and f"/{name}" not in typed:
            yield f"{name}: has no content type"
    yield from (f"{name}: has a content type but is missing" for name in typed if name and name[1:] not in names)
    for name, root in parts.items():
        folder, file = posixpath.split(name)
        if name.endswith(".rels"):
            for link in root:
                target = posixpath.join("/", posixpath.dirname(folder), unquote(link.get("Target", "")))
                if link.get("TargetMode") != "External" and posixpath.normpath(target)[1:] not in names:
                    yield f"{name}: points to {link.get('Target')}, which is missing"
        else:
            known = {link.get("Id") for link in parts.get(posixpath.join(folder, "_rels", f"{file}.rels"), ())}
            used = root.xpath("//@r:*", namespaces={"r": _RELATIONSHIP[1:-1]})
            yield from (f"{name}: uses the unknown relationship {key}" for key in used if key and key not in known)


def _without_extensions(root):
    """Less what the part itself marks as ignorable, which a reader drops before it applies the schema."""
    ignorable = [root.nsmap[prefix] for prefix in root.attrib.pop(f"{_COMPATIBILITY}Ignorable", "").split()]
    for namespace in ignorable:
        etree.strip_elements(root, f"{{{namespace}}}*", with_tail=False)
        etree.strip_attributes(root, f"{{{namespace}}}*")
    # Excel itself writes this, and needs it to keep spaces, though the schema leaves it out.
    for text in root.iter(_SHEET_TEXT):
        text.attrib.pop(f"{{{_XML}}}space", None)
    return root


@cache
def _schema_files(folder: Path) -> dict[str, Path]:
    return {etree.parse(file).getroot().get("targetNamespace"): file for file in sorted(folder.rglob("*.xsd"))}


class _Imports(etree.Resolver):
    """Finds every imported schema by its namespace, so that nothing is fetched."""

    def __init__(self, folder: Path) -> None:
        self._files = _schema_files(folder)

    def source(self, namespace: str) -> bytes:
        if namespace in _IMPORTED:
            declaration = "" if namespace == _XML else f'xmlns:own="{namespace}"'
            start = f'<schema xmlns="{_XSD[1:-1]}" {declaration} targetNamespace="{namespace}">'
            return f"{start}{_IMPORTED[namespace]}</schema>".encode()
        root = etree.parse(self._files[namespace]).getroot()
        for imported in root.iter(f"{_XSD}import"):
            imported.set("schemaLocation", "namespace:" + imported.get("namespace"))
        return etree.tostring(root)

    def resolve(self, url, public_id, context):
        return self.resolve_string(self.source(url.removeprefix("namespace:")), context, base_url=url)


@cache
def _schema(folder: Path, namespace: str) -> etree.XMLSchema:
    imports, parser = _Imports(folder), etree.XMLParser()
    parser.resolvers.add(imports)
    # Charts and pictures stand in a wildcard, which is checked only if their schemas are loaded too.
    inner = [f"http://schemas.openxmlformats.org/drawingml/2006/{name}" for name in ("chart", "picture")]
    lines = "".join(
        f'<import namespace="{imported}" schemaLocation="namespace:{imported}"/>' for imported in {namespace, *inner}
    )
    return etree.XMLSchema(etree.fromstring(f'<schema xmlns="{_XSD[1:-1]}">{lines}</schema>', parser))
