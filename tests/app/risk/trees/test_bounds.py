"""The band of an event tree, against a brute force that shares no code with it."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from app import parallel
from app.models.trees.item import Branch, TreeItem
from app.risk.trees.forks import branch_intervals
from app.risk.uncertain.propagation import CHUNK
from app.risk.uncertain.scenario import Scenario
from tests.support.cli import at
from tests.support.paths import PUBLISHED
from tests.support.studies import evaluated

SIZES = np.array([1, 5, 20, 100])
MODES = {"a": 0.5, "b": 0.3, "c": 0.2, "d": 0.2, "e": 0.1}
WHOLE_FORKS = ("abc", "abd", "acde", "aa")  # These add up to 1 with no rest.


class RandomTree:
    """A branch is (value, below): a name, a number or "rest"; and its own branches, or its fatalities."""

    def __init__(self, seed):
        rng = self.rng = np.random.default_rng(seed)
        self.triangles = {
            name: (round(mode * rng.random(), 2), mode, round(mode + 0.01 + 0.45 * rng.random(), 2))
            for name, mode in MODES.items()
        }
        self.forks = []
        self.events = [(rng.choice([0.01, 0.3, 2.0]), self._fork(1)) for _ in range(rng.integers(1, 4))]
        if rng.random() < 0.3:
            self.events[0] = ("e", self.events[0][1])

    def _fork(self, depth):
        rng = self.rng
        if rng.random() < 0.2:
            values = list(rng.choice(WHOLE_FORKS))
        else:
            names = rng.choice(list(MODES), rng.integers(1, 4), replace=False)
            values = [*map(str, names), *([0.1] if len(names) < 3 and rng.random() < 0.3 else []), "rest"]
        self.forks.append(values)
        return [
            (value, self._fork(depth + 1) if rng.random() < 0.15 / depth else int(rng.choice([0, *SIZES])))
            for value in values
        ]

    def rows(self, branches=None, depth=0):
        for index, (value, below) in enumerate(branches or self.events):
            name, is_leaf = value if value in MODES else "", isinstance(below, int)
            text = f"tri{self.triangles[name]}" if name else str(value)
            yield Branch(depth=depth, label=f"B{index}", value=text, name=name, fatalities=str(below) * is_leaf)
            if not is_leaf:
                yield from self.rows(below, depth + 1)

    def allowed(self, alpha):
        """Every corner of the region that the cuts and the forks' sums allow, and some points between them."""
        sides, limits = [], []
        for axis, (least, mode, most) in zip(np.eye(len(MODES)), self.triangles.values(), strict=True):
            sides += [axis, -axis]
            limits += [most - alpha * (most - mode), -least - alpha * (mode - least)]
        for values in self.forks:
            side, limit = np.array([values.count(name) for name in MODES]), 1 - 0.1 * values.count(0.1)
            for sign in (1,) if "rest" in values else (1, -1):
                sides.append(sign * side)
                limits.append(sign * limit)
        planes = np.unique(np.column_stack([sides, limits]), axis=0)
        meeting = planes[np.array(list(combinations(range(len(planes)), len(MODES))))]
        meeting = meeting[abs(np.linalg.det(meeting[..., :-1])) > 0.5]
        corners = np.linalg.solve(meeting[..., :-1], meeting[..., -1:])[..., 0]
        corners = corners[(corners @ planes[:, :-1].T <= planes[:, -1] + 1e-12).all(axis=1)]
        return np.vstack([corners, self.rng.dirichlet(np.full(len(corners), 2 / len(corners)), 300) @ corners])

    def outputs(self, named, branches):
        """PLL and F at each size (rows), for each point (columns)."""
        if isinstance(branches, int):
            return np.append(branches, branches >= SIZES)[:, None]
        rest = 1 - sum(named.get(value, value) for value, _ in branches if value != "rest")
        shares = named | {"rest": rest}
        return sum(shares.get(value, value) * self.outputs(named, below) for value, below in branches)

    def extremes(self, alpha):
        values = self.outputs(dict(zip(MODES, self.allowed(alpha).T, strict=True)), self.events)
        return values.min(axis=1), values.max(axis=1)


def result_of(rows, **settings):
    item = TreeItem(name="Tree", rows=tuple(rows), **settings)
    return evaluated(item)


def ends(band):
    return [
        np.array([pll, *(at(band[side], n) for n in SIZES)])
        for pll, side in zip(band["pll"], ("lower", "upper"), strict=True)
    ]


def test_bounds_equal_a_brute_force_or_say_that_they_are_outer_ones():
    exact = []
    for seed in range(120):
        tree, alpha = RandomTree(seed), (0, 0.1, 0.6)[seed % 3]
        band = result_of(tree.rows(), alpha=alpha, samples=0)["band"]
        (low, high), (least, most) = ends(band), tree.extremes(alpha)
        assert (low <= least + 1e-9).all() and (high >= most - 1e-9).all(), seed
        if band["exact"]:
            assert [*low, *high] == approx([*least, *most], abs=1e-9), seed
        exact.append(band["exact"])
    assert 25 < sum(exact) < 110


@pytest.mark.parametrize("seed", range(8))
def test_cuts_nest(seed):
    rows = list(RandomTree(seed).rows())
    results = [result_of(rows, alpha=alpha, samples=0) for alpha in (0, 0.3, 0.7, 1)]
    low, high = np.array([ends(result["band"]) for result in results]).transpose(1, 0, 2)
    assert (np.diff(low, axis=0) >= -1e-12).all() and (np.diff(high, axis=0) <= 1e-12).all()
    assert (low[-1, 0], high[-1, 0]) == approx((results[0].curve.pll,) * 2)


def fork(*values):
    leaves = [Branch(depth=1, label=f"B{i}", value=value, fatalities=str(10**i)) for i, value in enumerate(values)]
    return [Branch(label="Fire", value="0.01"), *leaves]


def test_with_nothing_uncertain_the_band_is_the_curve():
    result = result_of(fork("0.2", "30%", "rest"))
    assert result["band"]["pll"] == approx([0.532, 0.532])
    for side in ("lower", "upper"):
        assert [at(result["band"][side], n) for n in (1, 10, 100, 101)] == approx([0.01, 0.008, 0.005, 0])


@pytest.mark.parametrize("samples", [0, 500])
@pytest.mark.parametrize("size", ["0", "7", "tri(2, 5, 30)", "lognormal(20, 4)"])
def test_a_harmless_judged_event_leaves_a_random_band_as_it_is(samples, size):
    rows = [*fork("beta(2, 9)", "rest"), Branch(depth=1, label="Sinks", value="beta(1, 30)", fatalities=size)]
    harmless = Branch(label="Contact", value="tri(0, 1, 2)", fatalities="0")
    plain, judged = (result_of(variant, samples=samples)["band"] for variant in (rows, [*rows, harmless]))
    assert np.array(ends(plain)) == approx(np.array(ends(judged)), rel=1e-9)


def test_the_number_of_cores_changes_nothing(cli, monkeypatch):
    bands = []
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "cores", lambda cores=cores: cores)
        output = cli.json("tree", PUBLISHED / "cruise_tree.csv", "--persons", 6730, "--samples", 3 * CHUNK + 5)
        bands.append(output["band"])
    assert bands[0] == bands[1]


def drawn(*values):
    event = result_of(fork(*values))._result.model.root.children[0]
    intervals = branch_intervals(event, Scenario(1, 50_000, 0.0))
    return np.array([np.broadcast_to(low, 50_000) for low, _ in intervals])


@pytest.mark.parametrize("last", ["rest", "2 of 20"])
def test_counted_siblings_are_a_dirichlet(last):
    shares, means = drawn("12 of 20", "6 of 20", last)[:2], np.array([0.6, 0.3])
    assert shares.mean(axis=1) == approx(means, rel=0.01)
    assert np.cov(shares) == approx((np.diag(means) - np.outer(means, means)) / 21, rel=0.04)


@pytest.mark.parametrize(
    "values",
    [
        ("12 of 20", "8 of 20"),
        ("0 of 3", "2 of 3"),
        ("beta(1, 1)", "beta(1, 1.5)"),
        ("beta(1, 1)", "0.4"),
        ("lognormal(0.3, 5)",),
        ("4 of 10", "3 of 10", "tri(0.1, 0.2, 0.5)"),
    ],
)
def test_no_draw_leaves_a_negative_rest(values):
    shares = drawn(*values, "rest")
    assert shares.min() >= 0 and shares.sum(axis=0).max() <= 1 + 1e-12
