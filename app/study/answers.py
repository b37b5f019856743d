"""Makes the edit that settles a question."""

from __future__ import annotations

from app.core.items.item import Item
from app.errors import Answer, Place
from app.models.trees.item import TreeItem
from app.models.trees.shared_events import answered
from app.study.parameter_edits import merging
from app.study.study import Study


def answering(study: Study, item_id: str, place: Place, answer: Answer, value: str = "") -> Study:
    """The question stands at this place of an item, or among the parameters. `value` is that of a new parameter."""
    if answer.changes == "parameter":
        return merging(study, [{"name": answer.old, "value": value, "unit": answer.new}])
    if not item_id:
        parameters = list(study.parameters)
        assert place.row is not None
        parameters[place.row] = parameters[place.row].changed(**{answer.changes: answer.new})
        return study.changed(parameters=tuple(parameters))
    if answer.changes in ("join", "separate"):
        return study.changed(items=answered(study.contents, study.item(item_id, TreeItem), answer).items)
    item = study.item(item_id, Item)
    if answer.changes == "setting":
        return study.replacing(item.with_formula(answer.old, answer.new))
    if answer.changes == "column":
        return study.replacing(item.put(place.field, item.get(place.field).with_unit(answer.old, answer.new)))
    return study.replacing(item.rewritten(lambda entry: answer.new if entry.text.strip() == answer.old else entry.text))
