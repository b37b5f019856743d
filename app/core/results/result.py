"""What evaluating one item gives, and what it may ask for on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from app.core.items.changes import Change, Input
from app.core.items.consequences import Loss
from app.core.items.item import Item, ItemType
from app.core.items.linking import Feeder
from app.core.items.people import People
from app.core.items.ship import Ship
from app.core.pages.page import Area, Chart, Fact, Problem, Series, Table
from app.core.results.individual import ByGroup, IndividualRisk, individual_risks
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.units import FATALITIES, Units
from app.progress import Progress
from app.risk.criterion import Criterion
from app.risk.curve import Band, Curve
from app.risk.uncertain.model import Model
from app.risk.uncertain.sampling import Sampler

T = TypeVar("T")


class Figure(NamedTuple):
    """The one number that sums a result up, and that a sweep follows."""

    name: str
    value: float
    unit: str

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class Basis:
    """What a result rests on, also through the results that it builds on. The evaluator notes it."""

    item: Item | None = None  # With its formulas worked out.
    items: frozenset[str] = frozenset()  # The ids of all that were read.
    parameters: Mapping[str, Parameter] = field(default_factory=dict)  # By their keys.
    labels: Mapping[str, str] = field(default_factory=dict)  # Of uncertain quantities, by their keys.
    held: tuple[str, ...] = ()  # The uncertain values that were taken at their point values, with their places.


@dataclass(frozen=True, eq=False)
class Result:
    sentences: Sequence[str] = ()
    leads: bool = False  # Its sentences matter more than the verdicts on its curve, and come first.
    facts: Sequence[Fact] = ()
    key_facts: Sequence[Fact] = ()  # For the banner, where its expected losses are not what matters most.
    inputs: Sequence[Fact] = ()  # Beyond the item's own settings.
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    problems: Sequence[Problem] = ()
    data: Mapping[str, Any] = field(default_factory=dict)  # The kind's own keys in the JSON output.

    units: Units = field(default_factory=Units)
    curve: Curve | None = None
    band: Band | None = None
    draw_band: bool = True
    unseen: float | None = None  # For records: how often an accident worse than all of them may still happen.
    no_verdict: str = ""  # Why the curve must not be judged.
    extrapolated_above: float | None = None
    overlays: Sequence[Series | Area] = ()  # Drawn with the curve, in its colour.
    drawn_with: str = ""  # The id of a curve that its own page shows beside it.
    shows: Sequence[str] = ()  # For a result with no curve: the ids of those that its page draws together.
    people: People | None = None  # Whom its individual risks are for. The evaluator fills in the item's own.
    persons: float | None = None  # On board in its own model.
    pll_by_group: ByGroup = field(default_factory=dict)  # The evaluator takes it from `losses`, unless it is given.
    summed_risks: Sequence[IndividualRisk] | None = None  # Of a total whose parts differ in their people.
    of_fleet: bool = False  # Its frequencies are those of many ships together, and so give no individual risk.
    reservations: Sequence[str] = ()  # Why its risk may be higher than its verdict says. They stand beside any advice.
    own_figure: Figure | None = None  # Where that is not the expected loss of its curve.
    basis: Basis = field(default_factory=Basis)
    criterion: Criterion | None = None

    model: Model | None = None  # What its band comes from, for joint draws with other items.
    measure: str = ""  # The key of the consequence that `curve` is of. The evaluator can tell it by its unit.
    losses: Mapping[str, Loss] = field(default_factory=dict)  # By key. The evaluator adds that of `curve`.
    gaps: Mapping[str, str] = field(default_factory=dict)  # By a consequence's key: why some of it is missing.
    spill_cost: float | None = None  # Expected, where spills are priced.
    uncounted: Sequence[tuple[str, str]] = ()  # The rows that it had to leave out, by their labels, with the reasons.
    contributors: Sequence[tuple[str, float]] = ()  # The parts of its expected loss, each with its share.
    marks: Sequence[Problem] = ()  # Marked in their cells, but too many to list.
    behind: Callable[[float], Table] | None = None  # What makes up F(N), for a click on a step.
    detail: object = None  # Of the kind's own type: for its panel, and for items that build on this one.

    def detail_if(self, kind: type[T]) -> T | None:
        """None for a result of another kind, or with an error."""
        return self.detail if isinstance(self.detail, kind) else None

    def detail_as(self, kind: type[T]) -> T:
        assert isinstance(self.detail, kind)
        return self.detail

    def fact(self, key: str) -> Fact:
        return next(fact for fact in self.facts if fact.key == key)

    @property
    def individual_risks(self) -> list[IndividualRisk]:
        lives = self.losses.get(FATALITIES)
        if not lives or not self.people or self.of_fleet or not lives.units.yearly:
            return []
        if self.summed_risks is not None:
            return list(self.summed_risks)
        return individual_risks(self.people, lives.curve.pll, self.pll_by_group)

    @property
    def main(self) -> Loss:
        """The consequence that its own curve is of."""
        return self.losses[self.measure]

    def of(self, key: str) -> Result:
        """As the result of one of its consequences alone, to be drawn or judged."""
        if key == self.measure:
            return self
        loss = self.losses[key]
        unseen = "no selected accident has any, which does not show that the risk is nil"
        return Result(
            units=loss.units,
            curve=loss.curve,
            band=loss.band,
            draw_band=self.draw_band,
            no_verdict=unseen if loss.curve.empty and self.no_verdict else "",
            measure=key,
            losses={key: loss},
        )

    @property
    def figure(self) -> Figure | None:
        if self.own_figure or self.curve is None:
            return self.own_figure
        return Figure(self.units.loss_name, self.curve.pll, self.units.loss)

    @property
    def error(self) -> Problem | None:
        return next((problem for problem in self.problems if problem.severity == "error"), None)


def curve_data(curve: Curve) -> dict[str, list[float]]:
    """A curve as the JSON output has it."""
    return {
        "n": (curve.n.astype(int) if curve.whole and np.all(curve.n < 2**53) else curve.n).tolist(),
        "F": curve.F.tolist(),
    }


class Variant(Protocol):
    """One item of the study with some inputs changed."""

    @property
    def result(self) -> Result: ...

    @property
    def values(self) -> Reader:
        """With the changed parameters."""

    def places(self) -> Table:
        """Every place that has another value now."""

    def warnings(self, noun: str) -> list[str]:
        """Those of the changed models. `noun` is what the changes are called."""


class Variants(Protocol):
    """Changes one item's study, computing only what builds on the changed inputs."""

    def input(self, change: Change) -> Input:
        """What its target comes down to. Raises InputError if that is gone."""

    def of(self, changes: Sequence[Change]) -> Variant:
        """Values are set first and then scaled, so the order of the changes is of no account."""

    def reaches(self, changes: Sequence[Change]) -> set[str]:
        """The ids of the items whose own inputs these changes can move, alone or together with any others."""

    def check(self, change: Change) -> None:
        """Raises InputError if the change cannot be made."""


class Context(Protocol):
    """An item's view of its study. What it reads here decides when it is evaluated again."""

    @property
    def progress(self) -> Progress: ...

    @property
    def seed(self) -> int: ...

    @property
    def sampler(self) -> Sampler:
        """The seed, with the way in which parameters are drawn."""

    @property
    def values(self) -> Reader: ...

    @property
    def ship(self) -> Ship: ...

    def label(self, key: str) -> str:
        """What the user calls an uncertain quantity of this item, or of one whose result it has read."""

    def name(self, item_id: str) -> str: ...

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType:
        """With its formulas worked out, and the ship's figures where it has none."""

    def ticked_criteria(self) -> list[tuple[Item, Result]]: ...

    def result(self, item_id: str) -> Result:
        """Another item's result. Raises InputError if that item is missing or has an error."""

    def feeder(self, item_id: str) -> Feeder:
        """Raises InputError if that item has no values for the branches of an event tree."""

    def part_name(self, item_id: str, part: str) -> str:
        """Of one of the values that an item feeds to branches."""

    def every(self, kind: type[ItemType]) -> list[ItemType]: ...

    def count(self, kind: type[Item]) -> int:
        """To judge the size of some work. No number may depend on it."""

    @property
    def quick(self) -> bool:
        """Whether only the curve and its model are wanted, as for a variant."""

    def variants(self, item_id: str) -> Variants: ...

    def earlier(self, item_id: str) -> Result | None:
        """In a variant, an item's result before the changes."""

    def with_parameter(self, parameter: Parameter) -> Result:
        """This item's own quick result, if a parameter had another value."""

    def memo(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T:
        """A costly step, kept under a key that holds everything it depends on."""

    def long_work(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T | None:
        """As `memo`, for work that the user starts by hand: None until then."""
