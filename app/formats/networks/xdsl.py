"""GeNIe's xdsl files."""

from __future__ import annotations

from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.core.tables.findings import NOISY_MAX
from app.errors import InputError
from app.models.networks.stated_network import NO_DECISIONS, NO_TIME, Stated, StatedNetwork
from app.text import quoted

_DECIDING = {"decision": "a decision node", "utility": "a utility node", "mau": "a utility node"}


def read_xdsl(content: bytes) -> StatedNetwork:
    try:
        root = fromstring(content)
    except DefusedXmlException as error:
        raise InputError(
            "It declares XML entities, which are not read for safety. Save it again from GeNIe."
        ) from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"This is not well-formed XML ({error}). Save it again from GeNIe.") from error
    if root.tag != "smile":
        raise InputError("This is not a GeNIe model. Choose a file whose outermost element is <smile>.")
    elements, reading = root.findall("nodes/*"), StatedNetwork()
    if timed := [entry.get("id", "") for entry in (*root.findall("dynamic/*"), *root.findall("nodes/*[@dynamic]"))]:
        raise InputError(f"The network has time slices in {quoted(dict.fromkeys(timed), 4)}. {NO_TIME}")
    maker = next((extension.get("app", "") for extension in root.findall("extensions/genie")), "")
    if maker.lower().startswith("agrum") and any(len(_words(entry, "parents")) > 1 for entry in elements):
        raise InputError(
            "It was written by aGrUM, which can put a table's columns in another order than GeNIe does. Save the "
            "network as BIF there, and import that."
        )
    about = {entry.get("id"): entry for entry in root.findall("extensions/genie//node")}
    for element in elements:
        reading.add(node := _node(element))
        if (described := about.get(node.key)) is not None:
            node.label, node.source = described.findtext("name", ""), described.findtext("comment", "").strip()
    for element in root.findall("nodes/noisymax"):
        _by_states(reading.node(element.get("id", "")), element, reading)
    if noisy := [key for key, node in reading.nodes.items() if node.noisy]:
        reading.findings.append(NOISY_MAX(nodes=noisy))
    return reading


def _words(element: Element, tag: str) -> list[str]:
    return element.findtext(tag, "").split()


def _node(element: Element) -> Stated:
    key = element.get("id", "")
    node = Stated(key, [state.get("id", "") for state in element.findall("state")], _words(element, "parents"))
    if element.tag == "cpt":
        node.entries = _words(element, "probabilities")
    elif element.tag == "deterministic":
        outcomes = _words(element, "resultingstates")
        if unknown := set(outcomes) - set(node.states):
            raise InputError(f"“{key}” has no state {quoted(sorted(unknown), 3)}. Correct its definition.")
        node.entries = ["1" if state == outcome else "0" for outcome in outcomes for state in node.states]
    elif element.tag == "noisymax":
        node.noisy, node.entries = True, _words(element, "parameters")
    elif element.tag in _DECIDING:
        raise InputError(f"“{key}” is {_DECIDING[element.tag]}. {NO_DECISIONS}")
    else:
        raise InputError(
            f"“{key}” is a node of the type “{element.tag[:40]}”, which is not read. In GeNIe, change it into a "
            "general chance node."
        )
    return node


def _by_states(node: Stated, element: Element, reading: StatedNetwork) -> None:
    """The file lists each parent's columns by strength. An order that is not its own inverse reads in two ways."""
    sizes, size = [len(reading.node(parent).states) for parent in node.parents], len(node.states)
    entries, strengths, start = list(node.entries or ()), _words(element, "strengths"), 0
    if len(entries) != size * reading.columns(node):
        return
    for count in sizes:
        order = [int(word) if word.isdecimal() and len(word) < 6 else -1 for word in strengths[start : start + count]]
        if sorted(order) != list(range(count)) or any(order[order[place]] != place for place in order):
            raise InputError(
                f"“{node.key}” is a noisy-MAX node whose parents' states are in an order that is not read. In GeNIe, "
                "change it into a general chance node."
            )
        entries[start * size : (start + count) * size] = [
            entry for place in order for entry in entries[(start + place) * size : (start + place + 1) * size]
        ]
        start += count
    node.entries = entries
