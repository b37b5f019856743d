"""Keeps the ship's figures as parameters of the study, so that each has one value wherever it is named."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from app.core.fields import derived_id
from app.core.items.contents import Contents
from app.core.values.parameters import Parameter
from app.core.values.scope import Scope
from app.core.values.syntax import reference, sole_name
from app.models.ship.item import FIGURES, ShipItem
from app.text import name_key


def _named(item: ShipItem | None, path: str, parameters: Sequence[Parameter]) -> Parameter | None:
    return Scope(parameters).find(sole_name(item.formulas.get(path, ""))) if item else None


def as_typed(item: ShipItem, parameters: Sequence[Parameter]) -> ShipItem:
    """The ship as its form shows it: with each figure's value, and not the name of its parameter."""
    values = {path: parameter.value for path in FIGURES if (parameter := _named(item, path, parameters))}
    return item.model_copy(update={"formulas": {**item.formulas, **values}})


def with_parameters(item: ShipItem, earlier: ShipItem | None, contents: Contents) -> Contents:
    """What was typed into a figure's field goes to its parameter, and the field names that again."""
    by_key = {parameter.key: parameter for parameter in contents.parameters}
    for path, (name, unit) in FIGURES.items():
        if earlier is None and _named(item, path, contents.parameters):
            continue
        typed = item.typed(path) or "0"
        parameter = _named(earlier, path, contents.parameters) or by_key.get(name_key(name))
        if parameter is None:
            identity = derived_id("ship", path)
            while any(other.id == identity for other in by_key.values()):
                identity = derived_id(identity)
            names_itself = name_key(sole_name(typed)) == name_key(name)  # Its parameter was deleted.
            value = (item.with_formula(path, "").typed(path) or "0") if names_itself else typed
            parameter = Parameter(id=identity, name=name, value=value, unit=unit, source="The ship's description")
        elif name_key(sole_name(typed)) != parameter.key and (earlier or typed != (ShipItem().typed(path) or "0")):
            parameter = parameter.changed(value=typed)
        by_key[parameter.key] = parameter
        item = item.with_formula(path, reference(parameter.name))
    return replace(contents.replacing(item), parameters=tuple(by_key.values()))
