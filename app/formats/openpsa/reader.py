"""Reads fault trees and event trees in the Open-PSA Model Exchange Format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import Element

from app.core.fields import derived_id
from app.core.items.item import Item
from app.core.tables.table import Origin, Source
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
from app.text import counted, listed, name_key, quoted

_PLAIN_UNITS = {"", "hours", "hours-1", "bool", "int", "float", "demands"}


@dataclass(frozen=True)
class Model:
    """A fault tree's `origin` holds the files' names and hashes, and for the first tree then one note a line."""

    fault_trees: Sequence[FaultTreeItem]
    event_trees: Sequence[EventTree]
    parameters: Sequence[Parameter]  # Each after those that it names.
    notes: Sequence[str]

    @property
    def items(self) -> list[Item]:
        return [*self.fault_trees, *(tree.item for tree in self.event_trees)]

    def added_to(self, study: Study) -> Study:
        """A parameter whose name the study has gets another, unless it is the same one from an earlier import."""
        parameters, names = {one.key: one for one in study.parameters}, dict[str, str]()
        ids, own = {one.id for one in study.parameters}, {one.key for one in self.parameters}
        for parameter in self.parameters:
            value, known = renamed(parameter.value, names), parameters.get(parameter.key)
            if known and (known.id, known.value) == (parameter.id, value):
                continue
            name, identity = parameter.name, parameter.id
            if known:
                others = (f"{parameter.name} ({number})" for number in count(2))
                name = names[parameter.key] = next(one for one in others if name_key(one) not in {*parameters, *own})
            while identity in ids:
                identity = derived_id(identity)
            ids.add(identity)
            parameters[name_key(name)] = parameter.changed(id=identity, name=name, value=value)
        items = [one.rewritten(lambda entry: renamed(entry.text, names)) if names else one for one in self.items]
        return study.changed(parameters=tuple(parameters.values())).adding(*items)


def read_model(paths: Sequence[Path], progress: Progress = silent, mission_time: float = 8760.0) -> Model:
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
    notes, origin = [*_notes(model, faults, events), *_unit_notes(roots)], "; ".join(files.origins.values())
    imported = Origin(source=Source(name=paths[0].name, path=str(paths[0].absolute())), roles={})
    return Model(
        [
            tree.changed(
                origin="\n".join([origin, *([] if place else notes)]), imported=imported, mission_time=mission_time
            )
            for place, tree in enumerate(trees)
        ],
        [tree._replace(item=tree.item.changed(origin=origin, note=" ".join(notes))) for tree in events.trees],
        [one.changed(source=where) for one in model.values.parameters.values()],
        notes,
    )


def _notes(model: Definitions, faults: FaultTrees, events: EventTrees) -> Iterator[str]:
    if model.fixed:
        yield (
            f"Fixed on import, as each description says: {counted(len(model.fixed), 'value')}. A later change of the "
            "mission time does not change such a value."
        )
    if model.held:
        yield f"Random inputs of {quoted(model.held)} are held at their means, so the interval may be too narrow."
    if unused := sum(node.kind in EVENTS[1:] and node not in faults.placed for node in model.nodes):
        yield f"Left out, because no gate uses them: {counted(unused, 'event')}."
    if events.unused:
        yield f"Left out, because no initiating event leads to them: the event trees {quoted(events.unused)}."
    if events.without_tree:
        yield f"Left out, because they name no event tree: the initiating events {quoted(events.without_tree)}."
    if events.rests:
        yield f"Given the value “rest”, so that the uncertain path beside each can vary: {quoted(events.rests)}."
    if events.trees:
        yield (
            "The event trees come without consequences, and an initiating event for which the file collects no value "
            "has the frequency 1. Give both before you use their curves."
        )


def _unit_notes(roots: Sequence[Element]) -> Iterator[str]:
    tags = ("define-parameter", "parameter")
    if units := {one.get("unit", "") for root in roots for tag in tags for one in root.iter(tag)} - _PLAIN_UNITS:
        yield (
            f"Values in {quoted(sorted(unit[:30] for unit in units))} are taken as written, and not converted. The "
            "mission time is in hours: check that every rate that is used with it is per hour."
        )
