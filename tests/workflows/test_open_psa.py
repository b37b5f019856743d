"""Open-PSA models in the window: in from several files, edited, saved, and out again."""

import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from app.models.faults import analysis
from tests.support.faults import imported, top_probabilities
from tests.support.openpsa import ABC, EVENT_TREES, A, B, C, Q, event, event_tree, gate, group, model, of
from widgets.outline.value_dialog import ValueDialog
from widgets.results.table import ResultsTable


def top(user):
    return user.result.detail.probabilities["top"]


def test_two_files_come_in_as_one_step_with_their_parameter(user, tmp_path):
    (tmp_path / "logic.xml").write_text(model(gate("top", of("and", A, B))))
    shared = of("define-parameter", of("uniform-deviate", 0, 0.5), attributes='name="q"')
    (tmp_path / "data.xml").write_text(of("opsa-mef", of("model-data", shared, event("a", Q), event("b", Q))))
    user.menu("Fault trees from Open-PSA")
    dialog = user.dialog(QFileDialog)
    dialog.setDirectory(str(tmp_path))
    dialog.findChild(QLineEdit, "fileNameEdit").setText('"logic.xml" "data.xml"')
    dialog.accept()
    user.wait()
    assert [parameter.name for parameter in user.session.study.parameters] == ["q"]
    assert top(user) == pytest.approx(0.0625)
    user.session.undo_stack.undo()
    assert not user.session.study.items and not user.session.study.parameters


def test_a_gate_and_a_common_cause_model_are_edited_saved_and_exported(user, tmp_path):
    (path := tmp_path / "model.xml").write_text(
        model(gate("top", of("and", A, B)), group("MGL", 2, 0.2, members=(A, B)))
    )
    user.drop(path)
    panel = user.panel
    panel.controller.select(0)
    user.choose(panel.type, "NAND")
    user.type_in(panel.groups, 0, 1, "alpha: 0.75; 0.25")
    user.wait()
    expected = 1 - 0.004 - 0.996 * 0.006**2
    assert top(user) == pytest.approx(expected, abs=1e-12)
    user.click(panel.export_button)
    user.give_file(tmp_path / "out.xml")
    assert top_probabilities(imported(tmp_path / "out.xml"))["top"] == pytest.approx(expected, abs=1e-12)
    user.export(tmp_path / "report.xlsx")
    user.save_and_reopen(tmp_path / "study.keelrisk")


def test_an_event_tree_comes_in_with_its_fault_trees(user, tmp_path):
    (path := tmp_path / "model.xml").write_text(event_tree(*EVENT_TREES["shared event"][0]))
    questions = []
    user.session.asked.connect(lambda question, _: questions.append(question))
    user.drop(path)
    assert not questions
    assert [item.name for item in user.session.study.items] == ["model", "f", "g", "I"]
    user.select("I")
    assert "needs its consequence" in user.result.obstacle.message


def test_gates_get_their_values_after_the_top(user, tmp_path, monkeypatch):
    monkeypatch.setattr(analysis, "STEPS_AT_ONCE", 0)
    (path := tmp_path / "model.xml").write_text(model(gate("top", of("and", A, of("or", B, C))), ABC))
    user.drop(path)
    user.wait()
    assert "top/2" not in user.result.detail.probabilities
    assert user.panel.drawing.later_values == (user.result, pytest.approx({"top/2": 0.44}))


@pytest.mark.parametrize("text", ["normal(0.1, 0.01)", "histogram(0.1, 0.2, 3, 0.6, 1)"])
def test_the_value_dialog_keeps_an_imported_distribution(user, text):
    applied = []
    ValueDialog(user.window, text, applied.append)
    user.confirm()
    assert applied == [text]


def test_the_rows_of_a_result_that_needs_no_wrapping_are_seen(user, tmp_path):
    (path := tmp_path / "model.xml").write_text(model(gate("top", of("and", A, B)), ABC))
    user.window.resize(2400, 900)
    user.drop(path)
    table = user.window.results.findChild(ResultsTable)
    assert not table.wordWrap() and table.rowHeight(0) >= table.fontMetrics().height()
