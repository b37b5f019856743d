"""The expected losses of each model in one case, as formulas where they can be, and else as fixed numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from app.core.items.consequences import COST, SPILL
from app.core.items.item import CurveItem
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.flooding.item import FloodingItem
from app.models.options.valuation import SPILL_COST
from app.models.records.selection import Selection
from app.models.ship.item import PRICES
from app.models.totals.item import TotalItem
from app.models.totals.parts import LeafCurve, addends
from app.models.trees.item import TreeItem
from app.models.typed.item import TypedCurveItem
from app.reporting.excel.live.case import LiveCase, ValuePlace
from app.reporting.excel.live.event_trees import MOST_BRANCHES, LiveTree
from app.reporting.excel.live.ledger import MOST_LINES, TERMS_IN_A_LINE, CellName, Dependencies, InputCell, cells_in
from app.reporting.excel.live.terms import NotLiveError, Term, added, call, choice, confirm
from app.risk.curve import Curve, total
from app.risk.spill_cost import expected_cost

Expected = dict[str, Term]  # By the key of a consequence, or SPILL_COST.
Outcomes = Mapping[str, Sequence[tuple[Term, Term]]]  # By consequence: each frequency with its size.
_FROM_DATA = "KeelRisk computes it from the model's data"
_LINEAR = ("frequency", "lost_cost", "lost_spill")


def name_of(owner: str, result: Result, key: str) -> CellName:
    if key == SPILL_COST:
        return CellName(owner, "Expected cost of spills", f"money {result.units.frequency}")
    loss = result.losses[key]
    return CellName(owner, "PLL" if key == FATALITIES else f"Expected: {loss.name}", loss.units.loss)


def own_values(result: Result) -> dict[str, float]:
    values = {key: loss.curve.pll for key, loss in result.losses.items()}
    return values if result.spill_cost is None else values | {SPILL_COST: result.spill_cost}


class Losses:
    def __init__(self, case: LiveCase, standing: Losses | None = None) -> None:
        self.case, self._standing = case, standing
        self.trees: dict[str, LiveTree] = {}
        self._expected: dict[str, Expected] = {}
        self._parts: dict[str, dict[str, Expected]] = {}

    def of(self, item_id: str) -> Expected:
        if self._standing and self.case.result(item_id) is self._standing.case.result(item_id):
            return self._standing.of(item_id)
        if item_id not in self._expected:
            item = self.case.sources.items[item_id]
            assert isinstance(item, CurveItem)
            self._expected[item_id] = self._total(item) if isinstance(item, TotalItem) else self._model(item)
        return self._expected[item_id]

    def parts(self, item_id: str) -> dict[str, Expected]:
        """What adds up to an item's losses, each part once."""
        if self._standing and self.case.result(item_id) is self._standing.case.result(item_id):
            return self._standing.parts(item_id)
        whole = self.of(item_id)
        return self._parts.get(item_id) or {item_id: whole}

    def _model(self, item: CurveItem) -> Expected:
        case, result, tree = self.case, self.case.result(item.id), None
        try:
            with case.attempt():
                if isinstance(item, TreeItem):
                    tree = LiveTree(case, item, self._standing.trees.get(item.id) if self._standing else None)
                    outcomes: Outcomes = {
                        key: [(tree.frequencies[row], size) for row, size in sizes.items()]
                        for key, sizes in tree.outcomes.items()
                    }
                elif isinstance(item, TypedCurveItem):
                    outcomes = {result.measure: self._typed(item, result)}
                elif isinstance(item, FloodingItem):
                    outcomes = self._flooding(item, result)
                else:
                    raise NotLiveError(_FROM_DATA)
                expected = self._weighted(item, result, outcomes)
        except NotLiveError as error:
            curves = {key: loss.curve for key, loss in result.losses.items()}
            return self._fixed(item.name, result, curves, case.dependencies([item.id]), str(error))
        if tree:
            self.trees[item.id] = tree
        return expected

    def _weighted(self, item: CurveItem, result: Result, outcomes: Outcomes) -> Expected:
        case, expected = self.case, Expected()
        for key, value in own_values(result).items():
            name, pairs = name_of(item.name, result, key), outcomes.get(SPILL if key == SPILL_COST else key, ())
            price = self._price() if key == SPILL_COST else None
            sums = []
            for at in range(0, len(pairs), TERMS_IN_A_LINE):
                some = pairs[at : at + TERMS_IN_A_LINE]
                products = added(frequency * (size ** price[1] if price else size) for frequency, size in some)
                sound = call("MIN", *(size for _, size in some)).at_least(0)
                sums.append(choice(sound, price[0] * products if price else products))
            if len(sums) > 1:
                sums = [case.line(name.then(f"subtotal {at}"), subtotal) for at, subtotal in enumerate(sums, 1)]
            expected[key] = case.line(name, confirm(added(sums), value), "an outcome is negative")
        return expected

    def _price(self) -> tuple[Term, Term]:
        """The A and B of the price of a spill, A V^B."""
        case, ship = self.case.base, self.case.sources.ship
        assert ship is not None
        if ship.pricing == "own":
            factor, exponent = case.setting(ship, "spill_factor", ship.currency), case.setting(ship, "spill_exponent")
        else:
            source = ship.explain("pricing").choices[ship.pricing]
            factor, exponent = (
                case.ledger.input(
                    (ship.id, letter),
                    0,
                    InputCell(CellName(ship.name, f"Price of spills, {letter}"), "", value, source),
                )
                for letter, value in zip("AB", PRICES[ship.pricing][:2], strict=True)
            )
        factor *= case.setting(ship, "assurance") * case.setting(ship, "uncertainty")
        return case.amount(CellName(ship.name, "Price of a spill of one tonne", ship.currency), factor), exponent

    def _fixed(
        self, owner: str, result: Result, curves: Mapping[str, Curve], dependencies: Dependencies, why: str
    ) -> Expected:
        case = self.case
        expected = {
            key: case.fixed(name_of(owner, result, key), curve.pll, dependencies, why) for key, curve in curves.items()
        }
        if result.spill_cost is not None and SPILL in curves:
            factor, exponent = self._price()
            dependencies = dependencies._replace(cells=dependencies.cells | cells_in([exponent]))
            powers = expected_cost(curves[SPILL], 1.0, exponent.value)
            fixed = case.fixed(CellName(owner, "Sum of frequency × spill^B"), powers, dependencies, why)
            expected[SPILL_COST] = case.line(name_of(owner, result, SPILL_COST), factor * fixed)
        return expected

    def _typed(self, item: TypedCurveItem, result: Result) -> list[tuple[Term, Term]]:
        case, units, pairs = self.case, result.units, []
        if len(item.rows) > MOST_BRANCHES or len(case.ledger.lines) + len(item.rows) > MOST_LINES:
            raise NotLiveError("the curve or the study is too large for formulas")
        for row, (size, frequency) in enumerate(item.rows, 1):
            if (size + frequency).strip():
                n_name = CellName(item.name, f"Row {row}: N", units.consequence)
                f_name = CellName(item.name, f"Row {row}: {item.headings[1]}", units.frequency)
                n = case.cell(n_name, case.read(size, ValuePlace((item.id, row, "n"), n_name)))
                f = case.read(frequency, ValuePlace((item.id, row, "f"), f_name), "frequency")
                pairs.append((case.amount(f_name, case.with_change(("frequencies", item.id), f)), n))
        if item.form == "outcomes":
            return pairs
        pairs.sort(key=lambda pair: pair[1].value)
        for at, ((level, n), (next_level, next_n)) in enumerate(pairwise(list(pairs))):
            falls = call("AND", next_n.above(n), next_level.at_most(level))
            name = CellName(item.name, f"Step {at + 1}: f", units.frequency)
            pairs[at] = case.line(name, choice(falls, level - next_level), "N does not rise, or F rises"), n
        return pairs

    def _flooding(self, item: FloodingItem, result: Result) -> Outcomes:
        """Every loss is in proportion to the frequency, and the rest of the model is fixed."""
        case, dependencies = self.case, self.case.dependencies([item.id], _LINEAR)
        frequency = case.amount(
            CellName(item.name, "Frequency", result.units.frequency), case.setting(item, "frequency")
        )
        why = "KeelRisk computes it from the damage cases and the evacuation"
        name = CellName(item.name, "Mean deaths in a collision with flooding", FATALITIES)
        outcomes = {
            result.measure: [(frequency, case.fixed(name, result.main.curve.pll / frequency.value, dependencies, why))]
        }
        for key in (key for key in (SPILL, COST) if key in result.losses):
            size = case.setting(item, f"lost_{key}", result.losses[key].units.consequence)
            if not size.value:
                raise NotLiveError(why)
            chance = float(f"{result.losses[key].curve.frequency / frequency.value:.14g}")
            lost = case.fixed(CellName(item.name, "Probability that the ship is lost"), chance, dependencies, why)
            outcomes[key] = [(frequency * lost, size)]
        return outcomes

    def _leaves(self, item: TotalItem) -> Iterator[CurveItem]:
        computed = self.case.result(item.id).basis.item  # A design may have replaced one of its parts.
        assert isinstance(computed, TotalItem)
        for part in (self.case.sources.items[part_id] for part_id in computed.parts):
            assert isinstance(part, CurveItem)
            yield from self._leaves(part) if isinstance(part, TotalItem) else [part]

    def _total(self, item: TotalItem) -> Expected:
        case, result = self.case, self.case.result(item.id)
        leaves = {leaf.id: LeafCurve(leaf, case.result(leaf.id)) for leaf in self._leaves(item)}
        records = [leaf for leaf in leaves.values() if leaf.result.detail_if(Selection)]
        every = {key: summed for key in result.losses if (summed := addends(records, key))}
        is_pooled = any(len(addend.leaves) > 1 for summed in every.values() for addend in summed)
        pooled = [leaf.item.id for leaf in records if is_pooled]
        parts = {leaf_id: self.of(leaf_id) for leaf_id in leaves if leaf_id not in pooled}
        if pooled:
            curves = {key: total([addend.curve for addend in summed]) for key, summed in every.items()}
            why = "KeelRisk pools the records, so that each accident counts once"
            parts[""] = self._fixed(f"{item.name}, its records", result, curves, case.dependencies(pooled), why)
        expected = Expected()
        try:
            with case.attempt():
                for key, value in own_values(result).items():
                    name = name_of(item.name, result, key)
                    whole = case.sum(name, [part[key] for part in parts.values() if key in part])
                    expected[key] = case.line(name, confirm(whole, value))
        except NotLiveError as error:
            curves = {key: loss.curve for key, loss in result.losses.items()}
            return self._fixed(item.name, result, curves, Dependencies(everything=True), str(error))
        self._parts[item.id] = parts
        return expected
