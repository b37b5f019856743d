"""How often a 90% band holds the truth, over simulated studies with default settings, and how wide it is.

The target is 85%, for the PLL and for F at every N. The 5 points below 90% leave room for the sampling error.
"""

import numpy as np
from scipy import stats

from app.models.fits.item import FitItem
from app.models.fits.mixtures import FEWEST_ACCIDENTS
from app.models.fits.profile_analysis import profile_result
from app.models.fits.profiles import ship_types
from app.models.records.item import RecordsItem
from app.risk.fitting.mixture import Group, Mixture
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.benchmarks.measure import Figure
from tests.support.studies import table

EVERY_N = np.arange(1, 10_001)
FIRST_SEED, TARGET = 5000, 85


def mixed(*parts):
    """P(n) for every N, from pairs of a share and weights that need not add up to 1."""
    return sum(share * weights / weights.sum() for share, weights in parts)


def evenly(least, most):
    return 1.0 * ((least <= EVERY_N) & (most >= EVERY_N))


def lognormal(median, sigma):
    """Rounded to whole deaths."""
    return np.diff(stats.lognorm.cdf(np.append(0, EVERY_N + 0.5), sigma, scale=median))


# These four are no mixtures of power laws. They were chosen before the band's method. Never change them to suit it.
FERRY = mixed((0.85, 0.5**EVERY_N), (0.12, lognormal(15, 1)), (0.03, evenly(300, 600)))
CARGO_SHIP = mixed((0.8, 0.35**EVERY_N), (0.2, evenly(18, 25)))
# One person goes overboard, or a boat, a trawler or a factory ship is lost with its crew. Many records show such steps.
FISHING_FLEET = mixed((0.7, evenly(1, 1)), (0.22, evenly(3, 6)), (0.075, evenly(11, 16)), (0.005, evenly(50, 70)))
# Small accidents go unreported, so that P(n) rises at first. Now and then an overloaded boat capsizes.
RIVER_BOATS = mixed((0.9, lognormal(25, 0.7)), (0.1, evenly(150, 400)))


class Truth:
    def __init__(self, probabilities):
        self.probabilities, self.mean = probabilities, EVERY_N @ probabilities

    draw = Mixture.draw

    def tail(self, n):
        return np.cumsum(self.probabilities[::-1])[::-1][n - 1]


def one_study(truth, accidents, seed, fitted, largest):
    """The exposure is 1."""
    rng = np.random.default_rng(seed)
    sample = truth.draw(rng.poisson(accidents), rng)
    deaths = [0, *np.repeat(sample.n, sample.counts.astype(int)).tolist()]
    records = RecordsItem(casualties=table(consequence=deaths), exposure=1, largest=largest)
    study = Study().adding(records, *([FitItem(name="Fit", records=records.id)] if fitted else []))
    results = evaluate(study).results
    # Fewer than five accidents cannot be fitted, so the user is left with the records.
    return results[study.items[-1].id if sample.size >= FEWEST_ACCIDENTS else records.id].main


def figure(what, held, where, ends):
    error = 100 * np.sqrt(held.mean() * (1 - held.mean()) / len(held))
    low, high = np.median(ends, axis=1)
    detail = f"± {error:.1f} in {len(held)} studies; {where}from {low:.2f} to {high:.1f} times the truth"
    return Figure(f"{what} held, %", 100 * held.mean(), TARGET, detail=detail)


def figures(name, truth, accidents, largest=None, fitted=True):
    n, name = EVERY_N[:largest], f"{name}, {accidents} accidents" + (f", at most {largest} on board" if largest else "")
    true, pll = accidents * truth.tail(n), accidents * truth.mean
    seeds = range(FIRST_SEED, FIRST_SEED + (200 if fitted else 1000))
    runs = [one_study(truth, accidents, seed, fitted, largest) for seed in seeds]
    ends = np.array([run.interval for run in runs]).T / pll
    yield figure(f"{name}: PLL", (ends[0] <= 1) & (ends[1] >= 1), "", ends)
    edges = np.array([[run.band.lower.at(n), run.band.upper.at(n)] for run in runs]).transpose(1, 0, 2)
    held = (edges[0] <= true) & (true <= edges[1])
    worst, tail = held.mean(axis=0).argmin(), np.argmax(true < true[0] / 20)
    where = f"worst at N = {n[worst]}; at N = {n[tail]}, "
    yield figure(f"{name}: F(N)", held[:, worst], where, edges[:, :, tail] / true[tail])


def run(folder):
    ropax = Mixture((Group(1.2379, 4159, 1),))
    yield from figures("Records, RoPax", ropax, 14, fitted=False)
    yield from figures("Records, RoPax", ropax, 5, fitted=False)
    yield from figures("Fit, cruise ships", profile_result(ship_types()[-1].profile).detail.mixture, 36)
    yield from figures("Fit, two sub-groups", Mixture((Group(2, 30, 0.9), Group(1, 1000, 0.1))), 69)
    for name, probabilities, accidents, largest in (
        ("ferry", FERRY, 30, 600),
        ("cargo ship", CARGO_SHIP, 40, 25),
        ("fishing fleet", FISHING_FLEET, 250, 70),
        ("river boats", RIVER_BOATS, 15, 400),
    ):
        yield from figures(f"Fit, {name}", Truth(probabilities), accidents)
        # The harder test, since the band then allows for no accident of 10,000 deaths.
        yield from figures(f"Fit, {name}", Truth(probabilities), accidents, largest)
