"""A study as a script sees it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from app import examples
from app.api import frames, trees
from app.api.messages import KeelRiskError, public_errors, unknown, warn
from app.api.results import Results
from app.api.sweep_rows import sweep_row, sweep_values
from app.api.values import FileName, Value, path_of, several, typed, with_amounts
from app.core.items.changes import Change, How, ParameterTarget
from app.core.items.item import CurveItem, Item
from app.core.tables.findings import LOW_PERCENTAGE
from app.core.tables.table import ReadingNote
from app.core.values.parameters import Parameter
from app.importing.builder import adding, as_told, built, conditions, settled, with_column_units
from app.importing.parameters import PARAMETERS
from app.importing.records import CASUALTIES, FLEET
from app.importing.trees import TREE
from app.models.criteria.item import preset
from app.models.options.item import DecisionItem, OptionItem
from app.models.ship.item import FIGURES, ShipItem
from app.models.totals.item import TotalItem
from app.parallel import without_processes
from app.study import storage
from app.study.evaluate_formulas import may_be_fraction
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.guard import check_target
from app.study.parameter_edits import merging, setting_value
from app.study.parameter_states import parameter_states
from app.study.study import Study as Document
from app.text import exact, name_key, quoted


class Study:
    """A study never changes: each `with_` method returns a new one. `Study()` is an empty study."""

    __slots__ = ("_document", "_inputs")

    def __init__(self, title: str = "", *, seed: int = 1) -> None:
        with public_errors():
            self._document = Document().changed(seed=seed).put("about.title", title)
        self._inputs: tuple[Path, ...] = ()  # The file that it was opened from.

    def __repr__(self) -> str:
        return f"<Study with {list(self.names)}>"

    def _with(self, document: Document) -> Study:
        study = object.__new__(Study)
        study._document, study._inputs = document, self._inputs
        return study

    def _adding(self, item: Item) -> Study:
        if item.name in self.names:
            raise KeelRiskError(f"The study already has an item “{item.name}”. Choose another name.")
        return self._with(adding(self._document, item))

    def _id(self, name: str, kind: type[Item] = Item, noun: str = "item") -> str:
        ids = {item.name: item.id for item in self._document.of_kind(kind)}
        if name not in ids:
            raise unknown(noun, name, ids)
        return ids[name]

    def _parameter(self, name: str) -> Parameter:
        by_key = {parameter.key: parameter for parameter in self._document.parameters}
        if name_key(str(name)) not in by_key:
            raise unknown("parameter", name, (parameter.name for parameter in by_key.values()))
        return by_key[name_key(str(name))]

    def _texts(self, values: Iterable[tuple[str, Value]]) -> dict[Parameter, str]:
        texts: dict[Parameter, str] = {}
        for name, value in values:
            if (parameter := self._parameter(name)) in texts:
                raise KeelRiskError(f"“{name}” is given twice. Keep one.")
            texts[parameter] = typed(value, name)
        return texts

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its items."""
        return tuple(item.name for item in self._document.items)

    @property
    def parameters(self) -> pd.DataFrame:
        """Its parameters, by name: the `value` as given, its `point` value (NaN if wrong), `unit` and `source`."""
        states = parameter_states(self._document).values()
        rows = [(s.parameter.name, s.parameter.value, s.point, s.parameter.unit, s.parameter.source) for s in states]
        frame = pd.DataFrame(rows, columns=["name", "value", "point", "unit", "source"])
        return frame.astype({"point": float}).set_index("name")

    def with_parameters(self, values: Mapping[str, Value] | None = None, /, **named: Value) -> Study:
        """With other values for parameters that it has. Use the dictionary for a name with spaces in it."""
        document = self._document
        with public_errors():
            for parameter, text in self._texts([*(() if values is None else values.items()), *named.items()]).items():
                document = setting_value(document, parameter.name, text)
        return self._with(document)

    def with_new_parameters(
        self,
        table: pd.DataFrame | Mapping[str, Value],
        *,
        columns: frames.Columns | None = None,
        decimal: Literal["auto", "point", "comma"] = "auto",
    ) -> Study:
        """With more parameters, from a dictionary or a table of Name, Value, and optionally Unit and Source."""
        notes = self._document.parameter_notes
        with public_errors():
            if isinstance(table, Mapping):
                rows = [{"name": str(name), "value": typed(value, name)} for name, value in table.items()]
            else:
                sheet = settled(as_told(frames.read(PARAMETERS, table, "Parameters", columns), decimal_mark=decimal))
                assert PARAMETERS.into_study
                read = PARAMETERS.into_study(sheet, Document())
                rows = [parameter.model_dump(exclude={"id", "unchecked"}) for parameter in read.parameters]
                notes += read.parameter_notes
            keys = {parameter.key for parameter in self._document.parameters}
            if taken := [row["name"] for row in rows if name_key(row["name"]) in keys]:
                raise KeelRiskError(f"The study already has {quoted(taken)}. Change a value with with_parameters.")
            return self._with(merging(self._document, rows).changed(parameter_notes=notes))

    def with_records(
        self,
        name: str,
        table: pd.DataFrame,
        *,
        fleet: pd.DataFrame | None = None,
        exposure: float | None = None,
        years: tuple[int, int] | None = None,
        where: Mapping[str, object] | None = None,
        columns: frames.Columns | None = None,
        fleet_columns: frames.Columns | None = None,
        merge: Literal["sum", "max", "count"] | None = None,
        largest: float | None = None,
        unit: str | None = None,
        exposure_unit: str | None = None,
        approximate: bool = False,
        fill_down: bool | None = None,
        take_in: Sequence[int] = (),
        decimal: Literal["auto", "point", "comma"] = "auto",
        date_order: Literal["auto", "year-last", "year-first"] = "auto",
        column_unit: Mapping[str, str] | None = None,
    ) -> Study:
        """With an F-N curve from casualty records, one row for each accident.

        Give a `fleet` table of years and ships, or the total `exposure` in ship-years. `years` is the first and the
        last year. `columns` names the heading for a role, such as {"consequence": ["Dead", "Missing"]}.
        """
        if fleet is not None and exposure is not None:
            raise KeelRiskError(f"“{name}” has both a fleet and an exposure. Keep one.")
        if fleet is None and fleet_columns:
            raise KeelRiskError(f"“{name}”: the fleet's columns need its table. Give the fleet.")
        if years is not None and len(several(years)) != 2:
            raise KeelRiskError(f"“{name}”: give the years as the first and the last, like (2005, 2008).")
        with public_errors(name):
            marks: dict[str, Any] = {"decimal_mark": decimal, "date_order": date_order}
            draft = frames.noting_blank_rows(frames.read(CASUALTIES, table, name, columns), table)
            draft = as_told(draft, frames.row_numbers(take_in), approximate=approximate, fill_down=fill_down, **marks)
            frames.check_single(table, name, where or {})
            first, last = (None, None) if years is None else years
            settings = {
                "name": name,
                "first_year": first,
                "last_year": last,
                "merge": merge or None,
                "conditions": conditions(draft.table, frames.pairs(where or {})),
                "units.consequence": unit or None,
                "units.exposure": exposure_unit or None,
            }
            fleets = (
                [] if fleet is None else [as_told(frames.read(FLEET, fleet, f"{name}, fleet", fleet_columns), **marks)]
            )
            draft, *fleets = with_column_units([draft, *fleets], (column_unit or {}).items())
            # A formula or a wrong value is left to `with_amounts`; the builder needs to know only that there is one.
            item = built(draft, settings | {"exposure": None if exposure is None else 1.0}, *fleets)
            return self._adding(with_amounts(item, {"exposure": exposure, "largest": largest}))

    def with_tree(
        self,
        name: str,
        table: pd.DataFrame,
        *,
        columns: frames.Columns | None = None,
        persons: Value | None = None,
        measure: Literal["fatalities", "cost", "spill"] = "fatalities",
        alpha: float = 0.1,
        samples: int = 1000,
        take_in: Sequence[int] = (),
        decimal: Literal["auto", "point", "comma"] = "auto",
        column_unit: Mapping[str, str] | None = None,
    ) -> Study:
        """With an event tree, from a table of Branch, Value and Fatalities. Its band has the confidence 1 - `alpha`."""
        with public_errors(name):
            draft = as_told(frames.read(TREE, table, name, columns), frames.row_numbers(take_in), decimal_mark=decimal)
            (draft,) = with_column_units([draft], (column_unit or {}).items())
            draft = draft if persons is None else draft.noting(*trees.shares_as_persons(draft.table))
            item = built(draft, {"name": name, "measure": measure, "alpha": alpha, "samples": samples})
            return self._adding(with_amounts(item, {"persons": persons}))

    def with_total(self, name: str, parts: Sequence[str], *, alpha: float = 0.1, samples: int = 1000) -> Study:
        """With the sum of the curves that `parts` names."""
        ids = [self._id(part, CurveItem, "curve") for part in several(parts)]
        if len(set(ids)) < len(ids):
            raise KeelRiskError(f"“{name}” names a part twice. Keep one.")
        with public_errors(name):
            return self._adding(TotalItem().changed(name=name, parts=tuple(ids), alpha=alpha, samples=samples))

    def with_criterion(self, name: str) -> Study:
        """With one more criterion, such as "ropax" or "tanker". Of several criteria, the worst verdict holds."""
        with public_errors():
            return self._adding(preset(name))

    def with_ship(
        self,
        *,
        crew: Value | None = None,
        passengers: Value | None = None,
        crew_share: Value | None = None,
        passenger_share: Value | None = None,
        years: Value | None = None,
        currency: str | None = None,
        spill_cost: tuple[float, float] | None = None,
    ) -> Study:
        """With these figures for the ship. What is not given stays as it is.

        A share is the part of a year that one person is on board. `years` is the service life. With a `spill_cost`
        of (A, B), one spill of V tonnes costs A V^B.
        """
        study = self
        with public_errors():
            if not self._document.ship:
                reserved = {name_key(name) for name, _ in FIGURES.values()}
                if taken := [parameter.name for parameter in self._document.parameters if parameter.key in reserved]:
                    raise KeelRiskError(
                        f"The ship keeps a figure of its own under the name {quoted(taken)}, which a parameter "
                        "already has. Give that parameter another name, or leave it out and give the ship its figure."
                    )
                study = self._adding(ShipItem(name=self._document.free_name("The ship")))
            (ship,) = study._document.of_kind(ShipItem)
            amounts = {"people.crew": crew, "people.passengers": passengers, "years": years}
            amounts |= {"people.crew_share": crew_share, "people.passenger_share": passenger_share}
            if spill_cost is not None:
                if len(several(spill_cost)) != 2:
                    raise KeelRiskError("The cost of spills needs two numbers, like (67275, 0.5893).")
                ship = ship.changed(pricing="own")
                amounts |= {"spill_factor": spill_cost[0], "spill_exponent": spill_cost[1]}
            ship = ship if currency is None else ship.changed(currency=currency)
            return study._with(study._document.replacing(with_amounts(ship, amounts)))

    def with_assessment(
        self,
        name: str,
        risk: str,
        *,
        threshold: float | None = None,
        discount_percent: float | None = None,
        budget: float | None = None,
    ) -> Study:
        """With a cost-benefit assessment of the curve that `risk` names. It needs at least one option.

        Unless given, the `threshold` is 3 million for a fatality, and the discount rate is 5 percent.
        """
        with public_errors(name):
            item = DecisionItem(curve=self._id(risk, CurveItem, "curve")).changed(name=name)
            amounts: dict[str, Value | None] = {"threshold": threshold, "rate": discount_percent, "budget": budget}
            item = with_amounts(item, amounts)
            with suppress(ValueError):  # It is not given, or is text such as “5%”.
                if may_be_fraction(percent := float(str(discount_percent))):  # The argument's name says which it is.
                    item = item.with_formula("rate", taken := f"{exact(percent)}%")
                    doubt = LOW_PERCENTAGE(
                        label="discount rate", percent=percent, meant=percent * 100, field="rate", taken=taken
                    )
                    item = item.changed(import_notes=(ReadingNote.of(doubt),) * (percent < 0.5))
            return self._adding(item)

    def with_option(
        self,
        name: str,
        assessment: str,
        *,
        scale: Mapping[str, Value] | None = None,
        set_to: Mapping[str, Value] | None = None,
        cost: Value = 0,
        upkeep: Value = 0,
        benefit: Value = 0,
        years: float | None = None,
        excludes: Sequence[str] = (),
    ) -> Study:
        """With a risk control option, which multiplies the parameters in `scale` and replaces those in `set_to`.

        `cost` is paid now, and `upkeep` and `benefit` every year. `excludes` names options that cannot go with it.
        """
        asked: dict[How, Mapping[str, Value] | None] = {"set": set_to, "scale": scale}
        with public_errors(name):
            item = OptionItem(decision=self._id(assessment, DecisionItem, "assessment")).changed(
                name=name,
                excludes=tuple(self._id(other, OptionItem, "option") for other in several(excludes)),
                changes=tuple(
                    Change(target=ParameterTarget(parameter=parameter.id), how=how, value=text)
                    for how, values in asked.items()
                    if values is not None
                    for parameter, text in self._texts(values.items()).items()
                ),
            )
            amounts = {"cost": cost, "upkeep": upkeep, "benefit": benefit, "years": years}
            return self._adding(with_amounts(item, amounts))

    def _results(self, evaluator: Evaluator | None = None) -> Results:
        with public_errors(), without_processes():
            return Results(evaluate(self._document, evaluator=evaluator), self._inputs)

    def run(self) -> Results:
        """Compute every item. Raises KeelRiskError if any has an error, and warns of each open caveat."""
        results = self._results()
        warn(results.warnings)
        return results

    def sweep(self, parameter: str, values: Iterable[Value], item: str) -> pd.DataFrame:
        """Run the study once for each value of a parameter, and return one row of `item`'s results for each.

        The columns are `value`, `pll`, `pll_low`, `pll_high`, the individual risks (such as `crew_risk`), `verdict`
        and `warnings`. An option also has `reduction`, `gcaf` and `ncaf`.
        """
        key, item_id = self._parameter(parameter).key, self._id(item, CurveItem, "curve")
        evaluator, rows, is_used = Evaluator(), [], False
        for value in sweep_values(parameter, values):
            try:
                results = self.with_parameters({parameter: value})._results(evaluator)
            except KeelRiskError as error:
                raise KeelRiskError(f"With “{parameter}” = {value}: {error}") from None
            rows.append({"value": value, **sweep_row(results[item])})
            is_used |= key in results._evaluation.results[item_id].basis.parameters
        warn(text for row in rows for text in row["warnings"])
        if not is_used and len({row["pll"] for row in rows}) == 1:
            warn([f"The curve of “{item}” does not depend on “{parameter}”. Check both names."])
        return pd.DataFrame(rows)

    def save(self, path: FileName) -> None:
        """Write a .keelrisk file, which the window can open. A file that is replaced is kept as .bak."""
        target = path_of(path)
        if target.suffix.lower() != storage.SUFFIX:
            raise KeelRiskError(f"Cannot write {target.name}. End its name with {storage.SUFFIX}.")
        with public_errors():
            check_target(target, self._document)
            warn(storage.save_keeping_previous(self._document, target))


def open_study(path: FileName) -> Study:
    """Open a .keelrisk file."""
    with public_errors():
        study = Study()._with(storage.open_study(path_of(path)))
    study._inputs = (path_of(path).absolute(),)
    return study


def open_example(name: str) -> Study:
    """Open one of the examples that come with KeelRisk, such as "assessment" or "tanker"."""
    paths = {
        example.path.stem: example.path for example in examples.examples() if example.path.suffix == storage.SUFFIX
    }
    if name not in paths:
        raise unknown("example", name, paths)
    return open_study(paths[name])
