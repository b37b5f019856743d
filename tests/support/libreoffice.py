"""LibreOffice as an independent calculator of a workbook's formulas."""

import math
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

import openpyxl
import pytest

from app.core.pages.page import Page, Value
from app.reporting.excel.cells import stored
from app.reporting.excel.layout import is_one_table, share_columns
from app.reporting.excel.workbook import write_workbook


def recalculated(path: Path, tmp_path: Path) -> openpyxl.Workbook:
    """The workbook's values once LibreOffice has worked out its formulas. Skips the test if there is none."""
    return all_recalculated([path], tmp_path)[0]


def all_recalculated(paths: Sequence[Path], tmp_path: Path) -> list[openpyxl.Workbook]:
    return [openpyxl.load_workbook(path, data_only=True) for path in converted(paths, "xlsx", tmp_path)]


def converted(paths: Sequence[Path], suffix: str, tmp_path: Path) -> list[Path]:
    """In one run, since LibreOffice is slow to start."""
    program = shutil.which("soffice")
    if program is None:
        pytest.skip("LibreOffice is not installed")
    # Two instances that share a profile hand their work to each other and exit.
    profile, folder = (tmp_path / "libreoffice-profile").as_uri(), tmp_path / "recalculated"
    command = [program, f"-env:UserInstallation={profile}", "--headless", "--convert-to", suffix, "--outdir"]
    subprocess.run([*command, str(folder), *map(str, paths)], check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{suffix}" for path in paths]


def assert_formulas_agree(pages: Sequence[Page], tmp_path: Path) -> None:
    """Every check of a fact and every formula in a column gives the value that the page describes."""
    path = tmp_path / "formulas.xlsx"
    write_workbook(pages, path)
    written, values = openpyxl.load_workbook(path), recalculated(path, tmp_path)
    errors = [
        (f"{sheet.title}!{cell.coordinate} {cell.value}", calculated[cell.coordinate].value)
        for sheet, calculated in zip(written, values, strict=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    expected = [value for page in pages for value in _described(page)]
    assert expected, "The pages hold no formula."
    assert len(errors) == len(expected)
    wrong = [
        f"{where} gives {got!r}, not {wanted!r}"
        for (where, got), wanted in zip(errors, expected, strict=True)
        if not _agree(got, stored(wanted))
    ]
    assert not wrong, "\n".join(wrong[:20])


def _described(page: Page) -> Iterator[Value]:
    """What the page's formulas must give, in the order of the workbook: its own sheet, then its tables' sheets."""
    notice = [page.notice.value] if page.notice else []
    yield from notice
    yield from (fact.value for fact in (*page.facts, *page.settings) if fact.check)
    stays = [True] if is_one_table(page) else share_columns(page.tables)[1]
    for table, on_page in sorted(zip(page.tables, stays, strict=True), key=lambda pair: not pair[1]):
        yield from () if on_page else notice
        for index in range(table.length):
            for column in table.columns:
                if column.formula if isinstance(column.formula, str) else column.formula[index]:
                    yield column.values[index]


def _agree(got: object, wanted: Value) -> bool:
    if isinstance(got, int | float) and isinstance(wanted, float):
        return math.isclose(got, wanted, rel_tol=1e-9, abs_tol=1e-18)
    return (None if got == "" else got) == wanted
