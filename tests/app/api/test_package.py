"""The package `keelrisk`, as an editable install gives it. `.ci/run` checks the wheel in the same way."""

import ast

import pytest

from installer.package.renaming import renamed, sources
from tests.app.api import beside_own_modules
from tests.support.paths import ROOT


def test_it_works_beside_a_users_own_modules(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "installer" / "package" / "editable"))
    beside_own_modules.check()


def test_no_import_escapes_the_renaming():
    imported = set()
    for path in sources().values():
        for node in ast.walk(ast.parse(renamed(path.read_text(encoding="utf-8")))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    assert imported & {"app", "widgets", "main", "installer", "keelrisk"} == {"keelrisk"}


def test_only_the_names_of_modules_are_renamed():
    assert renamed('load("widgets.plots.figure")') == 'load("keelrisk.widgets.plots.figure")'
    for kept in ('node.get("app")', 'open("app.xml")', "from apple import pie", "from docx.app import x"):
        assert renamed(kept) == kept
    with pytest.raises(ValueError, match=r"import app\.text"):
        renamed("import app.text")
