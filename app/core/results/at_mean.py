"""A result at the mean of its draws, to test whether its verdicts are firm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from app.core.results.individual import IndividualRisk, individual_risks
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.risk.uncertain.mean import mean_of


def at_mean(result: Result) -> Result | None:
    """As far as a verdict depends on it. None where the mean cannot be told from the point values."""
    means = {key: mean for key, loss in result.losses.items() if (mean := mean_of(loss.band))}
    curves = {key: mean.curve(result.losses[key].curve) for key, mean in means.items()}
    shifts = {key: mean.clear_shift for key, mean in means.items()}
    if not any(shifts.values()) and all(curve is result.losses[key].curve for key, curve in curves.items()):
        return None
    losses = {key: replace(loss, curve=curves.get(key, loss.curve), band=None) for key, loss in result.losses.items()}
    return replace(
        result, curve=losses[result.measure].curve, band=None, losses=losses, summed_risks=_risks(result, shifts)
    )


def _risks(result: Result, shifts: Mapping[str, float]) -> list[IndividualRisk]:
    """Each individual risk moves in proportion to the deaths that fall on its group."""
    if not (risks := result.individual_risks):
        return []
    assert result.people is not None
    pll = result.losses[FATALITIES].curve.pll
    by_group = {group: deaths + shifts.get(group, 0.0) for group, deaths in result.pll_by_group.items()}
    before, after = (
        {risk.group: risk.risk for risk in individual_risks(result.people, *deaths)}
        for deaths in ((pll, result.pll_by_group), (pll + shifts.get(FATALITIES, 0.0), by_group))
    )
    scales = {group: after[group] / risk for group, risk in before.items() if risk and group in after}
    return [
        replace(risk, risk=risk.risk * scales[risk.group] if risk.group in scales else after.get(risk.group, risk.risk))
        for risk in risks
    ]
