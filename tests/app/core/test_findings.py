"""How findings are worded from their values, and what every declared one must be like."""

import importlib
import pkgutil
import re
from collections import Counter

import pytest

import app
from app.core.findings import FindingType, Stake, caveat, error_finding, worded
from app.errors import EmptyItemError, InputError, Place, QuestionError, UpstreamError


def declared_types():
    modules = [importlib.import_module(module.name) for module in pkgutil.walk_packages(app.__path__, "app.")]
    return list({value for module in modules for value in vars(module).values() if isinstance(value, FindingType)})


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{value}", 2966.0, "2,966"),
        ("{value}", "{braces} stay", "{braces} stay"),
        ("{value}", ["A", "B"], "“A” and “B”"),
        ("{value:listed}", list("abcdefg"), "a, b, c, d, e and 2 more"),
        ("{value:# cell}", 1, "1 cell"),
        ("{value:# casualty|casualties}", 1200, "1,200 casualties"),
        ("{value:is|are}", ["A"], "is"),
        ("{value:is|are}", 0, "are"),
        ("{value:.0%}", 0.53, "53%"),
    ],
)
def test_a_template_words_its_values(template, value, text):
    assert worded(template, {"value": value}) == text


def test_a_fingerprint_follows_the_shown_values_and_not_the_words():
    first, reworded = (caveat("test.key", "a title", Stake.EITHER, text) for text in ("{n} {names}", "{names}: {n}"))
    fingerprint = first(n=1.2345001, names=["A", "B"]).fingerprint
    assert reworded(n=1.2345002, names=["B", "A"]).fingerprint == fingerprint
    assert first(n=1.3, names=["A", "B"]).fingerprint != fingerprint


@pytest.mark.parametrize(
    ("cause", "kind", "origin"),
    [
        (InputError("Wrong.", setting="cap"), "error", None),
        (QuestionError("Which?", setting="cap"), "question", None),
        (EmptyItemError("Begin.", setting="cap"), "note", None),
        (UpstreamError("Elsewhere.", "other"), "error", "other"),
    ],
)
def test_an_error_keeps_its_kind_setting_and_origin_when_it_is_passed_on(cause, kind, origin):
    error = InputError(f"Row 1: {cause}", Place("rows", 0))
    error.__cause__ = cause
    finding = error_finding(error)
    assert (finding.kind, finding.item, finding.type.setting) == (kind, origin, "" if origin else "cap")
    assert finding.stops_result and finding.message == f"Row 1: {cause}" and finding.place.row == 0


def test_each_type_of_finding_has_a_key_of_its_own_and_each_caveat_a_short_title():
    types = declared_types()
    assert len(types) > 50
    # Types may share a key if they say the same, and differ only in their remedy or their stake.
    wordings = {(declared.key, declared.template) for declared in types}
    assert [key for key, count in Counter(key for key, _ in wordings).items() if count > 1] == []
    assert [declared.key for declared in types if not re.fullmatch(r"[a-z_]+\.[a-z_0-9]+", declared.key)] == []
    caveats = [declared for declared in types if declared.kind == "caveat"]
    assert [declared.key for declared in caveats if not 0 < len(declared.title.split()) <= 8] == []
