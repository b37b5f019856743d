"""The shape of the code: the layers themselves are held by import-linter."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from tests.support.paths import ROOT


def imports_by_module():
    """Those inside functions and those for types count too."""
    paths = [path for folder in ("app", "widgets") for path in (ROOT / folder).rglob("*.py")]
    names = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}
    graph = {}
    for name, path in names.items():
        wanted = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                wanted |= {one.name for one in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{name} has a relative import"
                wanted |= {node.module, *(f"{node.module}.{one.name}" for one in node.names)}
        graph[name] = wanted & names.keys()
    return graph


def test_no_imports_run_in_a_circle():
    graph = imports_by_module()
    assert "app.models.trees.analysis" in graph["app.models.trees.kind"]
    TopologicalSorter(graph).prepare()  # Its error names the circle.


def test_the_window_opens_without_scipy():
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; application = QApplication([]);"
        "from widgets.window.main_window import MainWindow; window = MainWindow(); window.show();"
        "window.session.jobs.close(); print(sorted({'scipy', 'pandas', 'oxidd'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
