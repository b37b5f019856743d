"""Both go from the file to the probability. SCRAM's start-up is what it takes for a model of one gate.

That start-up varies by more than a small model takes. So both solve several copies of such a model in a row, SCRAM in
one process, and the time is divided by their number.
"""

import math
import resource
import shutil
import subprocess
from functools import partial
from statistics import median
from string import ascii_lowercase

from app.core.notation import parse_value
from app.importing.openpsa import read_model
from app.models.faults.analysis import top_probabilities
from tests.benchmarks.measure import ROOT, Figure, seconds
from tests.support.scram import ARALIA, OPTIONS, scram

MODELS = ROOT.parent / "shared" / "opsa"
SMALLEST = """<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="a"/></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>"""
ROUNDS, MOST_COPIES = 15, 25


def from_files(*paths):
    for path in paths:
        parse_value.cache_clear()
        top_probabilities(read_model(path))


def scram_process(*paths):
    subprocess.run(["scram", *OPTIONS, *paths], stdout=subprocess.DEVNULL, check=True)


def copies_of(path, count, folder):
    """SCRAM takes its files as one model, so each copy has its own names."""
    copies = [folder / f"{path.stem}{index}.xml" for index in range(count)]
    for letter, copy in zip(ascii_lowercase, copies, strict=False):
        copy.write_text(path.read_text().replace(' name="', f' name="{letter}'))
    return copies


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
        count = min(math.ceil(0.1 / seconds(partial(from_files, path), 2)), MOST_COPIES)
        copies = copies_of(path, count, folder)
        # In turns, so that a busy spell slows all three alike.
        works = partial(from_files, *copies), partial(scram_process, *copies), partial(scram_process, smallest)
        rounds = [list(map(processor_seconds, works)) for _ in range(ROUNDS)]
        together, whole, start_up = map(median, zip(*rounds, strict=True))
        solve = partial(top_probabilities, read_model(path))
        solving = min(processor_seconds(solve) for _ in range(3))
        reported = min(scram(path)[1] for _ in range(3))
        ours, peer = together / count, max((whole - start_up) / count, reported)
        yield Figure(
            f"Fault tree {name}: processor time from the file to the probability over SCRAM's",
            ours / peer,
            at_most=2,
            detail=f"{1000 * ours:.1f} ms against {1000 * peer:.1f} ms (its start-up of {1000 * start_up:.0f} ms "
            f"aside); calculation alone {1000 * solving:.1f} ms against {1000 * reported:.1f} ms",
        )
