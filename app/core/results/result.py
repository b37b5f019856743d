"""What evaluating one item gives, and what it may ask for on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar

from app.core.findings import Finding, Stake
from app.core.items.changes import Change, Input, Replacement
from app.core.items.consequences import Loss
from app.core.items.feeder import Feeder
from app.core.items.item import Item, ItemType
from app.core.items.people import People
from app.core.items.ship import Ship
from app.core.results.individual import ByGroup, IndividualRisk, individual_risks
from app.core.values.parameters import Parameter
from app.core.values.reader import Converted, Reader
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
    builds_on: frozenset[str] = frozenset()  # The ids of the items whose results it uses, and of the ship.
    ship: Ship = field(default_factory=Ship)
    sampler: Sampler = field(default_factory=lambda: Sampler(1))
    converted: Sequence[Converted] = ()  # The item's own values that are typed in another unit than they are used in.

    def label(self, key: str) -> str:
        """What the user calls an uncertain quantity."""
        return self.labels.get(key) or key


@dataclass(frozen=True, eq=False)
class Result:
    """The numbers that items of different kinds take from each other. All else is in `detail`."""

    findings: Sequence[Finding] = ()
    detail: object = None  # Of the kind's own type: for its page, its panel, and the items that build on it.
    basis: Basis = field(default_factory=Basis)
    own_figure: Figure | None = None  # Where that is not the expected loss of its curve.
    indices: Sequence[Figure] = ()  # Further figures by which designs are compared, such as the attained index.
    criterion: Criterion | None = None

    units: Units = field(default_factory=Units)
    curve: Curve | None = None
    band: Band | None = None
    interval: tuple[float, float] | None = None  # Of the curve's expected loss, at the band's confidence.
    model: Model | None = None  # What its band comes from, for joint draws with other items.
    measure: str = ""  # The key of the consequence that `curve` is of. The evaluator can tell it by its unit.
    losses: Mapping[str, Loss] = field(default_factory=dict)  # By key. The evaluator adds that of `curve`.
    spill_cost: float | None = None  # Expected, where spills are priced.
    unseen: float | None = None  # For records: how often an accident worse than all of them may still happen.
    no_verdict: str = ""  # Why the curve must not be judged.
    renewed: frozenset[str] = frozenset()  # The keys of the uncertain values that changes have replaced or added.

    people: People | None = None  # Whom its individual risks are for. The evaluator fills in the item's own.
    persons: float | None = None  # On board in its own model.
    pll_by_group: ByGroup = field(default_factory=dict)  # The evaluator takes it from `losses`, unless it is given.
    summed_risks: Sequence[IndividualRisk] | None = None  # Of a total whose parts differ in their people.
    of_fleet: bool = False  # Its frequencies are those of many ships together, and so give no individual risk.

    def detail_if(self, kind: type[T]) -> T | None:
        """None for a result of another kind, or with an error."""
        return self.detail if isinstance(self.detail, kind) else None

    def detail_as(self, kind: type[T]) -> T:
        assert isinstance(self.detail, kind)
        return self.detail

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
    def obstacle(self) -> Finding | None:
        """Why there are no numbers: an error, a question, or the first step in a new item."""
        return next((finding for finding in self.findings if finding.stops_result), None)

    @property
    def first_step(self) -> Finding | None:
        """For an empty item that has a result all the same, such as an option that changes nothing yet."""
        return next((finding for finding in self.findings if finding.type.marks_as_new), None)

    @property
    def unjudged(self) -> list[Finding]:
        """The caveats which say that a part of its risk is missing from its verdict."""
        return [finding for finding in self.findings if finding.type.stake is Stake.UNJUDGED]


class ChangedPlace(NamedTuple):
    owner: str  # The name of its item.
    label: str
    before: str
    after: str
    counts: bool  # Whether the risk that is looked at depends on it.
    follows: Sequence[str] = ()  # The changed parameters that it names, if its own text is the same.


class Variant(Protocol):
    """One item of the study with some inputs changed."""

    @property
    def result(self) -> Result: ...

    @property
    def values(self) -> Reader:
        """With the changed parameters."""

    def places(self) -> list[ChangedPlace]:
        """Every place that has another value now."""

    def new_caveats(self) -> list[tuple[str, Finding]]:
        """Those that the changes bring about, each with the name of its model."""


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

    def models_using(self, item_ids: set[str], apart_from: frozenset[str]) -> set[str]:
        """The ids of the curves whose results rest on any of these items. Totals, options and designs are left out.

        So is any curve that is, or that builds on, a curve among `apart_from`.
        """

    def count(self, kind: type[Item]) -> int:
        """To judge the size of some work. No number may depend on it."""

    @property
    def quick(self) -> bool:
        """Whether only the curve and its model are wanted, as for a variant."""

    def variants(self, item_id: str, replacement: Replacement | None = None) -> Variants: ...

    def earlier(self, item_id: str) -> Result | None:
        """In a variant, an item's result before the changes."""

    def with_parameter(self, parameter: Parameter) -> Result:
        """This item's own quick result, if a parameter had another value."""

    def memo(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T:
        """A costly step, kept under a key that holds everything it depends on."""

    def long_work(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T | None:
        """As `memo`, for work that the user starts by hand: None until then."""
