"""The cells of the live calculation: its inputs, and a line for each quantity that follows from them."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from app.models.options.ratio_names import NO_RATIO
from app.reporting.excel.formulas import SHARED
from app.reporting.excel.live.terms import NotLiveError, Term, added, call, choice

PARAMETERS, INPUTS, LINES = (f"{SHARED}{name}" for name in ("parameters", "inputs", "lines"))
MOST_LINES = 6000  # Beyond these, models enter as fixed numbers, so that a large study is still written quickly.
TERMS_IN_A_LINE = 40
_LONGEST_FORMULA = 8000  # Excel takes 8192 characters, and an address is shorter than the braces that stand for it.
_CELL = re.compile(r"\{[^{}]*\}")


class CellName(NamedTuple):
    """What a cell is, in the user's words."""

    owner: str
    label: str
    unit: str = ""

    def then(self, words: str) -> CellName:
        return self._replace(label=f"{self.label}: {words}")


class InputCell(NamedTuple):
    name: CellName
    given: str
    value: float
    source: str


class Dependencies(NamedTuple):
    """What a fixed number rests on: some cells, and whatever inputs the workbook has at some places of the study."""

    cells: frozenset[str] = frozenset()
    places: frozenset[Hashable] = frozenset()
    everything: bool = False


@dataclass(frozen=True)
class LedgerLine:
    case: str
    name: CellName
    term: Term
    fault: str = ""  # What is wrong, if its own condition fails.
    dependencies: Dependencies | None = None  # Of a fixed number.
    reason: str = ""  # Why it is fixed.
    is_blank: bool = False  # It is a ratio that has no value as exported.


class Ledger:
    """Collects the inputs and the lines of all cases. A line that an option leaves as it is stands only once."""

    def __init__(self) -> None:
        self.inputs: list[InputCell] = []
        self.lines: list[LedgerLine] = []
        self.parameters: dict[str, Term | None] = {}  # By their cells: the formula, or None for an input.
        self._typed: dict[Hashable, Term] = {}
        self._at_place: dict[Hashable, list[str]] = {}
        self._cells: dict[Hashable, Term] = {}
        self._line_of: dict[str, LedgerLine] = {}

    def input(self, place: Hashable, part: int, typed: InputCell) -> Term:
        """The cell of a typed number, which is made at its first use. `part` counts the numbers within one formula."""
        if (key := (place, part, typed.value)) not in self._typed:
            cell = self._typed[key] = Term(f"{{{INPUTS}.value.{len(self.inputs)}}}", typed.value)
            self._at_place.setdefault(place, []).append(cell.text)
            self.inputs.append(typed)
        return self._typed[key]

    def add(self, line: LedgerLine) -> Term:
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
        """A block whose lines are taken out again if it raises NotLiveError."""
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
        inputs, seen = list[str](), set[str]()
        unvisited, waiting = [dependencies], list[str]()
        while unvisited or waiting:
            if unvisited:
                visited = unvisited.pop()
                if visited.everything:
                    return None
                waiting += visited.cells
                waiting += [cell for place in self._at_place.keys() & visited.places for cell in self._at_place[place]]
            elif (cell := waiting.pop()) not in seen:
                seen.add(cell)
                line = self._line_of.get(cell)
                if line and line.dependencies:
                    unvisited.append(line.dependencies)
                elif line:
                    waiting += cells_in([line.term])
                else:
                    inputs.append(cell)
                    waiting += cells_in([formula]) if (formula := self.parameters.get(cell)) else ()
        return sorted(inputs)


def cells_in(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset(cell for formula in terms for cell in _CELL.findall(formula.text))


def is_cell(formula: Term) -> bool:
    return bool(_CELL.fullmatch(formula.text))


class Lines:
    """Writes the lines of one case."""

    def __init__(self, ledger: Ledger, case: str) -> None:
        self.ledger, self.case = ledger, case

    def line(self, name: CellName, formula: Term, fault: str = "") -> Term:
        return self.ledger.add(LedgerLine(self.case, name, formula, fault))

    def cell(self, name: CellName, formula: Term) -> Term:
        """A cell for the formula. A new line is written only if the formula is not one cell already."""
        return formula if is_cell(formula) else self.line(name, formula)

    def fixed(self, name: CellName, value: float, dependencies: Dependencies, reason: str) -> Term:
        return self.ledger.add(LedgerLine(self.case, name, Term(repr(value), float(value)), "", dependencies, reason))

    def ratio(self, name: CellName, paid: Term, averted: Term) -> Term:
        """A line for a cost of averting. Where nothing is averted it has words, as a number would mislead."""
        is_averted = averted.above(0)
        formula = choice(is_averted, paid / averted, Term(f'"{NO_RATIO}"', 0.0))
        return self.ledger.add(LedgerLine(self.case, name, formula, is_blank=not is_averted.value))

    def amount(self, name: CellName, value: Term) -> Term:
        return self.line(name, choice(value.at_least(0), value), "it is negative")

    def probability(self, name: CellName, value: Term) -> Term:
        within = call("AND", value.at_least(-1e-12), value.at_most(1 + 1e-12))
        return self.line(name, choice(within, value), "a probability lies outside 0 to 1")

    def sum(self, name: CellName, terms: Sequence[Term]) -> Term:
        """The formula of a sum. A long one is made of lines for its parts."""
        if len(terms) <= TERMS_IN_A_LINE:
            return added(terms)
        parts = [
            self.line(name.then(f"subtotal from term {at + 1}"), added(terms[at : at + TERMS_IN_A_LINE]))
            for at in range(0, len(terms), TERMS_IN_A_LINE)
        ]
        return self.sum(name.then("subtotals"), parts)
