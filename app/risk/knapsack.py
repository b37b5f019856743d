"""Takes one choice from each of several groups, where the figures of the groups add."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from app.risk.curve import Floats, Integers

_MOST_ROUNDS = 60
_SECONDS = 20.0
_TOUCH = 1e-9


class UnsettledError(Exception):
    """The solver did not reach a choice that is certain to be the best."""


def _unbeaten(costs: Floats, gains: Floats) -> Integers:
    order = np.lexsort((-gains, costs))
    best_before = np.append(-np.inf, np.maximum.accumulate(gains[order])[:-1])
    return order[gains[order] > best_before + 1e-12 * np.abs(gains[order])]


def unbeaten_choices(costs: Sequence[Floats], gains: Sequence[Floats]) -> Integers:
    """A row for each choice that no other beats in both cost and gain, with its place in each group.

    A beaten choice for some of the groups is no part of an unbeaten whole, so it can be dropped at once.
    """
    choices, cost, gain = np.zeros((1, 0), dtype=np.int64), np.zeros(1), np.zeros(1)
    for own_costs, own_gains in zip(costs, gains, strict=True):
        unbeaten = _unbeaten(own_costs, own_gains)
        cost, gain = np.add.outer(cost, own_costs[unbeaten]).ravel(), np.add.outer(gain, own_gains[unbeaten]).ravel()
        kept = _unbeaten(cost, gain)
        choices, cost, gain = (
            np.column_stack([choices[kept // len(unbeaten)], unbeaten[kept % len(unbeaten)]]),
            cost[kept],
            gain[kept],
        )
    return choices


def best_choice(gains: Sequence[Floats], loads: Sequence[Floats], room: Floats) -> list[int] | None:
    """The place in each group of the choice with the greatest gain whose loads add up to no more than the `room`.

    Each group's `loads` have a row for each of its choices, and are of the order of 1. A gain of minus infinity rules a
    choice out. Gives None if no choice fits. Few of the limits matter, so each enters only once it has been passed.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    starts = np.cumsum([0, *map(len, gains)])
    gain, load = np.concatenate(gains), np.concatenate(loads)
    allowed = np.isfinite(gain)
    # The solver stops within a millionth of the best, which is negligible on this scale.
    objective = -1e6 * np.where(allowed, gain, 0) / (np.abs(gain[allowed]).max(initial=0) or 1)
    one_each = np.repeat(np.eye(len(gains)), np.diff(starts), axis=1)
    constraints, entered = [LinearConstraint(one_each, 1, 1)], set[int]()
    for _ in range(_MOST_ROUNDS):
        options = {"mip_rel_gap": 0, "time_limit": _SECONDS}
        answer = milp(objective, integrality=1, bounds=Bounds(0, allowed), constraints=constraints, options=options)
        if answer.status == 2:
            return None
        if answer.status:
            break
        taken = np.flatnonzero(answer.x > 0.5)
        excess = load[taken].sum(axis=0) - room
        if excess.max(initial=0) <= _TOUCH:
            return (taken - starts[:-1]).tolist()
        if (worst := int(excess.argmax())) in entered:  # It passed only by the solver's own tolerance.
            constraints.append(LinearConstraint(answer.x > 0.5, ub=len(gains) - 1))
        else:
            entered.add(worst)
            constraints.append(LinearConstraint(load[:, worst], ub=room[worst] + _TOUCH))
    raise UnsettledError
