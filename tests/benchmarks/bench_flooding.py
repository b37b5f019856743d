import numpy as np

from app.risk import flooding
from tests.benchmarks.measure import Figure, keelrisk, seconds

CASES, PERSONS, SLICE = 10_000, 8000, 20


def plain(p, s, times):
    heights, weights = flooding.collision_seas()
    total = np.zeros(len(times))
    for share, critical in zip(p, flooding.critical_sea(s), strict=True):
        total -= share * weights @ np.expm1(np.outer(flooding.log_survival(heights, critical), times / 30))
    return total


def write_cases(path):
    rng = np.random.default_rng(1)
    p, s = rng.dirichlet(np.ones(CASES)), rng.uniform(0.01, 0.9999, CASES)
    np.savetxt(path, np.c_[p, s], delimiter=",", header="p,s", comments="")
    return p, s


def run(folder):
    p, s = write_cases(folder / "cases.csv")
    times = np.arange(1, PERSONS + 1) * 60 / PERSONS
    ours = seconds(lambda: flooding.Capsize(p, s, flooding.collision_seas()).curve(1, times), 3)
    peer = seconds(lambda: plain(p[:SLICE], s[:SLICE], times)) * CASES / SLICE
    yield Figure(
        "10,000 damage cases, 8,000 persons: times as fast as the plain sum",
        peer / ours,
        at_least=50,
        detail=f"{ours:.2f} s against {peer:.0f} s",
    )
    some = times[[0, 9, 99, 999, 7999]]
    error = np.abs(flooding.Capsize(p, s, flooding.collision_seas()).by(some) / plain(p, s, some) - 1).max()
    yield Figure("Its largest error at five N, in percent", 100 * error, at_most=0.1)

    yield Figure(
        "Its whole process: megabytes", keelrisk("flooding", folder / "cases.csv", "--persons", PERSONS)[1], at_most=500
    )
