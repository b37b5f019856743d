import openpyxl
import pytest
from pytest import approx

from app.core.values.notation import parse_value
from app.errors import InputError
from app.formats.plain_table import write_tree
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.risk.uncertain.values import Exact, Judged, Random
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study
from tests.support.libreoffice import recalculated
from tests.support.paths import PUBLISHED


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.14", Exact(0.14)),
        ("14%", Exact(0.14)),
        ("1E-3", Exact(0.001)),
        (" Beta(11, 10.3) ", Random("beta", 11, 10.3)),
        ("beta(11; 10,3)", Random("beta", 11, 10.3)),
        ("0.5 * beta(2, 3)", Random("beta", 2, 3, 0.5)),
        ("gamma(2, 100)", Random("gamma", 2, 100)),
        ("lognormal(0.01, 3)", Random("lognormal", 0.01, 3)),
        ("uniform(0.1, 0.2)", Random("uniform", 0.1, 0.2)),
        ("tri(0, 0.14, 0.28)", Judged(0, 0.14, 0.14, 0.28)),
        ("trap(0, 0.1, 0.2, 0.4)", Judged(0, 0.1, 0.2, 0.4)),
        ("interval(0.1, 0.3)", Judged(0.1, 0.1, 0.3, 0.3)),
    ],
)
def test_notation(text, value):
    assert parse_value(text, "probability") == value


def test_counts():
    assert parse_value("0 of 10", "probability") == Random("beta", 0.5, 10.5, counts=(0, 10))
    rate = parse_value("30 of 12", "frequency")
    assert (rate.family, rate.point) == ("gamma", 2.5)


@pytest.mark.parametrize(
    "text",
    ["", "1.2", "-0.1", "nan", "tri(0.3, 0.2, 0.4)", "tri(0, 0.5, 1.1)", "beta(0, 1)", "beta(1)", "5 of 3", "abs(1)"],
)
def test_what_is_no_probability(text):
    with pytest.raises(InputError):
        parse_value(text, "probability")


@pytest.mark.parametrize(
    ("values", "name", "rows", "words"),
    [
        (("0.5", "0.4"), "", [1, 2], "add up to 0.9"),
        (("1.5", "rest"), "", [1], "cannot be above 1"),
        (("rest", "rest"), "", [2], "only one rest"),
        (("0.2", "0.8"), "crew", [2], "One name has one value"),
    ],
)
def test_errors_are_marked_in_their_cells(values, name, rows, words):
    leaves = [Branch(depth=1, label=f"B{i}", value=text, fatalities="1", name=name) for i, text in enumerate(values)]
    item = TreeItem(rows=(Branch(label="Fire", value="0.01"), *leaves))
    result = evaluate(Study().adding(item)).results[item.id]
    assert result.curve is None
    (error,) = result.findings
    places = [detail.place for detail in error.details] or [error.place]
    assert [(place.row, place.column) for place in places] == [(row, "Value") for row in rows]
    assert words in error.message


def test_the_command_names_the_cell_in_the_file(cli, tmp_path):
    path = tmp_path / "tree.csv"
    path.write_text("Branch,Value,Fatalities\nFire,0.01,\nFlood,0.02,3\nFire > Out,rest,0\nFire > Spreads,1.5,10\n")
    message = cli.refusal("tree", path)
    assert "cell B5" in message and "cannot be above 1" in message


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_an_exported_tree_reads_back(cli, tmp_path, suffix):
    rows = (
        Branch(label="Fire, 主机", value="1.234", name="fire", source="=Table 3; “GISIS”"),
        Branch(depth=1, label="Heel > 15°", value="tri(0, 0.1, 0.3)", fatalities="12.5%", cost="2e6"),
        Branch(depth=1, label="Upright", value="rest"),
        Branch(depth=2, label="1", value="3 of 12", fatalities="1.125"),
        Branch(depth=2, label="2", value="rest", fatalities="0", spill="40"),
    )
    table, saved = tmp_path / f"tree{suffix}", tmp_path / "tree.keelrisk"
    study = Study().adding(TreeItem(rows=rows))
    assert write_tree(study.items[0], table, study.parameters) == []
    cli.json("tree", table, "--persons", 200, "--save", saved)
    again = open_study(saved)
    assert [(parameter.name, parameter.value, parameter.source) for parameter in again.parameters] == [
        ("fire", "1.234", rows[0].source)
    ]
    expected = (Branch(label=rows[0].label, value="fire"), *rows[1:])
    assert [row.changed(id="") for row in again.items[0].rows] == [row.changed(id="") for row in expected]


def test_the_reports_tree_is_live(cli, tmp_path):
    path = tmp_path / "report.xlsx"
    assert cli.json("tree", PUBLISHED / "shared_parameter_tree.csv", "--report", path)["pll"] == approx(0.2894)
    book = openpyxl.load_workbook(path)
    crew = next(row for row in book["Parameters"].iter_rows() if "crew" in str(row[0].value).lower())
    crew[2].value = 0.5  # Its second use and both rests must follow.
    book.save(path)
    live = next(
        row
        for sheet in recalculated(path, tmp_path)
        for row in sheet.iter_rows(values_only=True)
        if row[0] == "PLL from the live tree"
    )
    assert live[2] == approx(0.008 * (0.5 * 0.1 * 10 + 0.5 * 40) + 0.003 * (0.5 * 90 + 0.5 * 5))


def fork(label, **values):
    leaves = [Branch(depth=1, label=name, name=name, value=text, fatalities="1") for name, text in values.items()]
    return Branch(label=label, value="0.01"), *leaves, Branch(depth=1, label="Else", value="rest", fatalities="0")


def warnings(*items):
    result = evaluate(Study().adding(*items)).results[items[-1].id]
    assert not result.obstacle
    return " ".join(finding.message for finding in result.findings if finding.kind == "caveat")


@pytest.mark.parametrize(("siblings", "warned"), [({}, True), ({"c": "2 of 10"}, True), ({"b": "2 of 10"}, False)])
def test_a_named_count_that_is_drawn_in_two_ways(siblings, warned):
    first, other = fork("Fire", a="3 of 10", b="2 of 10"), fork("Flood", a="3 of 10", **siblings)
    assert ("different draws" in warnings(TreeItem(rows=first + other))) == warned
    trees = TreeItem(rows=first), TreeItem(rows=other)
    assert ("different draws" in warnings(*trees, TotalItem(parts=tuple(tree.id for tree in trees)))) == warned


@pytest.mark.parametrize(("second", "refused"), [("0.3", True), ("20%", False)])
def test_a_name_cannot_have_another_value_in_another_tree(second, refused):
    first, other = TreeItem(rows=fork("Fire", crew="0.2")), TreeItem(rows=fork("Flood", Crew=second))
    inner = TotalItem(parts=(other.id,))
    whole = TotalItem(parts=(first.id, inner.id))
    results = evaluate(Study().adding(first, other, inner, whole)).results
    if refused:
        assert "One name has one value" in results[other.id].obstacle.message and results[whole.id].curve is None
    else:
        assert results[whole.id].curve.pll == approx(2 * 0.01 * 0.2)
