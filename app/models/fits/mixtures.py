"""From a fit's settings and its records to the mixtures, with the reasons why there may be none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.core.findings import Finding
from app.core.results.result import Context
from app.errors import InputError, Place
from app.models.fits.item import LARGEST_CAP, MOST_GROUPS, PARAMETERS, FitItem
from app.models.fits.parameters import read_parameters
from app.models.records.selection import Selection
from app.risk.fitting.mixture import EXPONENTS, Group, Mixture, Sample, log_likelihood
from app.risk.fitting.search import Fixed, fit, fit_each
from app.risk.fitting.trust import Recipe
from app.text import counted, number

FEWEST_ACCIDENTS = 5


@dataclass(frozen=True)
class Fits:
    """The mixtures that were compared, and how the chosen part was made."""

    sample: Sample
    recipe: Recipe
    names: list[str]  # Of the chosen mixture's sub-groups.
    compared: list[Mixture]
    key: tuple[object, ...]  # Everything that the chosen fit depends on.
    cap_is_given: bool  # Otherwise it is twice the worst accident.

    @property
    def mixture(self) -> Mixture:
        return self.recipe.mixture

    @property
    def held(self) -> int:
        """How many parameters the user has fixed."""
        return sum(value is not None for row in self.recipe.fixed for value in row)

    def fixed_in(self, mixture: Mixture) -> Sequence[Fixed]:
        return self.recipe.fixed if mixture is self.mixture else [(None, None, None)] * len(mixture.groups)

    def exponent_bounds(self, mixture: Mixture) -> list[float | None]:
        """For each sub-group, the end of the allowed range that its fitted exponent has reached, if any."""
        return [
            next((bound for bound in EXPONENTS if b is None and abs(group.exponent - bound) < 0.05), None)
            for group, (b, _, _) in zip(mixture.groups, self.fixed_in(mixture), strict=True)
        ]


def bic(mixture: Mixture, sample: Sample, fixed: int = 0) -> float:
    return max(3 * len(mixture.groups) - 1 - fixed, 0) * math.log(sample.size) - 2 * log_likelihood(mixture, sample)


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
    key: tuple[object, ...] = ("fit", sample.n.tobytes(), sample.counts.tobytes(), cap, item.method, context.seed)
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
        rng = np.random.default_rng(context.seed)
        compared = [context.memo((*key, *fixed), lambda: _held(sample, fixed, cap, item, rng, context))]
    else:
        most = item.groups or item.most
        every = context.memo(
            (*key, most), lambda: fit_each(sample, most, cap, item.method, context.seed, context.progress)
        )
        compared = every[(item.groups or item.fewest) - 1 :]
    chosen = min(compared, key=lambda mixture: bic(mixture, sample))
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


def _held(
    sample: Sample, fixed: list[Fixed], cap: int, item: FitItem, rng: np.random.Generator, context: Context
) -> Mixture:
    given = [Group(b, int(limit), share) for b, limit, share in fixed if b is not None and limit and share]
    return (
        Mixture(tuple(given))
        if len(given) == len(fixed)
        else fit(sample, fixed, cap, item.method, rng, None, context.progress)
    )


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
        [mixture],
        (*key, mixture, *fixed, "banded"),
        bool(item.cap or selection.records.largest),
    )
