"""Both go from the file to the probability. SCRAM's start-up is what it takes for a model of one gate."""

import resource
import shutil
import subprocess
from functools import partial

from app.importing.openpsa import read_model
from app.study.faults.analysis import top_probabilities
from tests.benchmarks.measure import ROOT, Figure, seconds
from tests.support.scram import ARALIA, OPTIONS, scram

MODELS = ROOT.parent / "shared" / "opsa"
SMALLEST = """<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="a"/></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>"""


def from_file(path):
    return top_probabilities(read_model(path))


def scram_process(path):
    subprocess.run(["scram", *OPTIONS, path], stdout=subprocess.DEVNULL, check=True)


def processor_seconds(work):
    """Children included. A small model takes far less than SCRAM's start-up, so any waiting would drown it."""

    def used():
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    start = used()
    work()
    return used() - start


def run(folder):
    if not (MODELS.exists() and shutil.which("scram")):
        return
    smallest = folder / "smallest.xml"
    smallest.write_text(SMALLEST)
    for name in ARALIA:
        path = MODELS / f"{name}.xml"
        repeats = 5 if seconds(partial(from_file, path)) > 0.1 else 25
        # In turns, so that a busy spell slows all three alike.
        works = partial(from_file, path), partial(scram_process, path), partial(scram_process, smallest)
        rounds = [list(map(processor_seconds, works)) for _ in range(repeats)]
        ours, whole, start_up = map(min, zip(*rounds, strict=True))
        solve = partial(top_probabilities, read_model(path))
        solving = min(processor_seconds(solve) for _ in range(3))
        reported = min(scram(path)[1] for _ in range(3))
        peer = max(whole - start_up, reported)
        yield Figure(
            f"Fault tree {name}: processor time from the file to the probability over SCRAM's",
            ours / peer,
            at_most=2,
            detail=f"{1000 * ours:.1f} ms against {1000 * peer:.1f} ms (its start-up of {1000 * start_up:.0f} ms "
            f"aside); calculation alone {1000 * solving:.1f} ms against {1000 * reported:.1f} ms",
        )
