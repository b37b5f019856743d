"""Everything in a study that an option or a sweep can change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from app.core.items.changes import Input, ParameterTarget, SettingTarget
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.results.result import Result
from app.core.values.parameters import Parameter
from app.core.values.scope import Scope
from app.core.values.syntax import sole_name
from app.models.catalogue import kind_of

PARAMETERS = "Parameters"  # The owner of a parameter.


def of_parameter(parameter: Parameter) -> Input:
    return Input(
        ParameterTarget(parameter=parameter.id),
        parameter.name,
        parameter.value,
        owner=PARAMETERS,
        draws=(parameter.id,),
    )


def of_item(item: Item, result: Result | None) -> list[Input]:
    kind = kind_of(item)
    settings = [
        Input(
            SettingTarget(item=item.id, path=path),
            item.explain(path).label,
            item.typed(path),
            draws=(f"{item.id}/{path}",),
        )
        for path in kind.settings(item)
    ]
    cells = kind.cells.inputs(item, result) if kind.cells else []
    return [replace(place, owner=item.name) for place in (*cells, *settings)]


def behind(place: Input, scope: Scope) -> Input:
    """A place that only names a parameter stands for that parameter. A thing with an identity of its own does not."""
    parameter = (
        None if place.shared_as or isinstance(place.target, ParameterTarget) else scope.find(sole_name(place.text))
    )
    return of_parameter(parameter) if parameter else place


def every_input(contents: Contents, result_of: Callable[[str], Result | None]) -> list[Input]:
    """Each once, the parameters first."""
    scope = Scope(contents.parameters)
    by_identity = {parameter.identity: parameter for parameter in map(of_parameter, contents.parameters)}
    for item in contents.items:
        for place in of_item(item, result_of(item.id)):
            by_identity.setdefault((changeable := behind(place, scope)).identity, changeable)
    return list(by_identity.values())
