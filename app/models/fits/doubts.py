"""How far to trust a fit. Nearly every fit has some doubt, so each is measured, and only a large one is a caveat."""

from collections.abc import Iterator

import numpy as np

from app.core.findings import Finding
from app.core.results.result import Context
from app.errors import Place
from app.models.fits import findings
from app.models.fits.item import FitItem
from app.models.fits.mixtures import Fits, free_parameters
from app.risk.curve import tail_sums
from app.risk.fitting.mixture import Mixture, log_likelihood
from app.risk.fitting.search import fit
from app.risk.fitting.trust import ChiSquare

LEVEL = 0.05  # A smaller p-value rejects the fit.
_CLEARLY_REJECTED = 0.01  # At the level above, one correct fit in twenty is rejected by chance.
_LARGE = 1.5  # The factor on the PLL, or on F(N), from which a doubt is a caveat.
_PLL_NOTED = 1.25  # Too low a PLL is a caveat from this factor on, since it errs on the unsafe side.
_PLL_FAR_TOO_HIGH = 2  # Least squares usually overstates the PLL of a long tail, by up to a half.
_MOSTLY_EXTRAPOLATED = 0.5  # Of the PLL, from beyond the worst accident.
_FEW_NEAR_LIMIT = 5
_FEW_A_PARAMETER = 10


def fit_findings(item: FitItem, fits: Fits, test: ChiSquare, reach: int, context: Context) -> list[Finding]:
    """`reach` is the largest N that the ship can have, or 0 if that is not known."""
    if item.supposed:  # An option has set the parameters, which are then meant to differ from the records.
        return []
    return [
        *_exponents(fits),
        *_largest_limit(fits, reach, context),
        *_pll(fits),
        *_few_accidents(fits),
        *_misfit(test),
    ]


def _exponents(fits: Fits) -> Iterator[Finding]:
    bounds = fits.exponent_bounds(fits.mixture)
    for bound in sorted(set(filter(None, bounds))):
        names = [name for name, reached in zip(fits.names, bounds, strict=True) if reached == bound]
        yield findings.EXPONENT_ON_BOUND(names=names, bound=bound, end="largest" if bound < 0 else "smallest")


def _largest_limit(fits: Fits, reach: int, context: Context) -> Iterator[Finding]:
    mixture, sample, limit = fits.mixture, fits.sample, fits.mixture.largest
    if any(fixed_limit == limit for _, fixed_limit, _ in fits.recipe.fixed):
        return
    if reach > limit:
        longer = context.memo((*fits.key, "longer", reach), lambda: _reaching(fits, reach, context))
        is_plausible = log_likelihood(longer, sample) - log_likelihood(mixture, sample) > np.log(LEVEL)
        if is_plausible and (ratio := longer.mean / mixture.mean) > _LARGE:
            yield findings.ENDS_TOO_SOON(Place("cap"), limit=limit, reach=reach, ratio=ratio)
            return
    share = float(np.arange(sample.worst + 1, limit + 1) @ mixture.probabilities[sample.worst :]) / mixture.mean
    near = int(sample.counts[sample.n > limit / 2].sum())
    if limit == fits.recipe.cap and fits.cap_is_given:
        yield findings.LIMIT_AT_CAP(Place("cap"), limit=limit)
    elif limit == fits.recipe.cap:
        finding = findings.LIMIT_AT_DEFAULT_CAP(Place("cap"), limit=limit, share=share)
        yield finding if share > _MOSTLY_EXTRAPOLATED else finding.as_note()
    elif limit == sample.worst:
        yield findings.LIMIT_AT_WORST(Place("cap"), limit=limit)
    elif near < _FEW_NEAR_LIMIT:
        yield findings.LIMIT_UNCERTAIN(Place("cap"), limit=limit, near=near, share=share)


def _reaching(fits: Fits, reach: int, context: Context) -> Mixture:
    """The fit made again, with its largest limit fixed at `reach`."""
    groups, fixed = list(fits.mixture.groups), list(fits.recipe.fixed)
    top = max(range(len(groups)), key=lambda index: groups[index].limit)
    groups[top], fixed[top] = groups[top]._replace(limit=reach), (fixed[top][0], reach, fixed[top][2])
    rng, start = np.random.default_rng(context.seed), Mixture(tuple(groups))
    return fit(fits.sample, fixed, max(reach, fits.recipe.cap), fits.recipe.method, rng, start, context.progress)


def _pll(fits: Fits) -> Iterator[Finding]:
    ratio = fits.mixture.mean / float(np.average(fits.sample.n, weights=fits.sample.counts))
    if ratio < 1 / _PLL_NOTED:
        yield findings.PLL_TOO_LOW(ratio=ratio)
    elif ratio > _PLL_NOTED:
        finding = findings.PLL_TOO_HIGH(ratio=ratio)
        yield finding if ratio > _PLL_FAR_TOO_HIGH else finding.as_note()


def _few_accidents(fits: Fits) -> Iterator[Finding]:
    """The band carries this doubt to the verdict, so it is only a note."""
    free, accidents, sizes = free_parameters(fits.recipe.fixed), fits.sample.size, len(fits.sample.n)
    if free and (accidents < _FEW_A_PARAMETER * free or sizes <= free + 1):
        yield findings.FEW_ACCIDENTS(free=free, accidents=accidents, sizes=sizes)


def _misfit(test: ChiSquare) -> Iterator[Finding]:
    """The test also rejects a fit for small errors among the many small accidents, which hardly move F(N)."""
    if test.p is None or test.p >= LEVEL:
        return
    expected, observed = tail_sums(test.expected)[1:], tail_sums(test.observed)[1:]
    factors = np.maximum(expected / np.maximum(observed, 1), observed / expected)
    worst = int(factors.argmax())
    finding = findings.MISFIT(expected=round(expected[worst]), observed=observed[worst], n=int(test.ends[worst]) + 1)
    yield finding if factors[worst] > _LARGE and test.p < _CLEARLY_REJECTED else finding.as_note()
