"""What an option costs, and what benefit the user has typed for it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from app.core.values.reader import Reader, Reading
from app.errors import InputError, Place
from app.models.options.item import OptionItem
from app.risk.cost_benefit import annuity, renewals
from app.risk.difference import Reduction
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Exact

_COSTS = ("cost", "upkeep", "renewal")


@dataclass(frozen=True)
class Costs:
    """Rates are in percent."""

    option: OptionItem
    sums: Mapping[str, Reading]  # By the option's field.

    @classmethod
    def of(cls, option: OptionItem, values: Reader, currency: str) -> Costs:
        """`values` have the option's own changes, so that a cost can follow from what it sets."""
        sums = {}
        for field in (*_COSTS, "benefit"):
            label, unit = option.explain(field).label, option.explain(field).measure.format(currency=currency)
            try:
                sums[field] = (
                    values.read(option.formulas[field], "amount", f"{option.id}/{field}", label, unit)
                    if field in option.formulas
                    else Reading("", Exact(option.get(field)))
                )
            except InputError as error:
                raise InputError(f"{label}: {error}", Place(field)) from error
        return cls(option, sums)

    def _times(self, field: str, rate: float) -> float:
        if field == "renewal":
            return renewals(rate / 100, self.option.life, self.option.renewal_years)
        return 1.0 if field == "cost" else annuity(rate / 100, self.option.life)

    def present(self, rate: float, fields: tuple[str, ...] = _COSTS) -> float:
        return sum(self.sums[field].value.point * self._times(field, rate) for field in fields)

    def benefit(self, rate: float) -> float:
        return self.present(rate, ("benefit",))

    @property
    def certain(self) -> bool:
        return all(isinstance(reading.value, Exact) for reading in self.sums.values())

    def drawn(self, scenario: Scenario, rate: float, fields: tuple[str, ...] = _COSTS) -> Reduction:
        """The least and the greatest present value in each draw."""
        low = high = np.zeros(1)
        for field in fields:
            least, most = scenario.interval(*self.sums[field][:2])
            low, high = low + least * self._times(field, rate), high + most * self._times(field, rate)
        return Reduction(low, high, True)
