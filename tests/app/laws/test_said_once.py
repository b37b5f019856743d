"""Law 9. One cause is said once, at the place where it can be mended."""

import random
from collections import Counter
from functools import cache

import pytest

from app.cli.output import warning_text
from app.reporting.excel.report import report_pages
from app.reporting.word.blocks import Paragraph, TableBlock
from app.reporting.word.report import report_blocks
from app.study.evaluation import evaluate
from app.study.pages.caveats import MOST_NAMED
from tests.support.random_studies import computed, random_study, seeds, with_items, with_values, without
from tests.support.small_studies import total


@cache
def original(seed):
    return computed(without(random_study(seed).study, "sensitivity"))


def caveats(evaluation):
    return Counter((cause.finding.key, cause.item_id) for cause in evaluation.causes if cause.finding.kind == "caveat")


def texts_of(tables):
    return [str(value) for table in tables for column in table.columns for value in column.values]


@pytest.mark.parametrize("seed", seeds(3))
def test_a_planted_doubt_is_one_more_finding_at_its_own_item(seed):
    before = original(seed)
    records = before.study.find("records")
    casualties = records.casualties
    for row in random.Random(seed).sample(range(0, 45, 3), 4):  # Early fires, which a subset has too.
        casualties = casualties.correcting({(row, "consequence"): "unknown"})
    after = evaluate(with_items(before.study, records.changed(casualties=casualties)))
    (cause,) = (cause for cause in after.causes if cause.finding.key == "records.unknown_cells")
    assert cause.item_id == "records" and len(cause.finding.details) == 4
    assert cause.finding.kind == "note" or {"records", "early"} <= set(cause.affects)
    assert "models" not in cause.affects


@pytest.mark.parametrize("seed", seeds(3))
def test_a_planted_error_is_the_only_one_and_names_all_that_it_stops(seed):
    study, chance = original(seed).study, random.Random(seed)
    tree = study.find(chance.choice(["plain", "sailing"]))
    wrong_cell = with_items(study, tree.changed(rows=(tree.rows[0].changed(value="-1"), *tree.rows[1:])))
    wrong_parameter = with_values(study, {chance.choice(["p_door", "p_alarm", "f_fire"]): "tri(3, 2, 1)"})
    for broken, origin in ((wrong_cell, tree.id), (wrong_parameter, "")):
        evaluation = evaluate(broken)
        (cause,) = (cause for cause in evaluation.causes if cause.finding.is_error)
        stopped = {key for key, result in evaluation.results.items() if result.obstacle}
        assert (cause.item_id, set(cause.affects)) == (origin, stopped) and len(stopped) > 1


@pytest.mark.parametrize("seed", seeds(2))
def test_another_total_of_the_same_parts_brings_no_new_cause(seed):
    before = original(seed)
    whole = before.study.find("ship")
    after = evaluate(before.study.adding(total("ship", name="again", people=whole.people, samples=whole.samples)))
    assert set(caveats(after)) == set(caveats(before))


@pytest.mark.parametrize("seed", seeds(2))
def test_a_caveat_is_spelt_out_once_in_a_report_and_again_only_if_it_is_in_the_summary(seed):
    evaluation = original(seed)
    blocks, pages = report_blocks(evaluation), report_pages(evaluation)
    word = [block.text for block in blocks if isinstance(block, Paragraph)]
    word += texts_of(block.table for block in blocks if isinstance(block, TableBlock))
    workbook = [text for page in pages for text in (*page.sentences, *(finding.message for finding in page.findings))]
    workbook += texts_of(table for page in pages for table in page.tables)
    allowed = Counter()
    for cause in evaluation.open_caveats:
        allowed[cause.finding.message] += 2 if cause.number <= MOST_NAMED else 1
    assert allowed
    for report in (word, workbook):
        assert {message: sum(text.count(message) for text in report) for message in allowed} == allowed
    warnings = [warning_text(cause, evaluation) for cause in evaluation.open_caveats]
    assert len(set(warnings)) == len(warnings)
