"""The cost of spills: one of V tonnes costs A V^B."""

from __future__ import annotations

from dataclasses import replace

from app.risk.curve import Curve
from app.risk.total import Sum
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Node, with_consequences
from app.risk.uncertain.arithmetic import applied
from app.risk.uncertain.counts import CountedModel
from app.risk.uncertain.formulas import Formula, Quantity, as_term
from app.risk.uncertain.model import Certain, Model
from app.risk.uncertain.values import Exact


def _priced_curve(spills: Curve, a: float, b: float) -> Curve:
    return replace(spills, n=a * spills.n**b)


def expected_cost(spills: Curve, a: float, b: float) -> float:
    """Each spill is priced first. The price of the mean spill would be too high, since B is below 1."""
    return _priced_curve(spills, a, b).pll


def priced(spills: Model, a: float, b: float) -> Model:
    """The same accidents and the same draws, with each spill's cost in place of its size."""

    def cost(leaf: Node) -> tuple[str, Quantity]:
        term = applied("*", a, applied("^", as_term(leaf.consequence_key, leaf.consequence), b))
        return leaf.consequence_key, Exact(term) if isinstance(term, float) else Formula(term)

    if isinstance(spills, Sum):
        return Sum([priced(part, a, b) for part in spills.parts])
    if isinstance(spills, TreeModel):
        return TreeModel(with_consequences(spills.root, cost))
    if isinstance(spills, CountedModel):
        return replace(spills, counts=_priced_curve(spills.counts, a, b), reach=a * spills.reach**b)
    if isinstance(spills, Certain):
        return Certain(_priced_curve(spills.curve, a, b))
    raise NotImplementedError(f"The spills of a {type(spills).__name__} cannot be priced")
