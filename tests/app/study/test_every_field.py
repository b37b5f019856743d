"""The fixture that holds later releases to the whole of this format: no field in it is left at its default."""

import json
import typing

from app.core.fields import Frozen
from app.core.items.item import Item
from app.study.evaluation import evaluate
from app.study.storage import FORMAT_VERSION, open_study, save_study
from app.study.study import Study
from tests.support.paths import ROOT

FIXTURE = ROOT / "tests" / "fixtures" / f"format-{FORMAT_VERSION}-every-field.keelrisk"


def field_name(kind, name):
    """What every item has needs to be in use in only one of them."""
    return (
        f"{'Item' if issubclass(kind, Item) and name in Item.model_fields and name != 'kind' else kind.__name__}.{name}"
    )


def saved_classes(annotation, seen):
    if not (isinstance(annotation, type) and issubclass(annotation, Frozen)):
        for inner in typing.get_args(annotation):
            saved_classes(inner, seen)
    elif annotation not in seen:
        seen.add(annotation)
        annotation.model_rebuild()
        for field in annotation.model_fields.values():
            saved_classes(field.annotation, seen)
    return seen


def fields_in_use(value):
    if isinstance(value, tuple | dict):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from fields_in_use(inner)
    elif isinstance(value, Frozen):
        for name, field in type(value).model_fields.items():
            held = getattr(value, name)
            if name == "kind" or field.is_required() or held != field.get_default(call_default_factory=True):
                yield field_name(type(value), name)
            yield from fields_in_use(held)


def test_the_fixture_uses_every_kind_and_every_field():
    known = {field_name(kind, name) for kind in saved_classes(Study, set()) for name in kind.model_fields}
    assert {"NetworkNode.evidence", "Source.joined_on", "SectionTexts.summary"} <= known
    assert known - set(fields_in_use(open_study(FIXTURE))) == set()


def test_the_fixture_is_saved_again_with_nothing_lost_or_changed(tmp_path):
    save_study(open_study(FIXTURE), tmp_path / "again.keelrisk")
    before, after = (json.loads(path.read_bytes())["study"] for path in (FIXTURE, tmp_path / "again.keelrisk"))
    assert after == before


def test_each_item_of_the_fixture_has_a_result_but_the_one_with_a_refused_text():
    results = evaluate(open_study(FIXTURE), long_work=False).results
    assert [key for key, result in results.items() if result.obstacle] == ["unfinished"]
