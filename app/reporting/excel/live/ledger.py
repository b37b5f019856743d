"""The cells of the live calculation: its inputs, and a line for each quantity that follows from them."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from app.models.options.page import NO_RATIO
from app.reporting.excel.formulas import SHARED
from app.reporting.excel.live.terms import NotLiveError, Term, added, call, choice

PARAMETERS, INPUTS, LINES = (f"{SHARED}{name}" for name in ("parameters", "inputs", "lines"))
MOST_LINES = 6000  # Beyond these, models enter as fixed numbers, so that a large study is still written quickly.
TERMS_IN_A_LINE = 40
_LONGEST_FORMULA = 8000  # Excel takes 8192 characters, and an address is shorter than the braces that stand for it.
_CELL = re.compile(r"\{[^{}]*\}")


class Name(NamedTuple):
    """What a cell is, in the user's words."""

    owner: str
    label: str
    unit: str = ""

    def then(self, words: str) -> Name:
        return self._replace(label=f"{self.label}: {words}")


class Typed(NamedTuple):
    name: Name
    given: str
    value: float
    source: str


class Dependencies(NamedTuple):
    """What a fixed number rests on: some cells, and whatever inputs the workbook has at some places of the study."""

    cells: frozenset[str] = frozenset()
    places: frozenset[Hashable] = frozenset()
    everything: bool = False


@dataclass(frozen=True)
class Line:
    case: str
    name: Name
    term: Term
    fault: str = ""  # What is wrong, if its own condition fails.
    dependencies: Dependencies | None = None  # Of a fixed number.
    reason: str = ""  # Why it is fixed.
    is_blank: bool = False  # It is a ratio that has no value as exported.


class Ledger:
    """A line that an option leaves as it is stands only once."""

    def __init__(self) -> None:
        self.inputs: list[Typed] = []
        self.lines: list[Line] = []
        self.parameters: dict[str, Term | None] = {}  # By their cells: the formula, or None for an input.
        self._typed: dict[Hashable, Term] = {}
        self._at_place: dict[Hashable, list[str]] = {}
        self._cells: dict[Hashable, Term] = {}
        self._line_of: dict[str, Line] = {}

    def input(self, place: Hashable, part: int, typed: Typed) -> Term:
        """`part` counts the numbers within one formula."""
        if (key := (place, part, typed.value)) not in self._typed:
            cell = self._typed[key] = Term(f"{{{INPUTS}.value.{len(self.inputs)}}}", typed.value)
            self._at_place.setdefault(place, []).append(cell.text)
            self.inputs.append(typed)
        return self._typed[key]

    def add(self, line: Line) -> Term:
        if len(line.term.text) > _LONGEST_FORMULA:
            raise NotLiveError("a formula would be too long for Excel")
        if not math.isfinite(line.term.value):
            raise NotLiveError("its formulas did not give KeelRisk's own result")
        # A number that may rest on anything is not known to be the same in two cases, even if it is so now.
        case = line.case if line.dependencies and line.dependencies.everything else ""
        if (key := (case, line.name, line.term.text, line.dependencies)) not in self._cells:
            cell = self._cells[key] = Term(f"{{{LINES}.value.{len(self.lines)}}}", line.term.value)
            self._line_of[cell.text] = line
            self.lines.append(line)
        return self._cells[key]

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """The lines of a calculation that is given up are taken out again."""
        length = len(self.lines)
        try:
            yield
        except NotLiveError:
            while len(self.lines) > length:
                self.lines.pop()
                del self._line_of[self._cells.popitem()[1].text]
            raise

    def inputs_under(self, dependencies: Dependencies) -> list[str] | None:
        """The input cells that a fixed number rests on, or None for all of them."""
        found, seen = list[str](), set[str]()
        unvisited, waiting = [dependencies], list[str]()
        while unvisited or waiting:
            if unvisited:
                own = unvisited.pop()
                if own.everything:
                    return None
                waiting += own.cells
                waiting += [cell for place in self._at_place.keys() & own.places for cell in self._at_place[place]]
            elif (cell := waiting.pop()) not in seen:
                seen.add(cell)
                line = self._line_of.get(cell)
                if line and line.dependencies:
                    unvisited.append(line.dependencies)
                elif line:
                    waiting += cells_in([line.term])
                else:
                    found.append(cell)
                    waiting += cells_in([formula]) if (formula := self.parameters.get(cell)) else ()
        return sorted(found)


def cells_in(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset(cell for one in terms for cell in _CELL.findall(one.text))


def is_cell(one: Term) -> bool:
    return bool(_CELL.fullmatch(one.text))


class Lines:
    """Writes the lines of one case."""

    def __init__(self, ledger: Ledger, case: str) -> None:
        self.ledger, self.case = ledger, case

    def line(self, name: Name, formula: Term, fault: str = "") -> Term:
        return self.ledger.add(Line(self.case, name, formula, fault))

    def cell(self, name: Name, formula: Term) -> Term:
        """A line only where it is not one cell already."""
        return formula if is_cell(formula) else self.line(name, formula)

    def fixed(self, name: Name, value: float, dependencies: Dependencies, reason: str) -> Term:
        return self.ledger.add(Line(self.case, name, Term(repr(value), float(value)), "", dependencies, reason))

    def ratio(self, name: Name, paid: Term, averted: Term) -> Term:
        """A negative or endless cost of averting would pass for a figure, so words stand in its place."""
        is_averted = averted.above(0)
        formula = choice(is_averted, paid / averted, Term(f'"{NO_RATIO}"', 0.0))
        return self.ledger.add(Line(self.case, name, formula, is_blank=not is_averted.value))

    def amount(self, name: Name, value: Term) -> Term:
        return self.line(name, choice(value.at_least(0), value), "it is negative")

    def probability(self, name: Name, value: Term) -> Term:
        within = call("AND", value.at_least(-1e-12), value.at_most(1 + 1e-12))
        return self.line(name, choice(within, value), "a probability lies outside 0 to 1")

    def sum(self, name: Name, terms: Sequence[Term]) -> Term:
        """The formula of a sum. A long one is made of lines for its parts."""
        if len(terms) <= TERMS_IN_A_LINE:
            return added(terms)
        parts = [
            self.line(name.then(f"subtotal from term {at + 1}"), added(terms[at : at + TERMS_IN_A_LINE]))
            for at in range(0, len(terms), TERMS_IN_A_LINE)
        ]
        return self.sum(name.then("subtotals"), parts)
