"""Lives, oil and money, from the window."""

import openpyxl
import pytest
from pytest import approx

from tests.support.paths import EXAMPLES


def type_cells(user, **cells):
    table = user.panel.outline.table
    for heading, text in cells.items():
        column = next(place for place, title in enumerate(table.outline.headings()) if title.startswith(heading))
        user.type_in(table, 0, column, text)


def test_from_a_ship_to_a_design_and_the_report(user, tmp_path):
    user.menu("Ship")
    user.fill("type", "Tanker")
    user.fill("people.crew", "20")
    user.fill("pricing", "Flat")
    user.panel.measures.editor("by_group").click()
    user.paste(user.panel.consequences, "Out of service\tdays")
    user.click(user.panel.criterion_button)
    assert user.session.selected.preset == "tanker"
    user.menu("Empty event tree")
    user.panel.controller.add(True)
    user.wait()
    type_cells(user, Value="0.001", Crew="10% * crew", Cost="5 million", Spill="100 t", Out="30")
    expected = {"fatalities": 0.002, "crew_fatalities": 0.002, "cost": 5000, "spill": 0.1, "Out of service": 0.03}
    assert {loss.json_key: loss.curve.pll for loss in user.result.losses.values()} == approx(expected)

    diagram = user.window.diagram
    user.window.tabs.setCurrentWidget(diagram)
    user.choose(diagram.choice, "Oil spilt")
    assert diagram.view.shown_chart.x_label == "N (tonnes)"
    assert [series.x.max() for series in diagram.view.shown_chart.series] == [100]

    user.select("Ship")
    assert user.panel.form.editor("people.crew").text() == "20"
    user.fill("people.crew", "30")
    user.menu("Design")
    user.click(user.panel.add_button)
    user.dialog().picker.search.setText("1 event")
    user.confirm()
    assert user.result.curve.pll == approx(0.0015) and "is at least as safe" in user.sentences
    user.menu("Risk control option")
    user.click(user.panel.add_button)
    user.dialog().picker.search.setText("Spill of")
    user.confirm()
    user.fill("cost", "tri(30k, 40k, 50k)")
    assert "is worth its cost" in user.sentences and "CATS of 32,000" in user.sentences

    user.export(tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"Ship", "Designs"} <= set(book.sheetnames) and {"Switching values", "What it averts"} <= cells
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_the_environmental_index_is_typed_and_gets_its_own_matrix(user):
    user.drop(EXAMPLES / "tanker.keelrisk")
    user.select("Hazards")
    headings, model = user.panel.model.headings(), user.panel.table.model()
    user.type_in(user.panel.table, 0, headings.index("Environmental severity index"), "6")
    assert model.index(0, headings.index("Environmental risk index")).data() == "10"
    user.choose(user.panel.harm, "Harm to the environment")
    assert (user.panel.matrix.columnCount(), user.panel.matrix.item(3, 5).text()) == (6, "1")


@pytest.mark.parametrize(("ship_type", "criteria"), [("Tanker", ["tanker"]), ("Other passenger", [])])
def test_an_import_proposes_no_criterion_of_another_ship_type(user, ship_type, criteria):
    user.menu("Ship")
    user.fill("type", ship_type)
    user.import_file(EXAMPLES / "ropax.xlsx")
    assert user.session.selected.kind == "records"
    assert [item.preset for item in user.session.study.items if item.kind == "criterion"] == criteria
