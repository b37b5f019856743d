"""Law 6. Every input that moved a result is listed with it, and no input that the user can see is ignored."""

import pytest

from app.core.items.item import CurveItem
from app.study.evaluator import Evaluator
from tests.support.random_studies import (
    close,
    column,
    computed,
    figures,
    models_only,
    random_study,
    seeds,
    typed_in,
    with_items,
    with_values,
    without,
    without_bands,
)


def quick_study(seed):
    sample = random_study(seed, own_uncertainty=False)
    study = with_values(without(sample.study, "sensitivity"), sample.at_points("random", "judged"))
    return sample, without_bands(study)


def points(evaluation):
    return {item.id: figures(evaluation, item.id, bands=False) for item in evaluation.study.items}


def listed(page):
    if not any(table.title == "Parameters used" for table in page.tables):
        return {}
    return dict(zip(*(column(page, "Parameters used", title) for title in ("Name", "Point value")), strict=True))


@pytest.mark.parametrize("seed", seeds(2))
def test_a_parameter_is_listed_with_every_result_that_it_moves(seed):
    (sample, study), evaluator = quick_study(seed), Evaluator()
    base = computed(study, evaluator)
    before, moves = points(base), 0
    for name, value in sample.values.items():
        study_after = with_values(study, {name: repr(value.point * 0.9)})
        after = computed(study_after, evaluator)
        for item_id, moved in points(after).items():
            if moved != close(before[item_id]):
                moves += 1
                assert listed(base.pages[item_id]).get(name) == close(value.point), (name, item_id)
                assert listed(after.pages[item_id]).get(name) == close(value.point * 0.9), (name, item_id)
    assert moves > len(sample.values)


@pytest.mark.parametrize("seed", seeds(1))
def test_every_edit_reaches_the_results_that_are_kept_between_edits(seed):
    (sample, study), evaluator = quick_study(seed), Evaluator()
    computed(study, evaluator)
    for change in sample.changes[seed % 5 :: 5]:
        study = typed_in(study, [change])
        assert points(computed(study, evaluator)) == points(computed(study)), change


@pytest.mark.parametrize("seed", seeds(1))
def test_no_value_that_is_typed_into_a_model_is_ignored(seed):
    study = without(models_only(quick_study(seed)[1]), "total", "criterion")
    evaluator = Evaluator()
    before, tried = points(computed(study, evaluator)), 0
    for item in study.items:
        for edited in single_edits(item):
            after = computed(
                study.replacing(edited) if item.kind == "faulttree" else with_items(study, edited), evaluator
            )
            assert figures(after, item.id, bands=False) != close(before[item.id], rel=1e-12), edited
            tried += 1
    assert tried > 30


def single_edits(item):
    def lowered(text):
        return f"0.9 * ({text.removeprefix('=')})"

    if item.kind in ("tree", "faulttree"):
        # Moving a chance between branches changes nothing if both end alike, so only the ends of a tree are tried.
        for index, row in enumerate(item.rows):
            fields = ["value"] if item.kind == "faulttree" or not row.depth else list(row.consequences)
            for field in (field for field in fields if row.cell(field) not in ("", "0")):
                edited = row.with_cells({field: lowered(row.cell(field))})
                yield item.changed(rows=(*item.rows[:index], edited, *item.rows[index + 1 :]))
    if item.kind == "faulttree":
        yield item.changed(groups=[(name, lowered(beta)) for name, beta in item.groups])
    if item.kind == "typed":
        yield item.changed(rows=[(lowered(n), f) for n, f in item.rows])
        yield item.changed(rows=[(n, lowered(f)) for n, f in item.rows])
    if item.kind == "flooding":
        yield from (
            item.put(path, lowered(item.get(path))) for path in ("persons", "frequency", "minutes", "lost_cost")
        )
    paths = {"flooding": ["delay", "loss_factor"], "profile": ["frequency"]}.get(item.kind, [])
    paths += ["people.crew", "people.passenger_share"] if isinstance(item, CurveItem) and item.people.given else []
    yield from (item.with_formula(path, f"{item.get(path)} * (1 - b_common)") for path in paths)
