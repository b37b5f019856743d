"""What the reports say of a study that is not finished."""

from app.reporting.excel.report import report_pages
from app.reporting.word.blocks import Paragraph, TableBlock
from app.reporting.word.report import report_blocks
from app.study.checklist import default_points, with_ticks
from app.study.evaluation import evaluate
from app.study.pages.headline import headline
from tests.support.small_studies import comparison, decision, design, event, option, ship, study_of, total
from tests.support.studies import typed


def word_texts(evaluation):
    blocks = report_blocks(evaluation)
    tables = [block.table for block in blocks if isinstance(block, TableBlock)]
    cells = [str(value) for table in tables for column in table.columns for value in column.values]
    return [*(block.text for block in blocks if isinstance(block, Paragraph)), *cells]


def test_a_first_step_is_for_the_author_and_what_waits_for_it_is_no_error():
    evaluation = evaluate(study_of(typed(id="A", name="A"), total("A"), decision("total"), option()))
    assert not any(result.obstacle.is_error for result in evaluation.results.values())
    assert evaluation.results["total"].obstacle.message == "It waits for “A”, which has no result yet."
    pages = report_pages(evaluation)
    texts = word_texts(evaluation) + [text for page in pages for text in page.sentences]
    texts += [finding.message for page in pages for finding in page.findings]
    assert "“A” is not filled in yet, so “total”, “decision” and “option” have no result." in texts
    assert "paste" in headline(evaluation, "A").figures[0] and not [text for text in texts if "paste" in text]


def test_a_design_or_an_option_that_changes_nothing_is_new_and_not_called_safe():
    evaluation = evaluate(study_of(event("A", 0.01), comparison("A"), design(), decision("A"), option()))
    assert [headline(evaluation, name).mark for name in ("design", "option")] == ["New", "New"]
    text = " ".join(word_texts(evaluation))
    assert "“design” changes nothing yet" in text and "is at least as safe" not in text


def test_the_workbook_says_which_defaults_are_confirmed():
    def states(study):
        (table,) = (t for page in report_pages(evaluate(study)) for t in page.tables if t.title.startswith("Points"))
        return dict(zip(table.columns[0].values, table.columns[3].values, strict=True))

    study = study_of(ship())
    point = default_points(study, study.ship)["years"]
    assert states(study)["Default value"] == "open"
    assert states(with_ticks(study, [point], {point.key}))["Default value"] == "confirmed"
