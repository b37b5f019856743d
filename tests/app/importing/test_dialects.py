import csv
import io
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.core.tables.numbers import number_column
from app.core.tables.table import ReadOptions
from app.importing.reader import Document
from tests.support.paths import EXAMPLES, ROPAX

names = st.text('abÄé ,;"\n|', min_size=1, max_size=8).map(lambda text: f"S{text}x")
rows = st.lists(
    st.tuples(names, st.integers(1900, 2020), st.integers(0, 10**6).map(lambda n: n / 100)), min_size=2, max_size=12
)


@given(
    rows,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([".", ","]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_any_table_in_any_dialect_reads_back(rows, separator, encoding, ending, mark, grouped, title, quoting):
    def written(value):
        return format(value, ",.2f" if grouped else ".2f").translate(
            {ord("."): mark, ord(","): "." if mark == "," else ","}
        )

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows([["Spills"], []] if title else [])
    writer.writerows([["Ship", "Year", "Tonnes"], *([name, year, written(value)] for name, year, value in rows)])
    table = Document(text.getvalue().encode(encoding), "t.csv").table(ReadOptions())
    assert table.headers == ("Ship", "Year", "Tonnes") and not table.omissions
    assert (
        list(
            zip(
                table.column("Ship"),
                *(number_column(table, name, "").values for name in ("Year", "Tonnes")),
                strict=True,
            )
        )
        == rows
    )


@pytest.mark.parametrize(
    ("suffix", "separator", "encoding"), [("tsv", "\t", "utf-16"), ("csv", ";", "cp1253"), ("txt", "|", "utf-8-sig")]
)
def test_ropax_as_text(cli, tmp_path, suffix, separator, encoding):
    paths = [tmp_path / f"{name}.{suffix}" for name in "cf"]
    for path, source in zip(paths, ROPAX[::2], strict=True):
        path.write_text("Ατυχήματα\n\n" + source.read_text(encoding="utf-8").replace(",", separator), encoding=encoding)
    assert cli.json("fn", paths[0], "--fleet", paths[1])["curve"] == cli.json("fn", *ROPAX)["curve"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["xls", "ods", "xlsm"])
def test_ropax_as_other_workbooks(cli, tmp_path, suffix):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", tmp_path, EXAMPLES / "ropax.xlsx"],
        check=True,
        capture_output=True,
    )
    path = tmp_path / f"ropax.{suffix}"
    assert cli.json("fn", path, "--fleet", path)["curve"] == cli.json("fn", *ROPAX)["curve"]


def test_ropax_as_a_binary_workbook(cli, tmp_path):
    from tests.support.xlsb import write_xlsb

    write_xlsb(tmp_path / "r.xlsb", list(csv.reader(ROPAX[0].read_text(encoding="utf-8").splitlines())))
    assert cli.json("fn", tmp_path / "r.xlsb", *ROPAX[1:])["curve"] == cli.json("fn", *ROPAX)["curve"]
