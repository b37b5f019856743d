"""Uses KeelRisk in a folder that has its own app.py, widgets.py and main.py.

Run it as `python beside_own_modules.py [COMMAND]`, where `import keelrisk` works. COMMAND is the installed command.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

OWN = ("app", "widgets", "main")
WORK = """
import sys
path = list(sys.path)
import keelrisk
assert not {"pandas", "numpy", "pydantic"} & set(sys.modules), "The import is not lazy"
results = keelrisk.open_example("ropax").run()
assert max(len(results[name].facts) for name in results)
assert not [name for name in sys.modules if name.startswith(("PySide6", "pyqtgraph"))], "Qt was loaded"
results.write_figure("figure.png")
results.write_report("report.docx")
assert [one for one in sys.path if one not in path] in ([], [""]), sys.path
"""
BEFORE = f"import app, widgets, main\n{WORK}\nassert all(sys.modules[name].MINE for name in {OWN})"
AFTER = f"""{WORK}
assert not [name for name in sys.modules if name.partition(".")[0] in {OWN}]
import app, widgets, main
assert app.MINE and widgets.MINE and main.MINE
"""
# The warm-up imports its modules by their names, and ends by freezing the garbage collector's objects.
WINDOW = f"""
import gc, sys
from PySide6.QtWidgets import QApplication
import keelrisk.widgets.warm_up as warm_up
def loaded(result, original=warm_up._loaded):
    try:
        original(result)
    finally:
        QApplication.exit(0 if gc.get_freeze_count() else 3)
warm_up._loaded = loaded
from keelrisk.main import main
assert main([]) == 0
assert "keelrisk.widgets.plots.chart_view" in sys.modules
assert not [name for name in sys.modules if name.partition(".")[0] in {OWN}]
"""
# With processes always worth starting. The script has no main guard, and counts how often it is run.
UNGUARDED = """
import keelrisk, keelrisk.app.parallel as parallel
from keelrisk.app.study.storage import open_study, save_study
from keelrisk.app.examples import FOLDER
from pathlib import Path
with open("runs.txt", "a") as runs:
    runs.write("x")
parallel._WORTH_PROCESSES, parallel.cores = -1, lambda: 2
study = open_study(FOLDER / "ropax-fit.keelrisk")
fits = [item.changed(groups=1, resamples=20) for item in study.items if item.kind == "fit"]
save_study(study.replacing(*fits), Path("fit.keelrisk"))
assert keelrisk.open_study("fit.keelrisk").run()[fits[0].name].band is not None
assert Path("runs.txt").read_text() == "x"
"""
# As the installed command is written, so that its worker processes start.
GUARDED = """
import sys, keelrisk.app.parallel as parallel
from keelrisk.main import main
if __name__ == "__main__":
    parallel._WORTH_PROCESSES, parallel.cores = -1, lambda: 2
    sys.exit(main(["run", "fit.keelrisk"]))
"""


def check(command=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for module in OWN:
            (folder / f"{module}.py").write_text("MINE = True\n")
        path = os.pathsep.join(filter(None, [name, os.environ.get("PYTHONPATH")]))
        environment = os.environ | {"PYTHONPATH": path, "QT_QPA_PLATFORM": "offscreen", "KEELRISK_HOME": name}

        def run(*arguments):
            done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, check=False, timeout=600)
            assert done.returncode == 0, done.stderr.decode(errors="replace")

        for script in (BEFORE, AFTER, WINDOW, UNGUARDED, GUARDED):
            (folder / "script.py").write_text(script)
            run(sys.executable, "script.py")
        if command:
            run(command, "run", "fit.keelrisk", "--figure", "command.png")
            assert (folder / "command.png").stat().st_size
        assert (folder / "figure.png").stat().st_size and (folder / "report.docx").stat().st_size


if __name__ == "__main__":
    import keelrisk

    assert Path(keelrisk.__file__).with_name("py.typed").exists()
    check(*(str(Path(command).absolute()) for command in sys.argv[1:]))
    print("KeelRisk works beside app.py, widgets.py and main.py.")
