"""How random inputs are drawn: plainly or by Latin hypercube, and some with a rank correlation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from app.risk.curve import Floats
from app.risk.uncertain.values import stream

Pair = tuple[str, str, float]  # The keys of two inputs, and Spearman's correlation between them.


def mixing(pairs: tuple[Pair, ...]) -> tuple[list[str], Floats]:
    """The keys, and the matrix that gives independent normal numbers these correlations.

    Raises ValueError if they contradict each other. The symmetric root is taken, so that no order matters.
    """
    keys = sorted({key for pair in pairs for key in pair[:2]})
    matrix = np.eye(len(keys))
    for first_key, other, rank in pairs:
        places = keys.index(first_key), keys.index(other)
        matrix[places] = matrix[places[::-1]] = 2 * np.sin(np.pi * rank / 6)
    sizes, axes = np.linalg.eigh(matrix)
    if sizes.min(initial=0) < -1e-9:
        raise ValueError(
            "These correlations contradict each other. Two parameters that both follow a third closely must be "
            "correlated too: give that pair first, or lower the others"
        )
    return keys, axes * np.sqrt(sizes.clip(0)) @ axes.T


class Sampler(NamedTuple):
    seed: int
    latin: bool = False
    pairs: tuple[Pair, ...] = ()
    apart: frozenset[str] = frozenset()  # The keys of new evidence, which gets other draws than what it replaces.

    def is_plain(self, key: str) -> bool:
        return not self.latin and not any(key in pair[:2] for pair in self.pairs)

    def stream(self, chunk: int, key: str) -> np.random.Generator:
        return stream(f"{self.seed}/{chunk}/{key}" + "/anew" * (key in self.apart))

    def _independent(self, chunk: int, key: str, count: int) -> Floats:
        if not self.latin:
            return self.stream(chunk, key).random(count)
        from scipy.stats import qmc  # It is slow to load.

        return np.asarray(qmc.LatinHypercube(1, seed=self.stream(chunk, key)).random(count)[:, 0])

    def shares(self, chunk: int, key: str, count: int) -> Floats:
        """The quantiles at which an input is drawn.

        Correlated ones follow a normal copula. A hypercube is put in that order, by the Iman-Conover method.
        """
        from scipy.special import ndtr

        if not any(key in pair[:2] for pair in self.pairs):
            return self._independent(chunk, key, count)
        keys, matrix = mixing(self.pairs)

        def normals(name: str) -> Floats:
            return np.array([self.stream(chunk, f"{key}/{name}").standard_normal(count) for key in keys])

        independent = normals("rank")
        if key in self.apart:
            # Draw again all that the other inputs leave open, so that it keeps its correlations with them.
            kept = matrix[[other not in self.apart for other in keys]]
            again = normals("rank anew")
            independent = again + np.linalg.pinv(kept, 1e-6) @ kept @ (independent - again)
        scores = matrix[keys.index(key)] @ independent
        if not self.latin:
            return np.asarray(ndtr(scores))
        return np.sort(self._independent(chunk, key, count))[np.argsort(np.argsort(scores))]


Seed = int | Sampler
