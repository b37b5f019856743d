"""Seeded random studies that mix every kind of model, and plain ways to edit one as a user would by typing.

Set KEELRISK_SEEDS to a range such as 100-400 to try the laws on other studies than the usual few.
"""

import os
import random
import re
from dataclasses import dataclass
from functools import cache
from itertools import count

import pytest

from app.cli.output import item_data, plain
from app.core.items.changes import CellTarget, Change, ParameterTarget, SettingTarget
from app.core.items.consequences import OwnConsequence
from app.core.items.people import People
from app.core.values.parameters import Parameter
from app.models.criteria.item import CriterionItem
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.faults.item import Event, FaultTreeItem
from app.models.fits.item import FitItem, ProfileItem
from app.models.flooding.item import FloodingItem
from app.models.networks.edits import with_entries
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.item import Condition, RecordsItem, SubsetItem
from app.models.sensitivity.item import SensitivityItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.models.typed.item import TypedCurveItem
from app.models.windows.item import WindowItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.networks import entry, network, node
from tests.support.studies import table

CHANCES = ("p_door", "p_pump", "p_alarm", "p_boats")
FREQUENCIES = ("f_contact", "f_fire")
DRAWS = 60
DAYS = OwnConsequence(id="days", name="Out of service", unit="days")


def seeds(usual):
    first, _, last = os.environ.get("KEELRISK_SEEDS", f"0-{usual}").partition("-")
    return range(int(first), int(last))


def parameters(**values):
    """Each has its name for an id."""
    return tuple(Parameter(id=name, name=name, value=str(value)) for name, value in values.items())


def computed(study, evaluator=None):
    """The evaluation of a study in which nothing may fail."""
    evaluation = evaluate(study, evaluator=evaluator)
    errors = {key: result.obstacle.message for key, result in evaluation.results.items() if result.obstacle}
    assert not errors, errors
    return evaluation


def data(evaluation, item_id):
    output = plain(item_data(evaluation, item_id))
    assert not evaluation.faults, evaluation.faults
    return output


def figures(evaluation, item_id, bands=True):
    """An item's numbers and verdicts as one flat dictionary, with none of its names."""
    keys = ["pll", "sigma", "verdict", "overall_verdict", "individual_risk", "frequency"]
    keys += ["reduction", "cost", "gcaf", "ncaf", *(["reduction_interval", "interval"] if bands else [])]
    output, result = data(evaluation, item_id), evaluation.results[item_id]
    keys += ["losses", "spill_cost", "averted", "model_benefit", "net_worth"]
    flat = {key: output[key] for key in keys if key in output}
    flat["figure"] = result.figure and float(result.figure.value)
    sizes = [0.37 * 1.45**power for power in range(24)]
    if result.curve is not None:
        flat["F"] = result.curve.at(sizes).tolist()
    for key, loss in result.losses.items():
        reach = [size * {"cost": 1e5, "spill": 3}.get(key, 1) for size in sizes]
        flat[f"F of {key}"] = loss.curve.at(reach).tolist()
        if bands and loss.band and key != result.measure:
            flat[f"band of {key}"] = [edge.at(reach).tolist() for edge in (loss.band.lower, loss.band.upper)]
    if bands and result.band:
        flat |= {"lower": result.band.lower.at(sizes).tolist(), "upper": result.band.upper.at(sizes).tolist()}
        flat["band"] = output.get("band", {}).get("pll")
    return dict(_flat(flat))


def _flat(value, path=""):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flat(inner, f"{path}/{key}")
    else:
        yield path, value


def close(expected, rel=1e-9):
    """Frequencies are small, so the usual absolute tolerance of 1e-12 would hide real differences."""
    if isinstance(expected, dict):
        return {key: close(value, rel) for key, value in expected.items()}
    return expected if expected is None or isinstance(expected, str) else pytest.approx(expected, rel=rel, abs=1e-20)


def column(page, title, heading):
    (wanted_table,) = (table for table in page.tables if table.title == title)
    return next(list(column.values) for column in wanted_table.columns if column.title == heading)


def with_items(study, *items):
    """With these in place of the items that have their ids. Nothing else follows, unlike in `Study.replacing`."""
    new = {item.id: item for item in items}
    return study.changed(items=tuple(new.get(item.id, item) for item in study.items))


def with_values(study, values):
    """With other texts for some parameters, by their ids."""
    return study.changed(
        parameters=tuple(
            parameter.changed(value=values.get(parameter.id, parameter.value)) for parameter in study.parameters
        )
    )


def only(study, *item_ids):
    return study.changed(items=tuple(item for item in study.items if item.id in item_ids))


def without(study, *kinds):
    return study.changed(items=tuple(item for item in study.items if item.kind not in kinds))


def models_only(study):
    return without(study, "option", "decision", "sensitivity", "design", "comparison")


def without_bands(study):
    """Quicker, where only point values are compared: every parameter is kept, but nothing is drawn."""
    return with_items(study, *(item.changed(samples=0) for item in study.items if hasattr(item, "samples")))


def typed_in(study, changes):
    """The study after a user has typed the changes by hand: first the new values, and then the factors."""
    for change in sorted(changes, key=lambda change: change.how != "set"):
        study = _typed_in(study, change)
    return study


def _typed_in(study, change):
    def new(old):
        return change.value if change.how == "set" else f"({str(old).removeprefix('=')}) * {change.value}"

    target = change.target
    if isinstance(target, ParameterTarget):
        return with_values(
            study,
            {parameter.id: new(parameter.value) for parameter in study.parameters if parameter.id == target.parameter},
        )
    item = study.find(target.item)
    if item.kind == "ship":  # Its figures are parameters.
        (named,) = (parameter for parameter in study.parameters if parameter.name == item.formulas[target.path])
        return with_values(study, {named.id: new(named.value)})
    if isinstance(target, SettingTarget):
        if formula := item.formulas.get(target.path):
            return with_items(study, item.changed(formulas={**item.formulas, target.path: new(formula)}))
        old = item.get(target.path)
        if isinstance(old, str):
            return with_items(study, item.put(target.path, new(old)))
        return with_items(study, item.put(target.path, float(change.value) * (old if change.how == "scale" else 1)))
    if item.kind == "tree":
        rows = [
            row.with_cells({target.column: new(row.cell(target.column))}) if row.id == target.row else row
            for row in item.rows
        ]
        return with_items(study, item.changed(rows=rows))
    if item.kind == "faulttree":
        # In these studies the events of one label, and the members of a group, are all meant to have one value.
        (aim,) = (row for row in item.rows if row.id == target.row)

        def edited(row):
            same = row.label.lower() == aim.label.lower() or (aim.group and row.group == aim.group)
            return row.changed(value=new(row.value)) if same and row.value else row

        trees = study.of_kind(FaultTreeItem)
        return with_items(study, *(tree.changed(rows=[edited(row) for row in tree.rows]) for tree in trees))
    if item.kind == "network":
        hit = item.by_id["Hit"]
        return with_items(study, item.with_nodes(with_entries(hit, {(0, 3): new(hit.columns[3][0])})))
    if item.kind == "typed":
        return with_items(study, item.changed(rows=[(n, new(f)) for n, f in item.rows]))
    if item.kind == "flooding":
        cases = item.cases.correcting({(target.row, target.column): float(change.value)})
        return with_items(study, item.changed(cases=cases))
    assert item.kind == "profile"
    ((exponent, *others),) = item.parameters
    return with_items(study, item.changed(parameters=[(new(exponent), *others)]))


@dataclass(frozen=True)
class Value:
    """What the generator knows of a parameter's value, without asking the program."""

    text: str
    kind: str
    point: float
    support: tuple[float, float] = (0, 0)


@dataclass(frozen=True)
class Sample:
    study: Study
    values: dict[str, Value]  # Of the parameters that are no formulas, by their ids, which are also their names.
    changes: list[Change]  # One for each of many inputs. No two are of the same input.

    def at_points(self, *kinds):
        return {name: repr(value.point) for name, value in self.values.items() if value.kind in kinds}


@cache
def random_study(seed, own_uncertainty=True):
    """Without `own_uncertainty`, all that is uncertain in a typed cell comes from a parameter."""
    return _Generator(seed, own_uncertainty).sample()


class _Generator:
    def __init__(self, seed, own_uncertainty):
        self.seed, self.own_uncertainty, self.random = seed, own_uncertainty, random.Random(seed)
        self.numbers = count()
        self.people = People(
            passengers=self.pick(300, 600),
            crew=self.pick(40, 90),
            passenger_share=self.pick(0.02, 1),
            crew_share=self.pick(0.5, 1),
            new_ship=self.pick(False, False, True),
        )
        self.own_people = People() if seed % 2 else self.people  # Otherwise the models take the ship's.
        self.scale = self.pick(1e-7, 1e-5, 1e-4, 1e-3, 1e-2)  # So that every verdict occurs.

    def pick(self, *choices):
        return self.random.choice(choices)

    def between(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def value(self, point, kind, is_chance=False):
        low, high = (float(f"{point * times:.3g}") for times in (0.5, 1.6))
        if kind == "exact":
            return Value(repr(point), kind, point)
        if kind == "judged":
            return self.pick(
                Value(f"tri({low}, {point}, {high})", kind, point, (low, high)),
                Value(f"[{low}, {high}]", kind, (low + high) / 2, (low, high)),
            )
        other = float(f"{(3 / point - 3) if is_chance else 4 / point:.3g}")
        return self.pick(
            Value(f"uniform({low}, {high})", kind, (low + high) / 2),
            Value(f"beta(3, {other})", kind, 3 / (3 + other))
            if is_chance
            else Value(f"gamma(4, {other})", kind, 4 / other),
        )

    def own(self, point, is_chance=False):
        kind = self.pick("exact", "random", "judged") if self.own_uncertainty else "exact"
        return self.value(point, kind, is_chance).text

    def chance(self):
        first, other = self.random.sample(CHANCES, 2)
        typed = self.own(self.between(0.05, 0.4), is_chance=True)
        return self.pick(
            first, first, typed, typed, "p_both", f"1 - {first}", f"={first} * {other}", f"{first} / 2", f"{first}^2"
        )

    def frequency(self):
        name = self.pick(*FREQUENCIES)
        return self.pick(name, f"2 * {name}", f"{name} * {self.pick(*CHANCES)}", self.own(self.scale))

    def deaths(self):
        size = self.between(1, 80)
        return self.pick(str(size), self.own(size), "n_trapped", "2 * n_trapped + 1", f"{self.random.randint(1, 60)}%")

    def outcome(self):
        by_group = {"crew": self.pick("2", "10%", self.own(4.0)), "passengers": self.pick("0", "n_trapped", "3%")}
        return self.pick({"fatalities": self.deaths()}, {"fatalities": self.deaths()}, by_group) | {
            "severe": self.pick("", "12", "2 * n_trapped"),
            "spill": self.pick("0", "40 t", "3 * v_tank"),
            "cost": self.pick("", "2 million", "5000 * v_tank", self.own(3e6)),
            DAYS.key: self.pick("", "30", "t_muster"),
        }

    def row_id(self):
        return f"row{next(self.numbers)}"

    def branch(self, depth, value, links, link=""):
        label = f"Branch {next(self.numbers)}"
        link, part = ("net", link) if "=" in link else (link, "")
        row = Branch(id=self.row_id(), depth=depth, label=label, value=value, link=link, link_part=part)
        if depth >= 2 or (depth and not links and self.pick(True, False)):
            return [row.with_cells(self.outcome())]
        if links:
            forks = [("", links[0]), ("rest", "")]
        else:
            name = self.pick(*CHANCES)
            forks = self.pick(
                [(self.chance(), ""), ("rest", "")],
                [(self.chance(), ""), ("rest", "")],
                [(f"{name} / 2", ""), ("0.125", ""), ("rest", "")],
                [(name, ""), (f"1 - {name}", "")],
            )
        return [row, *(row for text, to in forks for row in self.branch(depth + 1, text, links[1:], to))]

    def tree(self, name, *events):
        rows = [row for event in events for row in event]
        return TreeItem(id=name, name=name, rows=rows, people=self.own_people, samples=DRAWS)

    def fault_trees(self):
        blackout, valve = self.chance(), self.pick("p_pump", self.own(0.2, is_chance=True))

        def tree(name, *rows, **settings):
            rows = [Event(id=self.row_id(), depth=depth, label=label, **cells) for depth, label, cells in rows]
            return FaultTreeItem(id=name, name=name, rows=rows, samples=DRAWS, **settings)

        groups, member = (("Valves", self.pick("0.1", "b_common")),), {"value": valve, "group": "Valves"}
        return (
            tree(
                "pumps",
                (0, "No pumping", {"type": "or"}),
                (1, "Blackout", {"value": blackout}),
                (1, "Both lines", {"type": "and"}),
                (2, "Valve A", member),
                (2, "Valve B", member),
                (1, "Seal", {"type": "rate", "value": self.own(1e-5)}),
                groups=groups,
            ),
            tree(
                "davits",
                (0, "No launch", {"type": self.pick("or", "2 of n")}),
                (1, self.pick("Blackout", "blackout"), {"value": blackout}),
                (1, "Winch", {"value": self.chance()}),
                (1, "Valve C", member),
                groups=groups,
                demands=self.pick(*FREQUENCIES),
            ),
        )

    def network(self):
        return network(
            node("Fog", self.chance()),
            node(
                "Watch", (f"{self.pick(*CHANCES)} / 2", 0.125, "rest"), (0.1, 0.2, 0.7), parents=["Fog"], states="abc"
            ),
            node("Hit", self.chance(), 0, self.chance(), 0.1, 0, 0.01, parents=["Fog", "Watch"], noisy=True),
            samples=DRAWS,
        )

    def records(self):
        years = [2000 + row // 15 for row in range(90)]
        casualties = table(
            consequence=[self.pick(1, 1, 1, 2, 2, 3, 5, 12, 40) for _ in years],
            date=years,
            spill=[self.pick(0, 0, 5, 80, 900) for _ in years],
            type=[("Fire", "Grounding", "Collision")[row % 3] for row in range(90)],
        )
        sizes = [round(self.between(20, 50) / self.scale) for _ in range(6)]
        return casualties, table(year=range(2000, 2006), exposure=sizes)

    def models(self):
        casualties, fleet = self.records()
        drawn = self.value(self.scale, "random" if self.own_uncertainty else "exact")

        def named(kind, name, **settings):
            return kind(id=name, name=name, people=self.own_people, **settings)

        def subset(name, accident_type, **settings):
            conditions = (Condition(column="type", values=(accident_type,)),)
            return named(SubsetItem, name, records="records", conditions=conditions, **settings)

        return [
            ShipItem(id="vessel", name="vessel", people=self.people, consequences=(DAYS,), pricing="imo"),
            named(RecordsItem, "records", casualties=casualties, fleet=fleet),
            WindowItem(id="window", name="window", records="records"),
            subset("early", "Fire", last_year=2002),
            subset("late", "Fire", first_year=self.pick(2002, 2003)),
            subset("groundings", "Grounding", window="window"),
            named(FitItem, "fit", records="groundings", groups=1, method="likelihood"),
            named(
                ProfileItem, "profile", frequency=self.scale, parameters=((self.pick("1.5", "1 + p_door"), "30", "1"),)
            ),
            named(TypedCurveItem, "typed", rows=(("3", self.frequency()), ("n_trapped", self.frequency()))),
            *self.fault_trees(),
            self.tree("plain", self.branch(0, self.frequency(), []), self.branch(0, drawn.text, [])),
            self.tree(
                "linked",
                self.branch(0, self.frequency(), self.random.sample(["pumps", "davits"], 2)),
                self.branch(0, "", [], link="davits"),
            ),
            self.network(),
            self.tree(
                "sailing", self.branch(0, self.frequency(), self.random.sample(["Fog=y", "Watch=a", "Hit=y"], 2))
            ),
            self.tree("observed", self.branch(0, "", [], link="window")),
            named(
                FloodingItem,
                "flooding",
                cases=table(p=[0.5, 0.3, 0.2], s=[1, self.between(0.3, 0.9), self.between(0, 0.5)]),
                persons=str(self.people.on_board),
                frequency=self.frequency(),
                minutes=self.pick("45", "t_muster", "t_muster + 10"),
                lost_cost=self.pick("8e7", "4e5 * v_tank"),
                delay=2,
                formulas={"delay": "t_alarm + 1"},
                samples=DRAWS,
            ),
            named(TotalItem, "models", parts=("plain", "linked", "sailing", "typed", "flooding"), samples=DRAWS),
            named(
                TotalItem,
                "ship",
                parts=("models", *self.random.sample(["early", "late", "fit", "profile", "observed", "plain"], 4)),
                samples=DRAWS,
            ),
        ]

    def changes(self, study, values):
        def change(target, point=None, **forced):
            if point is not None and self.pick(True, False):
                return Change(target=target, how="set", value=self.own(float(f"{point * 0.6:.3g}"), point < 1))
            return Change(target=target, **({"value": self.pick("0.5", "0.8", "0.25")} | forced))

        def is_name(text):
            return re.fullmatch(r"[a-z]_\w+|rest|", text)

        possible = [change(ParameterTarget(parameter=name), value.point) for name, value in values.items()]
        possible[-1] = possible[-1].changed(value="0.09")  # The last is the beta factor, which has to stay exact.
        possible.append(change(ParameterTarget(parameter="p_both")))
        for tree in study.of_kind(TreeItem):
            # With a fork of p and 1 - p, a user would have to type both branches.
            mirrored = {row.id for row in tree.rows if row.value.startswith("1 - ")}
            cells = [(row, "value", 0.2 if row.depth else self.scale) for row in tree.rows if row.id not in mirrored]
            cells += [(row, field, 9) for row in tree.rows for field in ("fatalities", "crew", "cost", DAYS.key)]
            cells = [cell for cell in cells if not is_name(cell[0].cell(cell[1]))]
            for row, column, point in self.random.sample(cells, min(2, len(cells))):
                possible.append(change(CellTarget(item=tree.id, table="rows", row=row.id, column=column), point))
        for tree, index in (("pumps", 1), ("davits", 2), ("davits", 3)):
            row = study.find(tree).rows[index]
            possible.append(change(CellTarget(item=tree, table="rows", row=row.id, column="value"), 0.1))
        settings = [("pumps", "mission_time"), ("flooding", "delay"), ("flooding", "loss_factor")]
        settings += [("profile", "frequency"), ("vessel" if self.seed % 2 else "ship", "people.passenger_share")]
        settings += [("vessel", "people.passengers"), ("vessel", "people.crew")]
        return [
            *possible,
            *(change(SettingTarget(item=item, path=path)) for item, path in settings),
            change(entry("Hit=y", "Watch=b"), 0.1),
            change(CellTarget(item="typed", table="rows")),
            change(CellTarget(item="profile", table="groups", row=0, column=0), how="set", value="2.5"),
            change(
                CellTarget(item="flooding", table="cases", row=2, column="s", name="row 4"), how="set", value="0.95"
            ),
        ]

    def sample(self):
        points = {name: self.between(0.05, 0.45) for name in CHANCES}
        points |= {name: float(f"{self.scale * self.between(0.3, 3):.3g}") for name in FREQUENCIES}
        points |= {"n_trapped": self.between(5, 60), "t_muster": self.between(30, 70), "v_tank": 150.0}
        kinds = ["exact", "random", "judged"] * 3
        self.random.shuffle(kinds)
        values = {
            name: self.value(point, kind, name in CHANCES)
            for (name, point), kind in zip(points.items(), kinds, strict=True)
        }
        values["t_alarm"] = self.value(2.0, "exact")
        values["b_common"] = self.value(0.15, "exact")
        texts = {name: value.text for name, value in values.items()}
        study = Study(seed=self.seed, parameters=parameters(**texts, p_both="p_door * p_alarm")).adding(*self.models())
        changes = self.changes(study, values)
        # The two options have no input in common, so that they can be combined.
        chosen = self.random.sample(changes[: len(values)], 2) + self.random.sample(changes[len(values) :], 4)
        options = [
            OptionItem(id=name, name=name, decision="decision", changes=changes, cost=self.scale * self.pick(1e7, 1e9))
            for name, changes in (("first", chosen[::2]), ("second", chosen[1::2]))
        ]
        study = study.adding(
            CriterionItem(id="criterion", name="criterion", first_n=self.pick(None, None, 10, 2000)),
            DecisionItem(id="decision", name="decision", curve=self.pick("ship", "ship", "models"), switching=0),
            *options,
            ComparisonItem(id="comparison", name="comparison", curve="models"),
            DesignItem(id="design", name="design", comparison="comparison", changes=chosen[::2]),
            SensitivityItem(id="sensitivity", name="sensitivity", result=self.pick("models", "davits", "plain")),
        )
        return Sample(study, values, changes)
