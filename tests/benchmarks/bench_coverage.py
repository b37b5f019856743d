"""How often a 90% band holds the truth, over simulated studies with default settings, and how wide it is."""

import numpy as np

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
