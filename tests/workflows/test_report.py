"""The Word report, from the window."""

import docx
from PySide6.QtCore import Qt

from tests.support.studies import tree
from widgets.common.form import Form


def type_paragraph(user, menu, path, text):
    user.menu(menu)
    dialog = user.dialog()
    user.qtbot.keyClicks(editor := dialog.findChild(Form).editor(path), text)
    editor.parent().commit()
    dialog.reject()
    user.wait()


def test_own_text_and_accepted_points_reach_the_report_and_are_saved(user, tmp_path):
    user.session.add(tree(0.01, name="Fire"))
    type_paragraph(user, "Report text", "report.texts.summary", "We advise drenchers.")
    type_paragraph(user, "Study details", "about.checker", "The class surveyor")
    user.menu("Export report")
    points = user.dialog().points
    assert [points.item(row).text().partition(".")[0] for row in range(points.count())] == ["No source", "Title page"]
    points.item(0).setCheckState(Qt.CheckState.Checked)
    user.confirm()
    user.give_file(tmp_path / "report.docx")
    report = docx.Document(tmp_path / "report.docx")
    assert (
        "We advise drenchers." in [paragraph.text for paragraph in report.paragraphs] and len(report.inline_shapes) >= 2
    )
    assert report.tables[1].cell(2, 1).text == "The class surveyor"
    assert [cell.text for cell in report.tables[-2].columns[3].cells] == ["State", "accepted", "open"]
    user.save_and_reopen(tmp_path / "study.keelrisk")
    assert len(user.session.study.acceptances) == 1


def test_a_point_leads_to_its_item(user):
    user.session.add(fire := tree(0.01, name="Fire"))
    user.session.add(tree(0.01, name="Flooding", note="From the owner's records."))
    user.menu("Export report")
    user.click(user.dialog().go_button)
    assert user.session.selected_id == fire.id
