"""The longest time for which each job keeps the window from answering. Each run is a process of its own."""

import sys
import time
from itertools import pairwise
from pathlib import Path

from tests.benchmarks.measure import ROOT, Figure, window_lines

RUNS = 3
LARGE_FAULT_TREES = [ROOT.parent / "shared" / "opsa" / f"{name}.xml" for name in ("das9601", "edfpa14b")]


def longest_stall(jobs, act):
    """From the act itself until no job has run for a while, so that drawing the result counts."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]
    calm_since = ticks[0]

    def tick():
        nonlocal calm_since
        ticks.append(time.perf_counter())
        calm_since = calm_since if jobs.idle else ticks[-1]
        if ticks[-1] > calm_since + 1.2:  # The copy for recovery starts a second after an edit.
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    act()
    loop.exec()
    return max(after - before for before, after in pairwise(ticks))


def steps(window, folder):
    session, files, examples = window.session, window.files, ROOT / "resources" / "examples"

    def change(kind, **values):
        item = next(item for item in session.study.items if item.kind == kind)
        session.edit_item("Change", item.id, lambda old: old.changed(**values))
        session.compute(long_work=True)

    def open_file(path):
        session.saved = session.study
        window.open_path(path)

    yield "the warm-up just after the start", lambda: None
    yield "opening an example", lambda: open_file(examples / "ropax-fit.keelrisk")
    yield "a fit and its bootstrap", lambda: change("fit", resamples=100, cap=7000)
    yield "reading 100,000 rows", lambda: open_file(folder / "large.xlsx")
    yield "their curve", window.importer.finish
    yield "a correction to them", lambda: window.data.model.put({(5, 3): "77"})
    yield "saving them", lambda: files.save_to(folder / "large.keelrisk")
    yield "opening them again", lambda: open_file(folder / "large.keelrisk")
    yield "opening the whole assessment", lambda: open_file(examples / "assessment.keelrisk")
    yield "a million draws", lambda: change("tree", samples=1_000_000)
    yield "a report", lambda: files.export(folder / "report.xlsx")
    yield "opening a tree of 5,000 sequences", lambda: open_file(folder / "tree.keelrisk")
    yield "an edit to it", lambda: window.docks.panels["Event tree"].controller.put({1: {"value": "0.2"}})
    yield "reading 10,000 damage cases", lambda: open_file(folder / "cases.csv")
    yield "their import", window.importer.finish
    yield "their curve for 8,000 persons", lambda: change("flooding", persons="8000")
    for model in filter(Path.exists, LARGE_FAULT_TREES):
        yield f"importing the fault tree {model.stem}", lambda model=model: open_file(model)


def write_files(folder):
    from app.study.storage import save_study
    from app.study.study import Study
    from tests.benchmarks.bench_flooding import write_cases
    from tests.benchmarks.bench_import import write_casualties
    from tests.benchmarks.bench_trees import binary_tree

    write_casualties(folder / "large.xlsx", 100_000)
    write_cases(folder / "cases.csv")
    save_study(Study().adding(binary_tree(5000)), folder / "tree.keelrisk")


def run(folder):
    write_files(folder)
    runs = [dict(line.split("\t") for line in window_lines(folder, "-m", __name__, folder)) for _ in range(RUNS)]
    for name in runs[0]:
        times = sorted(float(run[name]) for run in runs)
        detail = f"the middle of {RUNS} runs; the worst took {times[-1]:.3f}"
        yield Figure(f"Longest stall during {name}: seconds", times[RUNS // 2], at_most=0.1, detail=detail)


def main(folder):
    from widgets.application import start

    application, window = start()
    application.processEvents()  # The first paint belongs to the start.
    for name, act in steps(window, folder):
        print(f"{name}\t{longest_stall(window.session.jobs, act)}", flush=True)
        assert not window.banner.isVisible(), window.banner.text.text()
    window.session.saved = window.session.study
    window.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
