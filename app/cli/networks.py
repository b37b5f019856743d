"""`keelrisk network`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from app.cli.options import Arguments, Built, Command, Parser, add_band_options, add_table_options, read_drafts
from app.core.fields import derived_id
from app.errors import InputError
from app.formats.networks.reader import SUFFIXES, read_network
from app.importing.builder import built
from app.importing.network_table import NETWORK
from app.models.networks.item import NetworkItem, NetworkNode, State
from app.progress import Progress
from app.study.study import Study
from app.text import quoted

_Named = TypeVar("_Named", NetworkNode, State)


def _pair(text: str) -> tuple[str, str]:
    node, equals, state = text.partition("=")
    if not (equals and node.strip() and state.strip()):
        raise argparse.ArgumentTypeError(f"“{text}” names no state; write it like Fog=Yes")
    return node.strip(), state.strip()


def _options(parser: Parser) -> None:
    parser.add_argument("network", type=Path, metavar="FILE", help="xdsl, bif, net, or a table")
    parser.add_argument(
        "--given", type=_pair, action="append", default=[], metavar="NODE=STATE", help="evidence; may be repeated"
    )
    parser.add_argument("--target", type=_pair, metavar="NODE=STATE", help="the state whose drivers are ranked")
    add_band_options(parser)
    add_table_options(parser, NETWORK)


def _named(among: Sequence[_Named], name: str, complaint: str) -> _Named:
    """By its name, by its key in the file, or with another letter case and spacing."""

    def loose(text: str) -> str:
        return re.sub(r"[\s_]", "", text).casefold()

    for fitting in (
        [candidate for candidate in among if candidate.name == name],
        [candidate for candidate in among if candidate.id == derived_id(name)],
        [candidate for candidate in among if loose(candidate.name) == loose(name)],
    ):
        if len(fitting) == 1:
            return fitting[0]
    raise InputError(f"{complaint} “{name}”. Choose from {quoted((candidate.name for candidate in among), 20)}.")


def _build(arguments: Arguments, progress: Progress) -> Built:
    path: Path = arguments.network
    draft = None if path.suffix.lower() in SUFFIXES else read_drafts(NETWORK, path, arguments, progress)[0]
    read = built(draft, {}) if draft else read_network(path)
    assert isinstance(read, NetworkItem)
    # Draws follow the id, and this command has always drawn under this one.
    item = read.changed(id=derived_id("network"), alpha=arguments.alpha, samples=arguments.samples)

    def state_of(pair: tuple[str, str]) -> tuple[NetworkNode, State]:
        node = _named(item.nodes, pair[0], f"{path.name} has no node")
        return node, _named(node.states, pair[1], f"“{node.name}” has no state")

    for pair in arguments.given:
        node, state = state_of(pair)
        if node.evidence:
            raise InputError(f"--given names “{node.name}” twice. Keep one.")
        item = item.with_nodes(node.changed(evidence=state.id))
    if arguments.target:
        item = item.changed(target=state_of(arguments.target)[1].id)
    study = Study().changed(seed=arguments.seed).adding(item)
    return Built(study, [item.id], tables={item.id: draft.table} if draft else {}, source=path.name)


NETWORK_COMMAND = Command("network", "Bayesian network", _options, _build, has_curve=False)
