"""The limits of a tolerable risk as rows of numbers, so that sets of options can be tested side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from app.core.items.item import Item
from app.core.results.result import Result
from app.risk.curve import Floats

_SLIGHT = 1e-6  # Of the frequency of any accident. It is the unit of a load where the limit is lower still.


class Limits:
    """A load is a frequency or an individual risk, in units of its limit. `room` is the most that is tolerable.

    They only point to the sets that are worth a look. Each of those then gets its verdict in the usual way.
    """

    def __init__(self, whole: Result, criteria: Sequence[tuple[Item, Result]], changed: Iterable[Result]) -> None:
        every = [whole, *changed]
        self._places: list[tuple[str, Floats, Floats]] = []
        rooms = [np.ones(len(whole.individual_risks))]
        for key, loss in whole.losses.items():
            curves = [result.losses[key].judged_curve for result in every if key in result.losses]
            n = np.unique(np.concatenate([curve.n for curve in curves]))
            for _, judging in criteria:
                is_meant = (key == whole.measure or loss.known_by_its_unit) and judging.units.can_judge(loss.units)
                if judging.criterion and is_meant:
                    border = judging.criterion.upper
                    corners = np.union1d(n, border.ends[np.isfinite(border.ends)])
                    limits = border.at(corners)
                    corners, limits = corners[np.isfinite(limits)], limits[np.isfinite(limits)]
                    self._places.append((key, corners, np.maximum(limits, _SLIGHT * loss.curve.frequency or 1)))
                    rooms.append(limits / self._places[-1][2])
        self._groups, self.room = [risk.group for risk in whole.individual_risks], np.concatenate(rooms)

    def loads(self, result: Result) -> Floats:
        risks = {risk.group: risk.risk / risk.limit for risk in result.individual_risks}
        curves = (result.losses[key].curve.at(n) / unit for key, n, unit in self._places)
        return np.concatenate([[risks.get(group, 0.0) for group in self._groups], *curves])
