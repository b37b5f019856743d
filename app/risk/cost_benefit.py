"""Present values, the worth of an option, and the choice among sets of options.

A function of `Amount`s uses plain arithmetic alone, so the workbook calls it too, with cells in place of numbers.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeVar, cast

Amount = TypeVar("Amount", bound=Any)
LEAST_RATE = 1e-12  # Up to this, nothing is discounted: the closed formulas would divide by 0.


def discount_factor(rate: Amount, years: Amount) -> Amount:
    """The present value of 1 that is paid after some years."""
    return (rate + 1) ** (0 - years)


def discounted_annuity(rate: Amount, years: Amount) -> Amount:
    return cast(Amount, (1 - discount_factor(rate, years)) / rate)


def geometric_sum(step: Amount, times: Amount) -> Amount:
    """step + step² + ..., with `times` terms."""
    return step * (1 - step**times) / (1 - step)


def annuity(rate: float, years: float) -> float:
    """The present value of 1 paid at each year's end."""
    return discounted_annuity(rate, years) if rate > LEAST_RATE else years


def renewals(rate: float, years: float, every: float) -> float:
    """The present value of 1 paid after each `every` years. None is paid at the very end of the service."""
    times, step = float(max(math.ceil(years / every - 1e-9) - 1, 0)), discount_factor(rate, every)
    return geometric_sum(step, times) if step < 1 - LEAST_RATE else times


def net_worth(threshold: Amount, reduction: Amount, benefit: Amount, cost: Amount) -> Amount:
    """All that is averted and gained, less the cost. Where lives are saved, it is 0 as NCAF meets the threshold."""
    return threshold * reduction + benefit - cost


def cost_of_averting(cost: float, reduction: float) -> float | None:
    """GCAF, or NCAF if the cost is net of the benefits, or CATS if the reduction is in tonnes.

    None where the risk is not lowered: a negative or endless ratio would pass for a figure.
    """
    return cost / reduction if reduction > 0 else None


def efficient(costs: Sequence[float], reductions: Sequence[float]) -> list[int]:
    """The sets that no other beats on both counts, the cheapest first."""
    kept: list[int] = []
    for index in sorted(range(len(costs)), key=lambda i: (costs[i], -reductions[i])):
        if not kept or reductions[index] > reductions[kept[-1]] + 1e-12 * abs(reductions[index]):
            kept.append(index)
    return kept


def frontier(costs: Sequence[float], reductions: Sequence[float]) -> list[int]:
    """The efficient sets along which each further life costs more than the one before."""

    def slope(a: int, b: int) -> float:
        return (costs[b] - costs[a]) / (reductions[b] - reductions[a])

    hull: list[int] = []
    for index in efficient(costs, reductions):
        while len(hull) > 1 and slope(hull[-2], hull[-1]) > slope(hull[-1], index):
            hull.pop()
        hull.append(index)
    return hull
