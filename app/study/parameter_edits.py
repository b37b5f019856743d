"""The edits of a study's parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from app.core.fields import derived_id
from app.core.values.parameters import Parameter
from app.core.values.syntax import renamed
from app.errors import InputError
from app.study.study import Study
from app.text import name_key, quoted


def with_parameters(study: Study, parameters: Sequence[Parameter]) -> Study:
    """With this whole list. A parameter that has a new name under its old id is renamed wherever it is used."""
    before = {parameter.id: parameter for parameter in study.parameters}
    names = {
        before[parameter.id].key: parameter.name
        for parameter in parameters
        if parameter.id in before and before[parameter.id].name != parameter.name
    }
    if not names:
        return study.changed(parameters=tuple(parameters))
    # A value that is new in the same edit is written in the new names already.
    kept = {
        parameter.id
        for parameter in parameters
        if parameter.id in before and before[parameter.id].value == parameter.value
    }
    return study.changed(
        parameters=tuple(
            parameter.changed(value=renamed(parameter.value, names)) if parameter.id in kept else parameter
            for parameter in parameters
        ),
        items=tuple(item.rewritten(lambda entry: renamed(entry.text, names)) for item in study.items),
    )


def merging(study: Study, rows: Iterable[Mapping[str, str]]) -> Study:
    """Each row has a name, and any of value, unit and source. A known name is updated, and another is added."""
    by_key = {existing.key: existing for existing in study.parameters}
    taken, seen = {existing.id for existing in study.parameters}, set[str]()
    for row in rows:
        if (key := name_key(row["name"])) in seen:
            raise InputError(f"“{row['name']}” appears twice. Keep one row for each parameter.")
        seen.add(key)
        if key in by_key:
            by_key[key] = by_key[key].changed(
                **{field: text for field, text in row.items() if text and field != "name"}
            )
            continue
        identity = derived_id(row.get("value"))  # So that the same table always gives the same draws, by any names.
        while identity in taken:
            identity = derived_id(identity)
        taken.add(identity)
        by_key[key] = Parameter(id=identity, name="new").changed(**row)
    return study.changed(parameters=tuple(by_key.values()))


def setting_value(study: Study, name: str, value: str) -> Study:
    by_key = {existing.key: existing for existing in study.parameters}
    if name_key(name) not in by_key:
        near = get_close_matches(name_key(name), by_key, 8, 0)
        remedy = f"Choose from {quoted(by_key[key].name for key in near)}." if near else "It has none yet."
        raise InputError(f"The study has no parameter “{name}”. {remedy}")
    if not value.strip():
        raise InputError(f"Give “{name}” a value.")
    return merging(study, [{"name": name, "value": value}])


def free_parameter_name(study: Study, wanted: str = "parameter") -> str:
    taken = {existing.key for existing in study.parameters}
    names = (wanted if count == 1 else f"{wanted} {count}" for count in range(1, len(taken) + 2))
    return next(name for name in names if name_key(name) not in taken)
