from pytest import approx

from tests.support.paths import EXAMPLES


def test_fit_fix_a_value_and_set_borders(user, tmp_path):
    user.import_file(EXAMPLES / "ropax.xlsx")
    user.menu("Fit")
    user.fill("groups", "2")
    user.fill("cap", "6000")
    assert user.page.data["fits"][0]["objective"] == approx(0.39941, rel=1e-3)
    assert "Fit, extrapolated" in [series.name for series in user.window.diagram.view.shown_chart.series]
    user.type_in(user.panel.parameters, 1, 1, "3500")
    assert user.result.curve.n[-1] == 3500
    user.click(user.panel.fix_button)
    before = user.result.curve.pll
    user.type_in(user.panel.parameters, 1, 0, "2")
    assert user.result.curve.pll < before / 2
    user.menu("Undo")
    user.menu("Undo")
    user.fill("resamples", "10")
    assert user.result.band and "not computed yet" in user.sentences
    user.click(user.window.results.start_button)
    assert "bootstrap test" in user.sentences
    user.fill("resamples", "0")

    user.menu("Type II")
    user.fill("persons", "700")
    assert any("reverse of its purpose" in problem.message for problem in user.result.findings)
    assert next(fact.value for fact in user.page.facts if fact.label.startswith("Implied")) == approx(1e-4)
    user.menu("Published ship type")
    user.dialog().view.selectRow(4)
    user.confirm()
    assert "rises for n = 7 to 28" in user.sentences
    user.export(tmp_path / "report.xlsx")
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_sub_groups_from_a_column(user, tmp_path):
    (tmp_path / "r.csv").write_text(
        "Year,Size,Killed\n" + "".join(f"2001,Small,{n}\n2002,Large,{n * n}\n" for n in (1, 1, 2, 3, 5, 9))
    )
    user.import_file(tmp_path / "r.csv")
    user.menu("Fit")
    user.choose(user.panel.column_choice, "Size")
    small, large = user.result.detail.mixture.groups
    assert small.limit < 81 <= large.limit and small.share == large.share == 0.5
