"""The events of fault trees as the branches of an event tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from app.core.fields import derived_id
from app.errors import InputError
from app.models.faults.built_tree import BuiltFaultTree
from app.progress import Progress
from app.risk.faults.chances import Chance, Conditional, Top
from app.risk.faults.logic import FALSE, TRUE, Gate, directions, inputs_first, walk
from app.risk.faults.solver import solve
from app.risk.trees.tree import Linked


class Outcome(NamedTuple):
    """What a branch tells of a fault tree."""

    tree: BuiltFaultTree
    event: str  # The name, in the tree's logic, of its top or of another event.
    occurred: bool

    @property
    def is_variable(self) -> bool:
        """Whether it is a basic event in no common-cause group, and so tells nothing of any other."""
        return self.event in self.tree.chances

    @property
    def causes(self) -> dict[str, Chance]:
        """The variables that can have a part in the event, by their names in the whole study."""
        tree = self.tree
        names = tree.chances if self.event == tree.tops[tree.top] else walk(tree.logic, [self.event])[1]
        return {tree.identities[name]: tree.chances[name] for name in names}


def _by_identity(tree: BuiltFaultTree) -> dict[str, Chance]:
    return {tree.identities[name]: chance for name, chance in tree.chances.items()}


def check_common_events(first: BuiltFaultTree, other: BuiltFaultTree) -> None:
    groups = other.whole_groups
    for identity, (name, members) in first.whole_groups.items():
        if groups.get(identity, (name, members))[1] != members:
            raise InputError(
                f"“{name}” is one common-cause group in the fault trees “{other.item.name}” and “{first.item.name}”, "
                "but has different members in each. Give both the same members, or separate the two in the panel of "
                "either."
            )
    theirs = _by_identity(other)
    if differing := [
        name for name, chance in first.chances.items() if theirs.get(first.identities[name], chance) != chance
    ]:
        raise InputError(
            f"“{differing[0].strip()}” is one event in the fault trees “{other.item.name}” and “{first.item.name}”, "
            "but has two values. Give both the same mission time and values, or separate the two in either's panel."
        )


def related(outcome: Outcome, path: Sequence[Outcome]) -> tuple[Outcome, ...]:
    """The outcomes that share an event with this one, directly or through each other. The others tell nothing of it."""
    names, positions, causes = set(outcome.causes), set[int](), [earlier.causes for earlier in path]
    while more := {i for i, theirs in enumerate(causes) if i not in positions and not names.isdisjoint(theirs)}:
        positions |= more
        names.update(*(causes[index] for index in more))
    return tuple(path[index] for index in sorted(positions))


def _in_order_of_events(logic: dict[str, Gate]) -> dict[str, Gate]:
    """An outer bound follows the order of the diagram's variables, which must not follow that of the rows."""
    ranks: dict[str, str] = {}
    for name in inputs_first({name: gate.inputs for name, gate in logic.items()}):
        if gate := logic.get(name):
            ranks[name] = derived_id(gate.kind, *sorted(ranks.get(name, name) for name in gate.inputs))
    return {
        name: gate._replace(inputs=tuple(sorted(gate.inputs, key=lambda name: ranks.get(name, name))))
        for name, gate in logic.items()
    }


def linked_top(outcome: Outcome, given: Sequence[Outcome], initiating: bool, progress: Progress) -> Linked:
    logic: dict[str, Gate] = {}
    chances: dict[str, Chance] = {}
    roots = []
    for index, (linked_tree, event, _) in enumerate([*given, outcome]):
        # Gates belong to their own tree, and events to the study. No event's name starts with a space.
        names = linked_tree.identities | {name: f" {index}/{name}" for name in linked_tree.logic}
        for name in walk(linked_tree.logic, [event])[0]:
            gate = linked_tree.logic[name]
            logic[names[name]] = gate._replace(inputs=tuple(names.get(each, each) for each in gate.inputs))
        chances |= _by_identity(linked_tree)
        roots.append(names[event])
    if given:
        # What is known is put in as a constant. That holds whatever its probability is, even 0 or 1.
        known = (earlier for earlier in given if earlier.is_variable)
        logic |= {tree.identities[event]: TRUE if occurred else FALSE for tree, event, occurred in known}
        logic = _in_order_of_events(logic)
        logic |= {f" not{root}": Gate("not", (root,)) for root in roots}
        path = [root if earlier.occurred else f" not{root}" for root, earlier in zip(roots, given, strict=False)]
        logic |= {" with": Gate("and", (*path, roots[-1])), " without": Gate("and", (*path, f" not{roots[-1]}"))}
        roots = [" with", " without"]
    diagram = solve(logic, roots, {name for name, chance in chances.items() if chance.is_frequency}, progress)
    if given:
        return Conditional(diagram, chances)
    return Top(diagram, chances, directions(logic, roots[0]), outcome.tree.demands if initiating else None)
