"""The totals of which an assessment's curve is only a part. No advice on the part may ignore their verdicts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from app.core.items.item import Item
from app.core.results.changed_curve import Changer
from app.core.results.result import Context, Result
from app.core.results.verdicts import Overall, overall
from app.errors import InputError
from app.models.designs.item import DesignItem
from app.models.options.item import OptionItem
from app.models.totals.item import TotalItem, within

Criteria = Sequence[tuple[Item, Result]]


def larger_totals(curve_id: str, totals: Iterable[TotalItem], designs: Iterable[DesignItem]) -> list[str]:
    """The ids of those that add more to the curve. The total of a design is that of another ship."""
    by_id, designed = {total.id: total for total in totals}, {design.curve for design in designs}

    def models(item_id: str) -> set[str]:
        return set(within(item_id, by_id)) - by_id.keys()

    return [key for key in by_id if key not in designed and models(key) > models(curve_id)]


class JudgedCurve(NamedTuple):
    """A curve with the criteria that judge it, whatever options are taken."""

    changer: Changer
    criteria: Criteria

    def judged(self, options: Sequence[OptionItem] = (), with_bands: bool = False) -> Overall:
        result = self.changer.after(options) if options else self.changer.before
        return overall(self.changer.curve, self.changer.with_bands(result) if with_bands else result, self.criteria)


def wholes_of(curve_id: str, criteria: Criteria, context: Context) -> Iterator[JudgedCurve]:
    """A total with an error has no verdict. The study says so elsewhere, and the advice need not wait for it."""
    with suppress(InputError):
        for total_id in larger_totals(curve_id, context.every(TotalItem), context.every(DesignItem)):
            with suppress(InputError):
                yield JudgedCurve(Changer(total_id, context), criteria)
