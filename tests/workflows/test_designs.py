"""A design with its own model, from the window to the reports."""

import docx
from pytest import approx

from tests.support.small_studies import event, study_of, total


def test_a_new_design_asks_what_it_replaces_and_keeps_the_answer(user, tmp_path):
    models = event("Collision", 0.02), event("Fire", 0.06), event("Collision B", 0.04), event("Fire B", 0.03)
    user.session.edit("Build", lambda _: study_of(*models, total("Collision", "Fire", name="Whole ship")))
    user.wait()
    user.select("Collision B")
    user.menu("Design")
    assert "replace all of “Whole ship”, or a part of it?" in user.panel.error.text()
    choice = user.panel.form.editor("replaces")
    assert [choice.itemText(row) for row in range(choice.count())] == [
        "not chosen",
        "all of “Whole ship”",
        "Collision",
        "Fire",
    ]
    user.fill("replaces", "Collision")
    assert "is less safe" in user.sentences and "1.25 times" in user.sentences

    user.fill("curve", "Fire B")
    assert user.result.obstacle.kind == "question"
    user.fill("replaces", "Fire")
    assert user.result.curve.pll == approx(0.05)
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after
    user.export(tmp_path / "report.docx")
    text = " ".join(paragraph.text for paragraph in docx.Document(tmp_path / "report.docx").paragraphs)
    assert "“Fire B” replaces “Fire”. The rest of “Whole ship” is counted on both sides." in text
