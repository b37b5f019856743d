"""Reads fault trees and event trees in the Open-PSA Model Exchange Format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from app.core.fields import derived_id
from app.core.findings import Finding
from app.core.items.item import Item
from app.core.tables.findings import (
    FIXED_ON_IMPORT,
    FREQUENCY_OF_ONE,
    GIVEN_REST,
    HELD_AT_MEANS,
    INITIATORS_WITHOUT_TREE,
    UNITS_CONVERTED,
    UNUSED_EVENTS,
    UNUSED_TREES,
)
from app.core.tables.table import Origin, ReadingNote, Source
from app.core.values.parameters import Parameter
from app.core.values.syntax import renamed
from app.errors import InputError
from app.formats.openpsa.definitions import EVENTS, Definitions
from app.formats.openpsa.event_trees import EventTree, EventTrees
from app.formats.openpsa.fault_trees import FaultTrees
from app.formats.openpsa.files import Files
from app.models.faults.item import FaultTreeItem
from app.progress import Progress, silent
from app.study.study import Study
from app.text import listed, name_key


@dataclass(frozen=True)
class OpenPsaModel:
    """The first item holds the findings on the whole model."""

    fault_trees: Sequence[FaultTreeItem]
    event_trees: Sequence[EventTree]
    parameters: Sequence[Parameter]  # Each after those that it names.

    @property
    def items(self) -> list[Item]:
        return [*self.fault_trees, *(tree.item for tree in self.event_trees)]

    def added_to(self, study: Study) -> Study:
        """A parameter whose name the study has gets another, unless it is the same one from an earlier import."""
        parameters, names = {known.key: known for known in study.parameters}, dict[str, str]()
        ids, imported_keys = {known.id for known in study.parameters}, {known.key for known in self.parameters}
        for parameter in self.parameters:
            value, known = renamed(parameter.value, names), parameters.get(parameter.key)
            if known and (known.id, known.value) == (parameter.id, value):
                continue
            name, identity = parameter.name, parameter.id
            if known:
                others = (f"{parameter.name} ({number})" for number in count(2))
                name = names[parameter.key] = next(
                    other for other in others if name_key(other) not in {*parameters, *imported_keys}
                )
            while identity in ids:
                identity = derived_id(identity)
            ids.add(identity)
            parameters[name_key(name)] = parameter.changed(id=identity, name=name, value=value)
        items = [item.rewritten(lambda entry: renamed(entry.text, names)) if names else item for item in self.items]
        return study.changed(parameters=tuple(parameters.values())).adding(*items)


def read_model(paths: Sequence[Path], progress: Progress = silent, mission_time: float = 8760.0) -> OpenPsaModel:
    """The files make one model."""
    files, model = Files(progress), Definitions(mission_time, progress)
    roots = [files.model(path) for path in paths]
    faults, where = FaultTrees(model), ""
    try:
        for path, root in zip(paths, roots, strict=True):
            where = path.name
            model.collect(root)
        where = listed([path.name for path in paths])
        model.link()
        gates = [node for node in model.nodes if node.kind == "gate"]
        events = EventTrees(model, faults)
        used = {node for gate in gates for node in gate.inputs} | {gate for gate, _ in events.linked}
        tops = [gate for gate in gates if gate not in used]
        trees = [*([faults.tree(paths[0].stem, tops, {})] if tops else []), *events.linked.values()]
        if not trees and not events.trees:
            raise InputError(
                "The model has no gates, and no initiating event with an event tree. Choose the file that has them."
            )
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    notes, origin = (
        tuple(map(ReadingNote.of, _findings(model, faults, events))),
        "; ".join(files.origins.values()),
    )
    imported = Origin(source=Source(name=paths[0].name, path=str(paths[0].absolute())), roles={})

    def with_notes(tree: EventTree, is_first: bool) -> EventTree:
        assumed = [ReadingNote.of(FREQUENCY_OF_ONE(initiator=tree.initiator))] if tree.item.rows[0].value == "1" else []
        return tree._replace(
            item=tree.item.changed(origin=origin, import_notes=(*(notes if is_first else ()), *assumed))
        )

    return OpenPsaModel(
        [
            tree.changed(
                origin=origin, imported=imported, mission_time=mission_time, import_notes=() if place else notes
            )
            for place, tree in enumerate(trees)
        ],
        [with_notes(tree, not trees and not place) for place, tree in enumerate(events.trees)],
        [parameter.changed(source=where) for parameter in model.values.parameters.values()],
    )


def _findings(model: Definitions, faults: FaultTrees, events: EventTrees) -> Iterator[Finding]:
    if model.fixed:
        yield FIXED_ON_IMPORT(count=len(model.fixed))
    if unused := sum(node.kind in EVENTS[1:] and node not in faults.placed for node in model.nodes):
        yield UNUSED_EVENTS(count=unused)
    for finding_type, names in (
        (HELD_AT_MEANS, model.held),
        (UNUSED_TREES, events.unused),
        (INITIATORS_WITHOUT_TREE, events.without_tree),
        (GIVEN_REST, events.rests),
    ):
        if names:
            yield finding_type(names=list(names))
    if model.values.converted:
        yield UNITS_CONVERTED(units=sorted(model.values.converted))
