"""Reads a common-cause group's factors, and splits its members into independent events."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

from app.core.values.reader import Reader, Reading
from app.errors import InputError
from app.models.faults.item import GROUP_MODELS, group_factors
from app.risk.faults.chances import Chance
from app.risk.faults.common_cause import alpha_shares, beta_shares, greek_letter_shares
from app.risk.uncertain.arithmetic import Term, applied
from app.risk.uncertain.formulas import Formula, as_term
from app.risk.uncertain.values import Exact
from app.text import number

_MOST_EVENTS = 1_023  # Those of every combination of ten members.
_MOST_FACTORS = 50


class CommonCauseGroup(NamedTuple):
    model: str  # A key of GROUP_MODELS.
    factors: tuple[Reading, ...]

    @property
    def size(self) -> int | None:
        """How many members its factors are for. A beta factor suits any number."""
        return None if self.model == "beta" else len(self.factors) + (self.model == "mgl")

    @property
    def shares(self) -> Sequence[Term]:
        factors = [_at_most_one(as_term(factor.key, factor.value), factor) for factor in self.factors]
        if self.model == "beta":
            return beta_shares(factors[0])
        if self.model == "mgl":
            return greek_letter_shares(factors)
        return alpha_shares(factors) if self.model == "alpha" else factors

    def combinations(self, members: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Term]]:
        """The members that one cause can fail together, and its share. Not for a beta factor."""
        for count, share in enumerate(self.shares, 1):
            if share != 0:
                yield from ((together, share) for together in combinations(members, count))


def _at_most_one(term: Term, source: Reading | Chance) -> Term:
    """Draws are held within the range of a probability, as they are outside a group."""
    return applied("min", applied("max", term, 0.0) if isinstance(source.value, Formula) else term, 1.0)


def read_group(name: str, text: str, key: str, values: Reader) -> CommonCauseGroup:
    model, texts = group_factors(text)
    if model not in GROUP_MODELS:
        raise InputError(f"There is no model “{model[:60]}”. Choose MGL, alpha or phi, or give only a beta factor.")
    if model == "beta" and len(texts) > 1:
        raise InputError("A beta factor is one value. For several factors, name their model, like MGL: 0.1; 0.3.")
    if not all(part.strip() for part in texts) or len(texts) > _MOST_FACTORS:
        raise InputError(f"Give from 1 to {_MOST_FACTORS} factors, with ; between them, like MGL: 0.1; 0.3.")
    labels = ["Beta factor"] if model == "beta" else [f"Factor {place + 1}" for place in range(len(texts))]
    factors = tuple(
        values.read(part.strip(), "probability", f"{key}/factor {place}", f"{label} of {name}")
        for place, (label, part) in enumerate(zip(labels, texts, strict=True))
    )
    group, total = CommonCauseGroup(model, factors), sum(factor.value.point for factor in factors)
    if group.size == 1:
        raise InputError("Give one factor for each member, and a group has at least two.")
    if model == "alpha" and not total:
        raise InputError("Its alpha factors are all 0. Correct them.")
    if model == "phi" and not all(isinstance(factor.value, Exact) for factor in factors):
        raise InputError("Phi factors must add up to 1 in every draw. Give them without uncertainty.")
    if model == "phi" and abs(total - 1) > 1e-4:
        raise InputError(f"Its phi factors add up to {number(total, 6)}, not 1. Correct them.")
    if group.size and sum(comb(group.size, k) for k, share in enumerate(group.shares, 1) if share != 0) > _MOST_EVENTS:
        raise InputError(f"Its members can fail in more than {_MOST_EVENTS:,} combinations. Use a beta factor.")
    return group


def part_of(chance: Chance, share: Term) -> Chance:
    """A share of a member's probability."""
    if isinstance(share, float):
        return chance._replace(share=share)
    value = as_term(chance.key, chance.value)
    if chance.hours is None:
        whole = _at_most_one(applied("*", value, float(chance.factor)), chance)
    else:
        survives = applied("exp", applied("-", 0.0, applied("*", value, float(chance.hours))))
        whole = _at_most_one(applied("-", 1.0, survives), chance)
    return Chance(chance.key, Formula(applied("*", share, whole), 1.0))
