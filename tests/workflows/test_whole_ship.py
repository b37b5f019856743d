from PySide6.QtCore import Qt
from pytest import approx

from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.paths import EXAMPLES


def test_two_designs_and_a_total(user, tmp_path):
    (tmp_path / "design.csv").write_text("p,s\n0.1,0.3\n0.9,0.856\n")
    user.import_file(tmp_path / "design.csv")
    user.fill("persons", "2200")
    user.click(user.panel.compare_button)
    user.fill("minutes", "120")
    user.select("Designs against design")
    assert "is less safe" in user.sentences
    side_by_side = user.page.tables[1]
    row = side_by_side.columns[0].values.index("Fatalities")
    assert [column.values[row] for column in side_by_side.columns[1:3]] == approx([1.14891, 1.23798], rel=1e-3)
    user.import_file(EXAMPLES / "ropax.xlsx")
    user.click(user.panel.periods_button)
    user.menu("Total")
    for name in ("design", "ropax", "2009-2012"):
        user.panel.parts.findItems(name, Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Checked)
        user.wait()
        if name == "ropax":
            assert user.result.curve.pll == approx(1.14891 + 0.158595, rel=1e-3)
            assert not any("counted once" in problem.message for problem in user.result.findings)
    assert any("counted once" in problem.message for problem in user.result.findings)
    assert user.result.curve.pll == approx(1.14891 + 0.158595, rel=1e-3)
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_a_totals_band_comes_from_joint_draws():
    trees = [
        TreeItem(name=name, samples=0, rows=(Branch(label="Fire", value="uniform(0, 1)", fatalities="1"),))
        for name in "ab"
    ]
    total = TotalItem(name="Total", parts=tuple(tree.id for tree in trees), samples=20_000)
    # The sum of two uniform variables is triangular; added quantiles would give 0.1 and 1.9.
    assert evaluate(Study().adding(*trees, total)).pages[total.id].data["band"]["pll"] == approx(
        [0.1**0.5, 2 - 0.1**0.5], abs=0.02
    )
