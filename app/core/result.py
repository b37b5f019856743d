"""What evaluating one item gives, and what it may ask for on the way."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from app.core.description import Area, Chart, Fact, Problem, Series, Table
from app.core.item import Item, ItemType
from app.core.units import Units
from app.progress import Progress
from app.risk.criterion import Criterion
from app.risk.curve import Band, Curve

if TYPE_CHECKING:
    from app.risk.uncertain.propagation import Model

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Result:
    sentences: Sequence[str] = ()
    leads: bool = False  # Its sentences matter more than the verdicts on its curve, and come first.
    facts: Sequence[Fact] = ()
    inputs: Sequence[Fact] = ()  # Beyond the item's own settings.
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    problems: Sequence[Problem] = ()
    data: Mapping[str, Any] = field(default_factory=dict)  # The kind's own keys in the JSON output.

    units: Units = field(default_factory=Units)
    curve: Curve | None = None
    band: Band | None = None
    draw_band: bool = True
    no_verdict: str = ""  # Why the curve must not be judged.
    extrapolated_above: float | None = None
    overlays: Sequence[Series | Area] = ()  # Drawn with the curve, in its colour.
    drawn_with: str = ""  # The id of a curve that its own page shows beside it.
    criterion: Criterion | None = None

    model: Model | None = None  # What its band comes from, for joint draws with other items.
    other_losses: Mapping[str, float] = field(default_factory=dict)  # Expected, by unit, besides the curve's own.
    uncounted: Sequence[tuple[str, str]] = ()  # The rows that it had to leave out, by their labels, with the reasons.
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
    def broken_limits(self) -> list[str]:
        """Of individual risk, which can be intolerable where the curve is not."""
        return [fact.intolerable for fact in self.facts if fact.intolerable]

    @property
    def error(self) -> Problem | None:
        return next((problem for problem in self.problems if problem.severity == "error"), None)


def curve_data(curve: Curve) -> dict[str, list[float]]:
    """A curve as the JSON output has it."""
    return {
        "n": (curve.n.astype(int) if curve.whole and np.all(curve.n < 2**53) else curve.n).tolist(),
        "F": curve.F.tolist(),
    }


class Context(Protocol):
    """An item's view of its study. What it reads here decides when it is evaluated again."""

    @property
    def progress(self) -> Progress: ...

    @property
    def seed(self) -> int: ...

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType: ...

    def result(self, item_id: str) -> Result:
        """Another item's result. Raises InputError if that item is missing or has an error."""

    def every(self, kind: type[ItemType]) -> list[ItemType]: ...

    @property
    def quick(self) -> bool:
        """Whether only the curve and its model are wanted, as for a variant."""

    def variants(self, item_id: str) -> Callable[[Sequence[Item]], Result]:
        """Gives an item's result with some items replaced, computing only what builds on those."""

    def memo(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T:
        """A costly step, kept under a key that holds everything it depends on."""

    def long_work(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T | None:
        """As `memo`, for work that the user starts by hand: None until then."""
