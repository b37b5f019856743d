"""Each needs a process of its own."""

import subprocess
import sys

from tests.support.paths import EXAMPLES, ROOT


def output(code):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_warm_up_leaves_no_qt_object_in_its_thread():
    """Such an object would get no events, and could crash the process when it is destroyed."""
    code = """
import sys, time, shiboken6
from PySide6.QtCore import QObject
from widgets.application import start
application, window = start()
while "widgets.plots.chart_view" not in sys.modules:
    application.processEvents(); time.sleep(0.002)
objects = [one for one in shiboken6.getAllValidWrappers() if isinstance(one, QObject)]
print(len(objects) > 100, "pyqtgraph" in sys.modules, [one for one in objects if one.thread() is not
application.thread()])
window.close()
"""
    assert output(code) == "True True []"


def test_the_program_ends_cleanly_with_a_subtree_on_the_clipboard():
    code = f"""
from pathlib import Path
from PySide6.QtCore import QTimer
from widgets.application import start
application, window = start(Path({str(EXAMPLES / "cruise-tree.keelrisk")!r}))
def copy_and_close():
    if window.session.study.items:
        window.docks.panels["Event tree"].controller.copy()
        print(application.clipboard().text().startswith(window.session.selected.rows[0].label))
        window.close()
window.files.loaded.connect(lambda: QTimer.singleShot(0, copy_and_close))
application.exec()
"""
    assert output(code) == "True"
