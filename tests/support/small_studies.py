"""Short ways to write the small studies of these tests. An item's id is its name, and a row's id its label."""

from app.core.items.changes import CellTarget, Change, ParameterTarget, SettingTarget
from app.core.items.people import People
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.faults.item import Event, FaultTreeItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.random_studies import computed, data, parameters

ANNUITY = (1 - 1.05**-25) / 0.05


def study_of(*items, **values):
    return Study(parameters=parameters(**values)).adding(*items)


def outcome(study, item_id):
    return data(computed(study), item_id)


def error_of(study, item_id):
    evaluation = evaluate(study)
    assert not evaluation.faults
    assert evaluation.results[item_id].curve is None
    return evaluation.results[item_id].obstacle


def said(result):
    return " ".join(result["description"]["sentences"])


def event(name, frequency, deaths=1, spill="", cost="", **settings):
    """A tree of one initiating event, with its consequences."""
    cells = {"value": str(frequency), "fatalities": str(deaths), "spill": spill, "cost": cost}
    return TreeItem(id=name, name=name, rows=(Branch(id=name, label=name, **cells),), **settings)


def chain(name, frequency, *chances, deaths=100, **settings):
    """Deaths follow only if every step occurs. A chance that is a fault tree is linked."""
    rows = [Branch(id=name, label=name, value=str(frequency))]
    for depth, chance in enumerate(chances, 1):
        label = f"{name} {depth}"
        cells = {"link": chance.id} if isinstance(chance, FaultTreeItem) else {"value": str(chance)}
        rows.append(Branch(id=f"not {label}", depth=depth, label=f"not {label}", value="rest", fatalities="0"))
        rows.append(Branch(id=label, depth=depth, label=label, **cells))
    rows[-1] = rows[-1].changed(fatalities=str(deaths))
    return TreeItem(id=name, name=name, rows=rows, **settings)


def gate(name, kind, events, group="", **settings):
    """One gate over `events`, which are values by their labels."""
    rows = [
        Event(id=f"{name}/{label}", depth=1, label=label, value=str(value), group=group)
        for label, value in events.items()
    ]
    return FaultTreeItem(id=name, name=name, rows=(Event(id=name, label=name, type=kind), *rows), **settings)


def total(*parts, name="total", **settings):
    return TotalItem(id=name, name=name, parts=parts, **settings)


def decision(curve, **settings):
    return DecisionItem(id="decision", name="decision", curve=curve, **settings)


def option(*changes, name="option", cost=1000, years=1, **settings):
    return OptionItem(id=name, name=name, decision="decision", changes=changes, cost=cost, years=years, **settings)


def cell(item, row, column="value"):
    return CellTarget(item=item, table="rows", row=row, column=column)


def setting(item, path):
    return SettingTarget(item=item, path=path)


def _change(target, how, value):
    target = ParameterTarget(parameter=target) if isinstance(target, str) else target
    return Change(target=target, how=how, value=str(value))


def scaling(target, factor):
    return _change(target, "scale", factor)


def setting_to(target, value):
    return _change(target, "set", value)


def ship(crew=20, passengers=None, people=None, **settings):
    return ShipItem(id="Ship", name="Ship", people=people or People(crew=crew, passengers=passengers), **settings)


def accident(name, frequency, settings=None, **cells):
    """A tree of one initiating event, with these cells."""
    row = Branch(id=name, label=name, value=str(frequency)).with_cells({key: str(text) for key, text in cells.items()})
    return TreeItem(id=name, name=name, rows=(row,), **(settings or {}))


def comparison(curve, **settings):
    return ComparisonItem(id="comparison", name="comparison", curve=curve, **settings)


def design(*changes, name="design", **settings):
    return DesignItem(id=name, name=name, comparison="comparison", changes=changes, **settings)
