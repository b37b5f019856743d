"""From an edit to new point values and a verdict, as the window asks for them, against the first release."""

import csv
import subprocess
import sys

from tests.benchmarks.measure import ROOT, SPEED, Figure, first_release, keelrisk

# It runs in either checkout. The first release has one stage, and so gives its points only with its bands.
EDITS = """
import gc, inspect, resource, statistics, sys, time
from pathlib import Path
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.storage import open_study

study, evaluator, field, rounds = open_study(Path(sys.argv[1])), Evaluator(), sys.argv[2], int(sys.argv[3])
stages = [{"points_first": True}, {}] if "points_first" in inspect.signature(evaluate).parameters else [{}]
evaluate(study, evaluator=evaluator, long_work=False)
gc.disable()  # As in the window, which collects garbage when it is idle.
times = []
for number in range(1, rounds + 1):
    tree = next(item for item in study.items if item.kind == "tree")
    place = next(i for i, row in enumerate(tree.rows) if row.depth and row.value.startswith("0."))
    text = f"Label {number}" if field == "label" else repr(float(tree.rows[place].value) * 0.99)
    gc.collect()
    start, stage_ends = time.perf_counter(), []
    rows = (*tree.rows[:place], tree.rows[place].changed(**{field: text}), *tree.rows[place + 1 :])
    study = study.replacing(tree.changed(rows=rows))
    for stage in stages:
        evaluation = evaluate(study, evaluator=evaluator, long_work=False, **stage)
        assert evaluation.results[tree.id].curve and evaluation.overview and evaluation.pages[tree.id]
        stage_ends.append(time.perf_counter() - start)
    times.append((stage_ends[0], stage_ends[-1]))
print(*map(statistics.median, zip(*times)), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def edit(checkout, study, field="value", rounds=5):
    """The seconds to the point values and to the bands, and the peak memory."""
    output = subprocess.check_output([sys.executable, "-c", EDITS, study, field, str(rounds)], cwd=checkout)
    return list(map(float, output.split()))


def ten_times(source, target):
    with source.open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headings, *([f"{copy}{row[0]}", *row[1:]] for copy in range(10) for row in rows)])


def run(folder):
    release, tree, large = first_release(folder), folder / "tree.keelrisk", folder / "large.keelrisk"
    keelrisk("tree", SPEED / "2000-sequences.csv", "--criterion", "ropax", "--save", tree, cwd=release)
    studies = {
        "the whole assessment": (release / "resources/examples/assessment.keelrisk", 5),
        "2,000 sequences": (tree, 10),
    }
    for name, (study, target) in studies.items():
        old, (points, bands, memory) = edit(release, study)[0], edit(ROOT, study)
        detail = f"{points:.3f} s against {old:.2f} s; the bands after {bands:.2f} s"
        yield Figure(f"an edit in {name}: times as fast", old / points, at_least=target, detail=detail)
    old, whole = edit(release, tree, "label")[0], edit(ROOT, tree, "label")[1]
    yield Figure(
        "a new label there: times as fast", old / whole, detail=f"{whole:.2f} s with its band, against {old:.2f} s"
    )
    ten_times(SPEED / "2000-sequences.csv", folder / "large.csv")
    keelrisk("tree", folder / "large.csv", "--criterion", "ropax", "--samples", "0", "--save", large)
    large.write_text(large.read_text(encoding="utf-8").replace('"samples": 0', '"samples": 1000'), encoding="utf-8")
    slower, _, more = edit(ROOT, large, rounds=3)
    yield Figure(
        "an edit in 20,000 sequences: times the time of 2,000", slower / points, at_most=10, detail=f"{slower:.2f} s"
    )
    yield Figure("the same: times the memory", more / memory, at_most=10)
