import io
import zipfile

import openpyxl
import pytest

from app.core.tables.dates import read_date
from app.core.tables.numbers import approximate_readings
from app.core.tables.table import ReadOptions
from app.importing.reader import Document
from app.importing.reloaded_tables import reloaded
from tests.support.cli import messages

HEAD = "Ship,Date,Killed\n"
BODY = "A,2001-02-03,1\nB,2002-02-03,2\nC,2003-02-03,4\n"


@pytest.fixture
def csv(tmp_path):
    def write(text):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return tmp_path / "in.csv"

    return write


@pytest.fixture
def xlsx(tmp_path):
    def write(rows, *merged):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cells in merged:
            book.active.merge_cells(cells)
        book.save(tmp_path / "in.xlsx")
        return tmp_path / "in.xlsx"

    return write


@pytest.mark.parametrize(
    ("text", "total", "warning"),
    [
        ("Accidents at sea\nExported:,2024-01-01\n\n" + HEAD + BODY, 7, ""),
        (HEAD + BODY + "Total,,7\n", 7, "a total"),
        (HEAD + BODY + ",,7\n", 7, "looking like a total"),
        (HEAD + BODY + "TOTAL,2003-05-05,7\n", 14, ""),
        (HEAD + BODY + HEAD + "D,2003-01-01,8\n", 15, "repeated header"),
        (HEAD + BODY + "\nSource: our own\n", 7, "a note"),
        (HEAD + BODY + "D, the second,2003-01-01,8\n", 7, "more fields"),
        (HEAD + BODY + "D,2003-01", 7, "Fewer fields"),
        (HEAD + '"A,2001-02-03,1\nB,2002-02-03,2\nC",2003-02-03,4\n', 7, "Stray quotes"),
        (HEAD + BODY + 'D,2003-01-01,"2,966"\n', 2973, "read as 2966"),
        (
            HEAD + BODY + "D,2003-01-01,All\nE,2003-01-01,6 ?\nF,2003-01-01,-1\nG,2003-01-01,\n",
            7,
            "4 cells of “Killed” are unknown",
        ),
        (HEAD + BODY + "D,2003-01-01,2.5\n", 9.5, "fraction of a death"),
        (HEAD + BODY + BODY, 14, "repeated in every column"),
        ("Year built,Year,Deadweight,Injured,LIVES LOST\n1970,2001,900,5,3\n1980,2002,800,5,4\n", 7, ""),
        ("Year,Crew killed,Passengers killed,Total killed\n2001,1,2,3\n2002,0,4,4\n", 7, ""),
        ("Year,Dead,Missing\n2001,1,2\n2002,0,4\n", 7, "sum of"),
        ("Year,Deaths,\n,Crew,Passengers\n2001,1,2\n2002,0,4\n", 7, "sum of"),
    ],
)
def test_quirks(cli, csv, text, total, warning):
    output = cli.json("fn", csv(text))
    assert (output["total"], output["years"][0]) == (total, 2001)
    assert warning in messages(output)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Year,Killed,Fatalities\n2001,1,2\n", "“Killed” and “Fatalities”"),
        ("Year,Killed,Crew killed\n2001,1,2\n", "“Crew killed”"),
        (BODY, "Column C"),
        ("Date,Killed\n01/02/03,1\n04/05/06,2\n", "--date-order"),
        ("", "empty"),
    ],
)
def test_real_ambiguities_are_refused(cli, csv, text, said):
    assert said in cli.refusal("fn", csv(text))


@pytest.mark.parametrize(
    ("cell", "year"),
    [
        ("2/2/2006", 2006),
        (38750.0, 2006),
        ("c. 1854", 1854),
        ("1967-00", 1967),
        ("14 April 1912", 1912),
        ("2019-1-3 4:11", 2019),
        ("1989.0", 1989),
        (20060202.0, 2006),
    ],
)
def test_dates(cell, year):
    assert read_date(cell).year_last[0] == year


def test_errors_and_bare_formulas_are_listed_by_their_true_address(cli, xlsx):
    rows = [
        [],
        [],
        [None, "Year", "Killed"],
        [None, 2001, 3],
        [None, 2002, "#DIV/0!"],
        [None, 2003, "=1+1"],
        [None, 2003, 4],
    ]
    output = cli.json("fn", xlsx(rows))
    assert (output["total"], output["left_out"]) == (7, 2)
    assert "C5 “#DIV/0!”" in " ".join(output["warnings"]) and "C6 “=1+1”" in " ".join(output["warnings"])


def test_merged_years_fill_down_but_merged_deaths_do_not(cli, xlsx):
    rows = [["Year", "Deaths", None], [None, "Crew", "Passengers"], [2001, 1, 2], [None, 0, None], [2002, 0, 4]]
    output = cli.json("fn", xlsx(rows, "A1:A2", "B1:C1", "A3:A4", "C3:C4"), "--years", "2001")
    assert (output["total"], output["accidents"]) == (3, 2)


def test_injuries_as_equivalent_fatalities(cli, csv):
    assert (
        cli.json("fn", csv("Year,Killed,Hurt,Bruised\n2001,1,3,20\n"), "--severe", "Hurt", "--minor", "Bruised")[
            "total"
        ]
        == 1.5
    )


def test_workbooks_past_the_limits_are_refused(cli, xlsx, tmp_path):
    path = xlsx([["Year", "Killed"], [2001, 1]])
    whole = path.read_bytes()
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = 1
    book.save(path)
    assert "limits" in cli.refusal("fn", path)
    path.write_bytes(whole[: len(whole) // 2])
    assert "cut short" in cli.refusal("fn", path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"))
    assert "password" in cli.refusal("fn", path)
    packed = io.BytesIO(whole)
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2**26 + 1))
    path.write_bytes(packed.getvalue())
    assert "would unpack to 64 MB" in cli.refusal("fn", path)


def test_reloading_keeps_corrections_with_their_rows():
    old = (
        Document.pasted(HEAD + BODY).table(ReadOptions()).with_role("consequence", ["Killed"]).with_role("id", ["Ship"])
    )
    old = old.correcting({(0, "Killed"): 9.0, (2, "Killed"): 5.0}).omitting([1])
    new, changes = reloaded(old, Document.pasted(HEAD + "N,2004-01-01,3\n" + BODY.replace(",4", ",6")))
    assert [new.column("Killed")[row] for row in new.kept_rows()] == ["3", 9.0, "6"]
    assert changes[:2] == ["1 row new: 2.", "1 row changed: 5."] and "former row 4" in changes[2]


def test_a_column_named_in_other_capitals_has_its_corrections():
    table = Document.pasted("Year,Killed\n2001,3\n").table(ReadOptions()).correcting({(0, "Killed"): 5.0})
    assert table.column("KILLED") == (5.0,)


def test_a_cell_of_a_web_page_fills_only_the_rows_that_it_spans():
    page = (
        "<html><table><tr><th>Ship</th><th>Flag</th><th>Killed</th></tr>"
        '<tr><td>A</td><td rowspan="2">Malta</td><td>1</td></tr><tr><td>B</td><td>2</td></tr>'
        "<tr><td>C</td><td></td><td>4</td></tr><tr><td>D</td><td>Togo</td><td>8</td></tr></table></html>"
    )
    table = Document(page.encode(), "list.html").table(ReadOptions())
    assert list(table.column("Flag")) == ["Malta", "Malta", "", "Togo"]


def test_a_row_of_groups_over_a_wider_row_of_parts(cli, xlsx):
    rows = [[None, None, "Deaths", None], ["Ship", "Year", "Crew", "Passengers"], ["A", 2001, 1, 2], ["B", 2002, 0, 4]]
    path = xlsx(rows, "C1:D1")
    table = Document(path.read_bytes(), path.name).table(ReadOptions())
    assert list(table.headers) == ["Ship", "Year", "Deaths Crew", "Deaths Passengers"]
    assert cli.json("fn", path)["total"] == 7


@pytest.mark.parametrize(("spaces", "count"), [(1, 12), (53, 12), (54, None)])
def test_a_rough_count_is_read_only_from_a_short_cell(spaces, count):
    assert approximate_readings("about" + " " * spaces + "12")[0] == count
