"""The names of uncertain quantities."""

from __future__ import annotations

from app.risk.curve import Floats
from app.risk.uncertain.arithmetic import Term
from app.risk.uncertain.formulas import Formula
from app.risk.uncertain.scenario import AtPoints


class Label(str):
    """The name of the parameter or the cell in which an uncertain quantity is typed, with the value of that place.

    A model may hold the quantity multiplied by something else, or as one term of that value. Only the value of the
    place itself may be shown beside its name.
    """

    term: Term

    @classmethod
    def of(cls, text: str, term: Term) -> Label:
        label = cls(text)
        label.term = term
        return label

    def values(self, key: str, given: Floats) -> Floats:
        """Its value when the quantity is `given` as for `AtPoints`, and any others are at their point values."""
        state = AtPoints({key: given})
        return Formula(self.term).unbounded(lambda leaf: state.interval(leaf.key, leaf.value)[0]) + 0 * given
