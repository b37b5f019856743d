"""From a fit's settings and its records to the mixtures, with the reasons why there may be none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.core.findings import Finding
from app.core.results.result import Context
from app.errors import InputError, Place
from app.models.fits.item import LARGEST_CAP, MOST_GROUPS, PARAMETERS, FitItem
from app.models.fits.parameters import read_parameters
from app.models.records.selection import Selection
from app.risk.fitting.mixture import EXPONENTS, Group, Method, Mixture, Sample, log_likelihood
from app.risk.fitting.search import Fixed, fit, fit_each
from app.risk.fitting.trust import Recipe
from app.text import counted, number

FEWEST_ACCIDENTS = 5


class Candidate(NamedTuple):
    """One number of sub-groups. Its BIC belongs to the maximum of the likelihood, whichever method gave its mixture."""

    mixture: Mixture
    most_likely: float  # The logarithm of that maximum.
    bic: float


@dataclass(frozen=True)
class Fits:
    """The mixtures that were compared, and how the chosen part was made."""

    sample: Sample
    recipe: Recipe
    names: list[str]  # Of the chosen mixture's sub-groups.
    compared: list[Candidate]
    key: tuple[object, ...]  # Everything that the chosen fit depends on.
    cap_is_given: bool  # Otherwise it is twice the worst accident.

    @property
    def mixture(self) -> Mixture:
        return self.recipe.mixture

    def fixed_in(self, mixture: Mixture) -> Sequence[Fixed]:
        return self.recipe.fixed if mixture is self.mixture else [(None, None, None)] * len(mixture.groups)

    def exponent_bounds(self, mixture: Mixture) -> list[float | None]:
        """For each sub-group, the end of the allowed range that its fitted exponent has reached, if any."""
        return [
            next((bound for bound in EXPONENTS if b is None and abs(group.exponent - bound) < 0.05), None)
            for group, (b, _, _) in zip(mixture.groups, self.fixed_in(mixture), strict=True)
        ]


def _candidate(mixture: Mixture, likeliest: Mixture, sample: Sample, fixed: Sequence[Fixed] = ()) -> Candidate:
    most_likely = max(log_likelihood(mixture, sample), log_likelihood(likeliest, sample))
    free = free_parameters(fixed or [(None, None, None)] * len(mixture.groups))
    return Candidate(mixture, most_likely, free * math.log(sample.size) - 2 * most_likely)


def free_parameters(fixed: Sequence[Fixed]) -> int:
    """The last free share follows from the others."""
    return sum(value is None for row in fixed for value in row) - any(share is None for _, _, share in fixed)


def _sample(deaths: np.ndarray, who: str) -> Sample:
    if np.any(deaths != np.round(deaths)) or np.any(deaths > LARGEST_CAP):
        raise InputError(
            f"The fit needs whole numbers up to {LARGEST_CAP:,}, and {who} have others. Leave out injuries, or "
            "use another unit."
        )
    sample = Sample.of(deaths)
    if sample.size < FEWEST_ACCIDENTS:
        raise InputError(
            f"Too few accidents to fit: {who} have {sample.size} with a consequence, and at least {FEWEST_ACCIDENTS} "
            "are needed. Widen the selection, or add a published ship type."
        )
    if len(sample.n) < 2:
        raise InputError(
            f"The accidents are all alike: {who} have only N = {sample.worst}, which says nothing of larger "
            "ones. Widen the selection, or add a published ship type."
        )
    return sample


def _check_reach(fixed: list[Fixed], sample: Sample, row: int = 0) -> None:
    if all(limit and limit < sample.worst for _, limit, _ in fixed):
        raise InputError(
            f"No limit reaches the worst accident, {sample.worst:,}. Raise part, or clear it.",
            Place("fixed", row, PARAMETERS[1]),
        )


def find_fits(item: FitItem, selection: Selection, context: Context, findings: list[Finding]) -> Fits:
    sample = _sample(selection.n, "the records")
    largest = selection.records.largest
    cap = item.cap or min(max(int(largest), sample.worst) if largest else 2 * sample.worst, LARGEST_CAP)
    if cap < sample.worst:
        raise InputError(
            f"The cap of {cap:,} is below the worst accident, {number(sample.worst)}. Raise it, or leave that accident "
            "out.",
            Place("cap"),
            "cap",
        )
    key = _key(sample, cap, item.method, context)
    if item.column:
        return _by_column(item, selection, sample, cap, key, context, findings)
    if not item.groups and item.fewest > item.most:
        raise InputError("“Compare from” is above “Compare up to”. Swap the two numbers.", Place("most"))
    fixed = (
        read_parameters(item.fixed, item.groups, LARGEST_CAP if item.supposed else cap, "fixed", findings)
        if item.groups
        else []
    )
    if any(value is not None for row in fixed for value in row):
        if not item.supposed:
            _check_reach(fixed, sample)
        mixture = _held(sample, fixed, cap, item.method, context)
        compared = [_candidate(mixture, _held(sample, fixed, cap, "likelihood", context), sample, fixed)]
    else:
        most = item.groups or item.most
        pairs = zip(
            _each(sample, most, cap, item.method, context), _each(sample, most, cap, "likelihood", context), strict=True
        )
        compared = [_candidate(*pair, sample) for pair in pairs][(item.groups or item.fewest) - 1 :]
    chosen = min(compared, key=lambda candidate: candidate.bic).mixture
    fixed = fixed or [(None, None, None)] * len(chosen.groups)
    names = [str(index + 1) for index in range(len(fixed))]
    return Fits(
        sample,
        Recipe(chosen, sample.size, fixed, cap, item.method),
        names,
        compared,
        (*key, chosen, *fixed),
        bool(item.cap or largest),
    )


def _key(sample: Sample, cap: int, method: Method, context: Context) -> tuple[object, ...]:
    return "fit", sample.n.tobytes(), sample.counts.tobytes(), cap, method, context.seed


def _each(sample: Sample, most: int, cap: int, method: Method, context: Context) -> list[Mixture]:
    key = (*_key(sample, cap, method, context), most)
    return context.memo(key, lambda: fit_each(sample, most, cap, method, context.seed, context.progress))


def _held(sample: Sample, fixed: list[Fixed], cap: int, method: Method, context: Context) -> Mixture:
    given = [Group(b, int(limit), share) for b, limit, share in fixed if b is not None and limit and share]
    if len(given) == len(fixed):
        return Mixture(tuple(given))
    key, rng = (*_key(sample, cap, method, context), *fixed), np.random.default_rng(context.seed)
    return context.memo(key, lambda: fit(sample, fixed, cap, method, rng, None, context.progress))


def _by_column(
    item: FitItem,
    selection: Selection,
    sample: Sample,
    cap: int,
    key: tuple[object, ...],
    context: Context,
    findings: list[Finding],
) -> Fits:
    try:
        categories = selection.categories(selection.records.casualties.header(item.column))
        codes = categories.codes[selection.accidents.first_row][selection.counted]
        present = np.unique(codes[selection.n > 0])
        if len(present) > MOST_GROUPS:
            raise InputError(
                f"“{item.column}” has {counted(len(present), 'value')}, and a fit has at most {MOST_GROUPS} "
                "sub-groups. Merge some under Records > Spellings."
            )
        samples = [
            _sample(selection.n[codes == code], f"the records of “{categories.labels[code]}”") for code in present
        ]
    except InputError as error:
        raise InputError(str(error), Place("column")) from error
    fixed = read_parameters(item.fixed, len(samples), cap, "fixed", findings)
    rest = (1 - sum(share or 0 for _, _, share in fixed)) / max(
        sum(part.size for part, row in zip(samples, fixed, strict=True) if not row[2]), 1
    )
    groups = []
    for row, (part, (b, limit, share)) in enumerate(zip(samples, fixed, strict=True)):
        _check_reach([fixed[row]], part, row)
        alone = fit(
            part,
            [(b, limit, None)],
            cap,
            item.method,
            np.random.default_rng([context.seed, row]),
            None,
            context.progress,
        )
        groups.append(alone.groups[0]._replace(share=share or rest * part.size))
    mixture = Mixture(tuple(groups))
    recipe = Recipe(mixture, sample.size, fixed, cap, item.method, banded=True)
    return Fits(
        sample,
        recipe,
        [categories.labels[code] for code in present],
        [_candidate(mixture, _held(sample, fixed, cap, "likelihood", context), sample, fixed)],
        (*key, mixture, *fixed, "banded"),
        bool(item.cap or selection.records.largest),
    )
