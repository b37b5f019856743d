"""What a fault tree notices, and how grave it is."""

from app.core.values.parameters import Parameter
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.faults import result, tree
from tests.support.studies import evaluated


def kinds(item):
    return {key: finding.kind for key, finding in evaluated(item).findings.items()}


def test_an_ordinary_tree_has_no_finding():
    assert not kinds(tree("t|and", " a||beta(2, 8)|g", " b||beta(2, 8)|g", " c||[0.1, 0.2]", groups=(("g", "0.1"),)))


def test_a_new_tree_says_what_to_do_first():
    assert result(tree()).obstacle.key == "item.empty"
    assert result(tree("a||0.1")).obstacle.is_error


def test_an_interval_that_may_be_too_wide_is_a_note():
    pairs = [line for i in range(7) for line in (f" g{i}|xor", f"  a{i}||[0.1, 0.2]", f"  b{i}||0.3")]
    assert kinds(tree("t|or", *pairs)) == {"faults.outer_bound": "note", "faults.negation": "note"}


def test_one_value_in_several_cells_is_one_finding():
    item = tree("t|and", " a||p + 0.7", " b||p + 0.7", demands="p - 0.1")
    findings = (
        evaluate(Study(parameters=(Parameter(name="p", value="beta(2, 8)"),)).adding(item)).results[item.id].findings
    )
    assert [(finding.key, [detail.text for detail in finding.details]) for finding in findings] == [
        ("values.draws_held", ["a", "b"]),
        ("values.draws_held", ["Demands"]),
    ]


def test_a_wrong_parameter_is_not_listed_again_at_its_cells():
    item = tree("t|and", " a||p", " b|human|0.1||p at 0.5")
    causes = evaluate(Study(parameters=(Parameter(name="p", value="1 +"),)).adding(item)).causes
    assert [cause.owner for cause in causes if cause.finding.is_error] == ["Parameters"]
