"""The numbers of a solved fault tree, for its page, its drawing and the event trees that link to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.core.results.drivers import Drivers
from app.core.results.result import Figure
from app.models.faults.built_tree import INITIATOR, BuiltFaultTree
from app.models.faults.importance import Importance
from app.progress import Progress
from app.risk.faults.bdd import Diagram
from app.risk.faults.chances import TopInterval
from app.risk.faults.cut_sets import CutSets
from app.risk.faults.gate_values import gate_values
from app.risk.faults.logic import Gate

FREQUENCY = "per ship-year"
STEPS_AT_ONCE = 3_000  # For the gates that come with the top probability.
STEPS_LATER = 600_000  # For those that the drawing asks for once the result is shown.


class Estimate(NamedTuple):
    figure: Figure
    interval: TopInterval | None


@dataclass(frozen=True, eq=False)
class FaultDetail:
    probabilities: Mapping[str, float]  # By label. Those in `built.frequencies` are frequencies.
    built: BuiltFaultTree
    diagram: Diagram  # With a root for each of `built.tops`. All that follows is of the chosen one, `built.top`.
    top_event: Estimate
    with_demands: Estimate | None
    cut_sets: CutSets | None
    cut_sets_too_complex: bool  # Otherwise, if there are none, they are still to be computed.
    importance: Sequence[Importance]
    uncertain: Mapping[str, object]  # The quantities that the interval comes from, by their keys.
    drivers: Drivers | None

    @property
    def outcome(self) -> Estimate:
        return self.with_demands or self.top_event

    @property
    def cut_set_counts(self) -> dict[str, int | None]:
        """By the label of each top event."""
        return {top: self.cut_sets.counts[root] if self.cut_sets else None for root, top in enumerate(self.built.tops)}

    def measure(self, label: str) -> str:
        return "frequency" if label in self.built.frequencies else "probability"

    @property
    def lacks_gates(self) -> bool:
        return any(name not in self.probabilities for name in self.built.gates)


def values_of_gates(built: BuiltFaultTree, most_steps: int, progress: Progress) -> dict[str, float]:
    """By label, as many as the steps suffice for. The tops are not among them."""
    logic, names = dict(built.logic), {name: name for name in built.gates if name not in built.tops}
    for name in built.frequencies.intersection(names):
        # Like a top, a gate that is a frequency counts only the cases with exactly one initiator.
        names[name] = f"{name} (initiated) "
        logic[names[name]] = Gate("and", (name, INITIATOR))
    # The tops' inputs lead, since they give the variables a good order.
    roots = [*(name for top in built.tops for name in logic[top].inputs), *names.values()]
    chances = {name: chance.point for name, chance in built.chances.items()}
    values = gate_values(logic, roots, chances, set(built.initiators), most_steps, progress)
    return {label: values[name] for label, name in names.items() if name in values}
