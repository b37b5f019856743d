"""Tables of parameters, as people and spreadsheets save them."""

import openpyxl
import pytest
from pytest import approx

from tests.support.cli import messages

TREE = [["Branch", "Value", "Fatalities", "Name"], ["Fire", "f", "dead", ""]]


@pytest.fixture
def command(tmp_path):
    def with_table(text):
        (tmp_path / "tree.csv").write_text("\n".join(map(",".join, TREE)))
        (tmp_path / "values.csv").write_text(text, encoding="utf-8")
        return "tree", tmp_path / "tree.csv", "--parameters", tmp_path / "values.csv"

    return with_table


@pytest.mark.parametrize(
    "text",
    [
        'Name,Value\nf,0.02\ndead,"1,250"\n',
        "Name;Value\nf;0,02\ndead;1.250\n",
        'Name,Value\nhalf,0.01\nf,=2 * half\ndead,"1,250"\n',
        "Name;Value\nf;tri(0,01, 0,02, 0,03)\nshare;0,5\nboard;2.500\ndead;share * board\n",
        "Values of 2024\n\nVALUE\tParameter\n2E-2\tF\n1250\tDead\n",
    ],
)
def test_spellings_of_one_table(cli, command, text):
    assert cli.json(*command(text))["pll"] == approx(25)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Value\ndead,3\nf,#DIV/0!\n", "values.csv, cell B3, “f”"),
        ("Name,Value\nf,2 * half\ndead,3\nhalf,NaN\n", "values.csv, cell B4, “half”: “NaN” is not a number"),
        ("Name,Value\ndead,3\nf,g\ng,f\n", "values.csv, cell B3, “f”: A parameter cannot depend on itself"),
        ("Name,Value\n", "values.csv has headings, but no parameters"),
        ("Quantity,Value\nf,0.02\n", "Head one column Name and one Value"),
        ("Name\tValue\nf\t2\ndead\t1,250\n", "values.csv, cell B3"),
        ("Name,Value\nf,tri(0.01, 0.02, 0.03)\ndead,3\nspare,1\n", "values.csv, cell A2 (“f”): this row was left out"),
        ("Name,Value,Unit\nf,0,02\ndead,3\n", "values.csv, cell C2 (“02”): a number is not a unit"),
    ],
)
def test_a_refusal_names_the_table_of_parameters(cli, command, text, words):
    assert words in cli.refusal(*command(text))


def test_a_wrong_value_that_nothing_uses_stops_nothing(cli, command):
    output = cli.json(*command("Name,Value\nf,0.02\ndead,3\nspare,unknown\n"))
    assert output["pll"] == approx(0.06) and "“spare”" in messages(output)


def test_a_tree_and_its_parameters_can_be_sheets_of_one_workbook(cli, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "ship.xlsx"
    sheets = {book.active: TREE, book.create_sheet("Values"): [["Name", "Value"], ["f", 0.02], ["dead", 3]]}
    for sheet, rows in sheets.items():
        for row in rows:
            sheet.append(row)
    book.save(path)
    assert cli.json("tree", path, "--parameters", path)["pll"] == approx(0.06)
