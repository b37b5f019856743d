import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution

from app.risk.fitting.mixture import Group, Mixture, Sample, squared_error
from app.risk.fitting.search import fit_each
from tests.benchmarks.measure import Figure, seconds
from tests.support.paths import ROPAX


def evolve(sample, count):
    def loss(x):
        mixture = Mixture(tuple(Group(b, round(limit), share) for b, limit, share in x.reshape(-1, 3)))
        return min(squared_error(mixture.with_shares_rescaled(), sample), 1e6)

    bounds = [(-5, 10), (1, 6000), (1e-6, 1)] * (count - 1) + [(-5, 10), (sample.worst, 6000), (1e-6, 1)]
    return differential_evolution(loss, bounds, seed=1).fun


def run(folder):
    sample = Sample.of(pd.read_csv(ROPAX[0])["Killed"])
    ours = seconds(lambda: fit_each(sample, 4, 6000, "least-squares", 1), 3)
    peer = seconds(lambda: [evolve(sample, count) for count in range(1, 5)])
    yield Figure(
        "1 to 4 sub-groups on RoPax: times as fast as `differential_evolution`",
        peer / ours,
        at_least=30,
        detail=f"{ours:.2f} s against {peer:.0f} s",
    )
    yield Figure(
        "The same with a cap of 100,000: seconds", seconds(lambda: fit_each(sample, 4, 100_000, "least-squares", 1))
    )
    large = fit_each(sample, 2, 6000, "least-squares", 1)[-1].draw(1_000_000, np.random.default_rng(1))
    yield Figure(
        "The same with a million accidents: seconds", seconds(lambda: fit_each(large, 4, 6000, "least-squares", 1))
    )
