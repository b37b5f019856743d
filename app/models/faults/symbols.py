"""The usual symbols of gates and events, as lines. Each hangs from (0, 0), and is about 30 high."""

from __future__ import annotations

import math

from app.core.pages.sketch import Point
from app.models.faults.item import least_inputs, range_of_inputs

NEGATED = {"nand": "and", "nor": "or", "iff": "xor"}  # Drawn as these, with a ring at the output.
_STEPS = 12


def _arc(x: float, y: float, radius: float, turns: float = 1) -> list[Point]:
    """From the left, over the top."""
    angles = (2 * math.pi * turns * step / (2 * _STEPS) for step in range(2 * _STEPS + 1))
    return [(x - radius * math.cos(angle), y - radius * math.sin(angle)) for angle in angles]


def _curve(start: Point, pull: Point, end: Point) -> list[Point]:
    weights = [((1 - t) ** 2, 2 * t * (1 - t), t * t) for t in (step / _STEPS for step in range(_STEPS + 1))]
    return [(a * start[0] + b * pull[0] + c * end[0], a * start[1] + b * pull[1] + c * end[1]) for a, b, c in weights]


def outlines(shape: str) -> list[list[Point]]:
    if shape in NEGATED:
        return [*outlines(NEGATED[shape]), _arc(0, -3, 3)]
    if shape == "house":
        return [[(0, 0), (13, 10), (13, 26), (-13, 26), (-13, 10), (0, 0)]]
    if shape == "and":
        return [[(-15, 30), *_arc(0, 15, 15, 0.5), (15, 30), (-15, 30)]]
    if shape in ("or", "xor", "vote"):
        shield = _curve((-15, 30), (-15, 8), (0, 0)) + _curve((0, 0), (15, 8), (15, 30))
        inner: list[Point] = [(-15, 30), (0, 0), (15, 30)]
        return [shield + _curve((15, 30), (0, 20), (-15, 30)), *[inner] * (shape == "xor")]
    if shape == "not":
        return [[(-15, 30), (0, 7), (15, 30), (-15, 30)], _arc(0, 3.5, 3.5)]
    return [[(-15, 30), (0, 0), (15, 30), (-15, 30)]] if shape == "transfer" else [_arc(0, 13, 13)]


def top_of(shape: str) -> float:
    return -6 if shape in NEGATED else 0


def foot_of(shape: str) -> float:
    """Where the line to its inputs begins."""
    return 25 if NEGATED.get(shape, shape) in ("or", "xor", "vote") else 30


def gate_sign(kind: str) -> tuple[str, str]:
    """Its shape, and what is written in it."""
    if span := range_of_inputs(kind):
        return "vote", f"{span[0]}–{span[1]}"
    if least := least_inputs(kind):
        return "vote", str(least)
    return ("vote", "→") if kind == "imply" else (kind, "")


def leaf_sign(kind: str, group: str, is_gate: bool) -> tuple[str, str]:
    if is_gate or kind == "house":
        return "transfer" if is_gate else "house", ""
    return "basic", "H" if kind == "human" else "CC" if group else ""
