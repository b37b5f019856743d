"""How often a 90% band holds the truth, over simulated studies with default settings, and how wide it is."""

import numpy as np
from scipy import stats

from app.models.fits.item import FitItem
from app.models.fits.profile_analysis import profile_result
from app.models.fits.profiles import ship_types
from app.models.records.item import RecordsItem
from app.risk.fitting.mixture import Group, Mixture
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.benchmarks.measure import Figure
from tests.support.studies import table

EVERY_N = np.arange(1, 10_001)
FIRST_SEED = 5000  # The stretch of a fit's band was chosen on lower ones.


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


def one_study(truth, accidents, seed, fitted):
    """The exposure is 1. A fit's band does not depend on the number of resamples, so one will do to start it."""
    rng = np.random.default_rng(seed)
    sample = truth.draw(rng.poisson(accidents), rng)
    records = RecordsItem(
        casualties=table(consequence=[0, *np.repeat(sample.n, sample.counts.astype(int)).tolist()]), exposure=1
    )
    study = Study().adding(records, *([FitItem(name="Fit", records=records.id, resamples=1)] if fitted else []))
    return evaluate(study).results[study.items[-1].id].main


def figures(name, truth, accidents, fitted, studies):
    true, pll = accidents * truth.tail(EVERY_N), accidents * truth.mean
    runs = [one_study(truth, accidents, seed, fitted) for seed in range(FIRST_SEED, FIRST_SEED + studies)]
    low, high = np.array([run.interval for run in runs]).T
    lower, upper = (np.array([getattr(run.band, edge).at(EVERY_N) for run in runs]) for edge in ("lower", "upper"))
    held = ((lower <= true) & (true <= upper)).mean(axis=0)
    tail = int(np.argmax(true < true[0] / 20))
    widths = f"median ends {np.median(low) / pll:.2f} and {np.median(high) / pll:.1f} times the truth"
    yield Figure(
        f"{name}: PLL held, %", 100 * np.mean((low <= pll) & (pll <= high)), 85, detail=f"{studies} studies; {widths}"
    )
    ends = np.median(lower[:, tail]) / true[tail], np.median(upper[:, tail]) / true[tail]
    widths = f"at N = {tail + 1}, median ends {ends[0]:.2f} and {ends[1]:.1f} times the truth"
    yield Figure(
        f"{name}: F(N) held at the worst N, %", 100 * held.min(), 85, detail=f"N = {held.argmin() + 1}; {widths}"
    )


def run(folder):
    cruise = profile_result(ship_types()[-1].profile).detail.mixture
    ropax = Mixture((Group(1.2379, 4159, 1),))
    yield from figures("Records, RoPax, 14 accidents", ropax, 14, False, 1000)
    yield from figures("Records, RoPax, 5 accidents", ropax, 5, False, 1000)
    yield from figures("Fit, cruise ships, 36 accidents", cruise, 36, True, 150)
    yield from figures(
        "Fit, two sub-groups, 69 accidents", Mixture((Group(2, 30, 0.9), Group(1, 1000, 0.1))), 69, True, 150
    )
    yield from figures("Fit, ferry, 30 accidents", Truth(FERRY), 30, True, 150)
    yield from figures("Fit, cargo ship, 40 accidents", Truth(CARGO_SHIP), 40, True, 150)
    yield from figures("Fit, fishing fleet, 250 accidents", Truth(FISHING_FLEET), 250, True, 150)
    yield from figures("Fit, river boats, 15 accidents", Truth(RIVER_BOATS), 15, True, 150)
