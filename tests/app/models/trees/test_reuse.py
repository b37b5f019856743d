"""Linked subtrees and named outcomes."""

import random

import pytest
from pytest import approx

from app.core.items import outline
from app.errors import InputError
from app.models.trees import reuse, stages
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.small_studies import cell, decision, option, scaling, total


def tree(name, *lines):
    rows = [
        Branch(id=f"{name} {label}", depth=depth, label=label, value=value, fatalities=n)
        for depth, label, value, n in lines
    ]
    return TreeItem(id=name, name=name, rows=tuple(rows))


def link(study, name, index, as_name):
    item = study.find(name)
    return study.replacing(item.changed(rows=reuse.named(item.rows, [index], as_name, reuse.names(study.items))))


def edit(study, name, index, **cells):
    item = study.find(name)
    return study.replacing(item.changed(rows=outline.changing(item.rows, {index: cells})))


def linked(sinks="0.2"):
    first = tree("A", (0, "Hit", "0.1", ""), (1, "Sinks", sinks, "10"), (1, "Floats", "rest", "0"))
    study = Study().adding(first, tree("B", (0, "Aground", "0.3", "0")))
    return link(link(study, "A", 0, "Flooded"), "B", 0, "flooded")


def plls(study):
    return [result.curve.pll for key, result in evaluate(study).results.items() if key in ("A", "B")]


def test_an_edit_of_either_use_changes_both():
    assert plls(linked()) == approx([0.2, 0.6])
    assert plls(edit(linked(), "B", 1, value="0.5")) == approx([0.5, 1.5])
    assert plls(edit(linked(), "A", 1, fatalities="1")) == approx([0.02, 0.06])


def test_an_unlinked_copy_goes_its_own_way():
    study = linked()
    study = study.replacing(study.find("B").changed(rows=reuse.unlinked(study.find("B").rows, 0)))
    assert plls(edit(study, "A", 1, value="0.5")) == approx([0.5, 0.6])


def test_an_option_on_one_use_equals_the_edit():
    study = linked().adding(total("A", "B"), decision("total"), option(scaling(cell("A", "A Sinks"), 0.5), name="Half"))
    assert evaluate(study).results[study.items[-1].id].curve.pll == approx(0.1 + 0.3)


def test_an_uncertain_value_is_one_quantity_in_all_its_uses():
    results = evaluate(linked("beta(2, 8)").adding(total("A", "B"))).results
    assert results["total"].interval == approx([4 * end for end in results["A"].interval])


def test_a_subtree_cannot_hold_itself():
    with pytest.raises(InputError, match="part of itself"):
        link(linked(), "A", 1, "Flooded")


def test_a_stage_in_a_linked_subtree_is_added_once_to_each_use():
    study = linked()
    rows, _ = stages.with_stage(study.find("A").rows, [1], stages.fork("Fast", [], ["0.25"]))
    study = edit(study.replacing(study.find("A").changed(rows=rows)), "B", 3, fatalities="2")
    assert plls(study) == approx([0.02 * 4, 0.06 * 4])


@pytest.mark.parametrize("seed", range(30))
def test_uses_stay_alike_under_random_edits(seed):
    rng, study = random.Random(seed), linked()
    for step in range(25):
        item = study.find(rng.choice("AB"))
        index = rng.randrange(len(item.rows))
        rows = rng.choice(
            [
                lambda rows, at: reuse.named(rows, [at], rng.choice("xyz"), reuse.names(study.items)),  # noqa: B023
                lambda rows, at: stages.with_stage(rows, [at], stages.fork("Q", [], ["0.5"]))[0],
                lambda rows, at: outline.changing(rows, {at: {"value": str(rng.random())}}),
                lambda rows, at: outline.deleting(rows, at) or rows,
                lambda rows, at: outline.inserting(rows, 0, rows[at : outline.end_of(rows, at)], False)[0],
                reuse.unlinked,
            ]
        )(item.rows, index)
        try:
            study = study.replacing(item.changed(rows=rows)) if len(rows) < 150 else study
        except InputError:
            continue
        shapes = {}
        for edited_tree in study.items:
            assert len({row.id for row in edited_tree.rows}) == len(edited_tree.rows)
            for place, row in enumerate(edited_tree.rows):
                below = edited_tree.rows[place + 1 : outline.end_of(edited_tree.rows, place)]
                shape = [row.fatalities, *((b.key, b.value, b.fatalities, b.depth - row.depth) for b in below)]
                assert not row.reuse or shapes.setdefault(row.reuse, shape) == shape, step
