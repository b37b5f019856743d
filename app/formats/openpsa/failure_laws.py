"""The probability that a component is failed at a time, by the laws of Open-PSA. Rates are per hour."""

import math

import numpy as np

from app.errors import InputError
from app.risk.curve import Floats


def _require(holds: bool, tag: str) -> None:
    if not holds:
        raise InputError(f"An argument of <{tag}> is out of range. Correct it.")


def exponential(rate: float, hours: float) -> float:
    if min(rate, hours) < 0:
        raise InputError("A rate or a time is negative. Correct it.")
    return -math.expm1(-rate * hours)


def repairable(on_demand: float, rate: float, repair: float, hours: float) -> float:
    _require(min(on_demand, rate, repair) >= 0 and on_demand <= 1, "GLM")
    settled = exponential(rate + repair, hours)
    return on_demand * (1 - settled) + (rate / (rate + repair) * settled if rate else 0.0)


def weibull(scale: float, shape: float, shift: float, hours: float) -> float:
    _require(min(scale, shape) > 0 and min(shift, hours) >= 0, "Weibull")
    return -math.expm1(-math.pow(max(hours - shift, 0) / scale, shape))


def _periods(interval: float, hours: float) -> tuple[int, float]:
    """The whole intervals within a time, and the rest. A rest that is only an error of rounding is none."""
    nearest = round(hours / interval)
    if math.isclose(nearest * interval, hours, rel_tol=1e-12):
        return nearest, 0.0
    whole, rest = divmod(hours, interval)
    return int(whole), rest


def untested_hours(interval: float, first: float, hours: float) -> float:
    """The time since the last test. A test at the very end of the mission comes too late to count."""
    _require(interval > 0 and first >= 0, "periodic-test")
    if hours <= first or math.isclose(hours, first, rel_tol=1e-12):
        return hours
    return _periods(interval, hours - first)[1] or interval


def periodic_test(*numbers: float) -> float:
    """With 4 numbers a repair takes no time, with 5 a test takes none, and with 11 both may."""
    if len(numbers) == 4:
        return exponential(numbers[0], untested_hours(*numbers[1:]))
    if len(numbers) == 5:
        rate, repair, interval, first, hours = numbers
        numbers = (rate, 0, repair, interval, first, 0, 0, 1, 1, 0, hours)
    rate, rate_in_test, repair, interval, first, on_test, duration, is_available, detected, on_restart, hours = numbers
    _require(
        min(numbers) >= 0 and max(on_test, detected, on_restart) <= 1 and interval > 0 and duration <= interval,
        "periodic-test",
    )
    if hours <= first:
        return exponential(rate, hours)

    # The states are: working, failed unnoticed, and in repair. A row holds the chances of going from one to each.
    def from_repair(time: float) -> list[float]:
        gap = abs(repair - rate)
        mended = repair * math.exp(-min(rate, repair) * time) * (exponential(gap, time) / gap if gap else time)
        works = (1 - on_restart) * mended
        return [works, max(exponential(repair, time) - works, 0), math.exp(-repair * time)]

    def waiting(time: float) -> Floats:
        fails = exponential(rate, time)
        return np.array([[1 - fails, fails, 0], [0, 1, 0], from_repair(time)])

    def testing(time: float) -> Floats:
        fails = on_test + (1 - on_test) * exponential(rate_in_test, time)
        outcomes = np.array([0, 1 - detected, detected])
        return np.array([[1 - fails, *(fails * outcomes[1:])], outcomes, from_repair(time)])

    count, rest = _periods(interval, hours - first)
    states = waiting(first)[0] @ np.linalg.matrix_power(testing(duration) @ waiting(interval - duration), count)
    if rest > duration * (1 + 1e-9):
        return float((states @ testing(duration) @ waiting(rest - duration))[1:].sum())
    last = testing(rest)
    return float((states @ last)[1:].sum() + (0 if is_available else states[0] * last[0, 0]))
