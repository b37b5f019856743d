"""Probabilities that must add up to 1: the branches of a fork, or the entries in a column of a network's table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from app.core.findings import Finding, error_finding
from app.core.values.findings import BETA_OFF_ITS_MEAN, COUNTS_SCALED, DRAWS_SCALED
from app.core.values.reader import Reading
from app.risk.trees.forks import room_for_random
from app.risk.trees.tree import Node
from app.risk.uncertain.arithmetic import applied
from app.risk.uncertain.formulas import Formula, as_term, is_random, plausible
from app.risk.uncertain.values import Exact, Random
from app.text import number

TOLERANCE = 1e-6  # Of the sum.


class Words(NamedTuple):
    whole: str
    part: str
    parts: str


class Slip(NamedTuple):
    """What is wrong or doubtful in a fork. The finding has no place: the caller knows the cells of those nodes."""

    at: Sequence[Node]
    finding: Finding


def wrong(message: str, *at: Node) -> Slip:
    return Slip(at, error_finding(message))


def reading_findings(reading: Reading, text: str) -> list[Finding]:
    """On a probability or a frequency that was read from `text`. They have no place: the caller knows that."""
    value = reading.value
    is_beta = isinstance(value, Random) and value.family == "beta"
    if isinstance(value, Random) and is_beta and value.counts and value.counts[0] in (0, value.counts[1]):
        return [BETA_OFF_ITS_MEAN(text=text, p=value.p, q=value.q, point=value.point)]
    return [reading.caveat] if reading.caveat else []


def slips(fork: Node, words: Words) -> Iterator[Slip]:
    """Where formulas add up to 1 by themselves, like p and 1 - p, this also makes one of them the rest."""
    children = fork.children
    rests, total = [child for child in children if child.is_rest], sum(child.point for child in children)
    uncertain = [child for child in children if not isinstance(child.value, Exact)]
    counted = fork.counted_children()
    if len(rests) > 1:
        yield wrong(f"A {words.whole} can have only one rest. Give this {words.part} a value.", rests[1])
    elif total > 1 + TOLERANCE or (not rests and total < 1 - TOLERANCE):
        remedy = f"Correct them{'' if rests else ', or make one “rest”'}."
        message = f"The {words.parts} of this {words.whole} add up to {number(total, 7)}, not 1. {remedy}"
        yield wrong(message, *children[:12])
    elif not rests and any(isinstance(child.value, Formula) for child in children):
        yield from _in_formulas(fork, words)
    elif len(uncertain) == 1 and not rests:
        yield wrong(
            f"This value cannot vary, since the others in its {words.whole} are exact and the sum must be 1. Make one "
            "of them “rest”.",
            uncertain[0],
        )
    elif len({value.counts[1] for _, value in counted if value.counts}) > 1:
        message = f"Counted {words.parts} of one {words.whole} must be out of the same total. Correct it."
        yield wrong(message, counted[-1][0])
    elif len(counted) < 2 or any(isinstance(child.value, Random) and not child.value.counts for child in children):
        yield from _in_the_room(fork, words)
    elif not rests and len({value.factor for _, value in counted}) > 1:
        yield Slip([counted[0][0]], COUNTS_SCALED(parts=words.parts, whole=words.whole))


def _in_formulas(fork: Node, words: Words) -> Iterator[Slip]:
    terms = [as_term(child.key, child.value) for child in fork.children if child.value]
    total = Formula(reduce(partial(applied, "+"), terms))
    computed = min((child for child in fork.children if isinstance(child.value, Formula)), key=lambda child: child.key)
    if all(np.allclose(total.along(key), 1, rtol=0, atol=TOLERANCE) for key in total.quantities):
        computed.value = None
        yield from _in_the_room(fork, words)
    else:
        reason = f"As its parameters vary, the {words.parts} of this {words.whole} do not add up to 1."
        yield wrong(f"{reason} Make one of them “rest”.", computed)


def _in_the_room(fork: Node, words: Words) -> Iterator[Slip]:
    random = [(child, child.value) for child in fork.children if child.value and is_random(child.value)]
    if not random:
        return
    least, most = room_for_random(fork)
    most += sum(value.point for _, value in random if isinstance(value, Formula))
    first = random[0][1]
    if len(random) == 1 and isinstance(first, Random) and first.family == "beta" and not least and first.factor <= most:
        return
    if least > 0 or sum(plausible(value, 0.002)[1] for _, value in random) > most + 1e-12:
        yield Slip([random[0][0]], DRAWS_SCALED(parts=words.parts, whole=words.whole))
