"""Present values, and the choice among sets of options."""

import math
from collections.abc import Sequence


def annuity(rate: float, years: float) -> float:
    """The present value of 1 paid at each year's end."""
    return (1 - (1 + rate) ** -years) / rate if rate > 1e-12 else years


def renewals(rate: float, years: float, every: float) -> float:
    """The present value of 1 paid after each `every` years. None is paid at the very end of the service."""
    times = max(math.ceil(years / every - 1e-9) - 1, 0)
    step = (1 + rate) ** -every
    return step * (1 - step**times) / (1 - step) if step < 1 - 1e-12 else float(times)


def cost_of_averting(cost: float, reduction: float) -> float | None:
    """None where the risk is not lowered: a negative or endless ratio would pass for a figure."""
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
