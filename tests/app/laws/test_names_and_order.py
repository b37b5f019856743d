"""Law 4. Renaming or reordering moves no point value and no band."""

import random
from functools import cache

import pytest

from app.study.parameter_edits import with_parameters
from app.study.storage import open_study, save_study
from tests.support.random_studies import close, computed, data, figures, random_study, seeds

NAMES = ["Zeta", "alpha 2", "Å (aft)", "door's state", "x-1", "rest", "2nd", "min", "e5", "fore peak", "t", "k", "a/b"]


@cache
def original(seed):
    return computed(random_study(seed).study)


def assert_same_numbers(seed, study):
    before, after = original(seed), computed(study)
    for item in study.items:
        assert figures(after, item.id) == close(figures(before, item.id), rel=1e-7), item.id
    tornadoes = [
        sorted(value for bar in data(evaluation, "sensitivity").get("tornado", {}).values() for value in bar["result"])
        for evaluation in (before, after)
    ]
    assert tornadoes[1] == close(tornadoes[0])
    advised = [
        {item.id for item in evaluation.study.items if item.name in data(evaluation, "decision")["cost_effective"]}
        for evaluation in (before, after)
    ]
    assert advised[1] == advised[0]


def shuffled(chance, values):
    return chance.sample(list(values), len(values))


def with_siblings_shuffled(chance, rows):
    if not rows:
        return []
    starts = [index for index, row in enumerate(rows) if row.depth == rows[0].depth]
    parts = [rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)]
    return [row for part in shuffled(chance, parts) for row in (part[0], *with_siblings_shuffled(chance, part[1:]))]


@pytest.mark.parametrize("seed", seeds(2))
def test_renaming_moves_no_number(seed, tmp_path):
    study, chance = random_study(seed).study, random.Random(seed)
    names = zip(study.parameters, shuffled(chance, NAMES), strict=False)
    study = with_parameters(study, [parameter.changed(name=name) for parameter, name in names])
    for item_id in [item.id for item in study.items]:
        study = study.replacing(study.find(item_id).changed(name=f"Item {chance.random()}"))
        for index in range(len(study.find(item_id).rows) if study.find(item_id).kind in ("tree", "faulttree") else 0):
            rows = list(study.find(item_id).rows)
            rows[index] = rows[index].changed(label=f"Label {chance.randrange(10**9)}")
            study = study.replacing(study.find(item_id).changed(rows=rows))
    save_study(study, tmp_path / "renamed.keelrisk")
    assert_same_numbers(seed, open_study(tmp_path / "renamed.keelrisk"))


@pytest.mark.parametrize("seed", seeds(2))
def test_reordering_moves_no_number(seed):
    study, chance = random_study(seed).study, random.Random(seed)
    for item in study.items:
        if item.kind in ("tree", "faulttree"):
            study = study.replacing(item.changed(rows=with_siblings_shuffled(chance, item.rows)))
        elif field := {"total": "parts", "option": "changes", "typed": "rows"}.get(item.kind):
            study = study.replacing(item.changed(**{field: getattr(item, field)[::-1]}))
    study = with_parameters(study, shuffled(chance, study.parameters))
    assert_same_numbers(seed, study.changed(items=shuffled(chance, study.items)))
