"""After an edit the point values come first, and nothing is drawn again that need not be."""

import pytest

from app.core.results import bands
from app.models.options import interval
from app.risk.uncertain import drivers
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.pages.headline import headline
from tests.support.random_studies import close, computed, figures, random_study, seeds, with_items, with_values, without


@pytest.mark.parametrize("seed", seeds(2))
def test_the_first_stage_has_the_final_points_and_verdicts_and_no_old_band(seed):
    sample, evaluator = random_study(seed, own_uncertainty=False), Evaluator()
    study = with_values(sample.study, sample.at_points("judged"))
    before = computed(study, evaluator)
    study = with_values(study, {"p_door": "[0.01, 0.02]", "f_fire": "1e-3"})
    first = evaluate(study, evaluator=evaluator, points_first=True)
    last, afresh = computed(study, evaluator), computed(study)
    assert {"models", "decision"} <= first.provisional and not last.provisional and not first.faults
    for item in study.items:
        early, final = first.results[item.id], last.results[item.id]
        assert figures(last, item.id) == close(figures(afresh, item.id))
        assert early.curve == final.curve and first.overall.keys() == last.overall.keys()
        if item.id in first.provisional:
            assert early.band is None or early.band is not before.results[item.id].band
            assert "not computed yet" in headline(first, item.id).caveat
        else:
            assert early is final
    assert [judged.region for judged in first.overall.values()] == [judged.region for judged in last.overall.values()]
    assert first.results["models"].band is None and first.results["records"] is before.results["records"]


def test_a_new_label_draws_nothing_again(monkeypatch):
    study, evaluator = random_study(1).study, Evaluator()
    study = without(study, "design", "comparison", "sensitivity")
    before, plain = computed(study, evaluator), study.find("plain")
    for owner, name in ((bands, "propagate"), (drivers, "narrowing"), (drivers, "ensemble"), (interval, "drawn_fall")):
        monkeypatch.setattr(owner, name, lambda *_, name=name: pytest.fail(f"{name} ran again"))
    after = computed(
        with_items(study, plain.changed(rows=(plain.rows[0].changed(label="Blaze"), *plain.rows[1:]))), evaluator
    )
    assert "Blaze" in "".join(after.pages["plain"].tables[0].columns[-1].values)
    assert all(figures(after, item.id) == figures(before, item.id) for item in study.items)


def test_every_kind_has_a_page_while_its_bands_are_still_to_come():
    evaluation = evaluate(random_study(1).study, long_work=False, points_first=True)
    assert {"comparison", "decision"} <= {evaluation.study.find(key).kind for key in evaluation.provisional}
    assert all(page.title for page in evaluation.pages.values()) and not evaluation.faults
