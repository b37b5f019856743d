"""The shape of the code: the layers themselves are held by import-linter."""

import ast
import re
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

import pytest

from app.models.catalogue import KINDS
from tests.support.paths import ROOT


@cache
def imports_by_module():
    """Those inside functions and those for types count too."""
    paths = [path for folder in ("app", "widgets") for path in (ROOT / folder).rglob("*.py")]
    names = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}
    graph = {}
    for name, path in names.items():
        wanted = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                wanted |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{name} has a relative import"
                wanted |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        graph[name] = wanted & names.keys()
    return graph


def test_no_imports_run_in_a_circle():
    graph = imports_by_module()
    assert "app.models.trees.item" in graph["app.models.trees.kind"]
    TopologicalSorter(graph).prepare()  # Its error names the circle.


def reached_from(module, graph):
    reached, waiting = set(), [module]
    while waiting:
        waiting += graph[name] - reached if (name := waiting.pop()) not in reached else ()
        reached.add(name)
    return reached


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.item.__name__)
def test_an_analysis_imports_nothing_that_describes(kind):
    graph = imports_by_module()
    assert "app.core.pages.page" in reached_from(kind.module("page").__name__, graph)
    reached = reached_from(kind.module("analysis").__name__, graph)
    assert "app.core.results.result" in reached
    assert [name for name in reached if name.startswith("app.core.pages")] == []


def test_nothing_below_the_front_ends_names_a_flag_or_a_key():
    paths = [
        path for path in (ROOT / "app").rglob("*.py") if path.parent.name != "cli" and path.name != "qt_libraries.py"
    ]
    texts = [
        (path.name, node.value)
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    assert len(texts) > 5000
    assert [text for text in texts if re.search(r"(?<![\w!<-])--[a-z]{2}|\bF9\b|Ctrl\+|right-click", text[1])] == []


def test_the_window_opens_without_scipy():
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; application = QApplication([]);"
        "from widgets.window.main_window import MainWindow; window = MainWindow(); window.show();"
        "window.session.jobs.close(); print(sorted({'scipy', 'pandas', 'oxidd', 'pint'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
