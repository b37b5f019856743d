"""`keelrisk faulttree MODEL.xml --json` against SCRAM: from the file to the probability, cut sets and importance.

The start-up of both is left out: it is what each takes for a model of one gate. SCRAM's varies by more than a small
model takes. So both solve several copies of such a model, SCRAM in one process, and the time is that of one copy.
"""

import io
import json
import math
import resource
import shutil
import subprocess
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from statistics import median
from string import ascii_lowercase

from app.cli import commands
from app.core.values.notation import as_literal, parse_value
from tests.benchmarks.measure import ROOT, Figure
from tests.support.scram import ARALIA

MODELS = ROOT.parent / "shared" / "opsa"
SMALLEST = """<opsa-mef><define-fault-tree name="t"><define-gate name="g"><basic-event name="a"/></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>"""
ROUNDS, MOST_COPIES = 5, 10
MOST_LISTED = 1_000_000  # SCRAM lists the cut sets that we count. With more, it is asked only for those of order 1.


def ours(*paths):
    """The tops of the last file."""
    for path in paths:
        parse_value.cache_clear()
        as_literal.cache_clear()
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
            assert commands.run(["faulttree", str(path), "--json"], None) == 0
    return json.loads(out.getvalue())["tops"]


def theirs(order, *paths):
    options = ["--bdd", "--probability", "true", "--importance", "true", "--ccf", "true", "--limit-order", str(order)]
    subprocess.run(["scram", *options, *paths], stdout=subprocess.DEVNULL, check=True, timeout=300)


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
    for path in [*(MODELS / f"{name}.xml" for name in ARALIA), *sorted(MODELS.glob("slow/*.xml"))]:
        [top] = ours(path).values()
        order = 100 if top["cut_sets"] <= MOST_LISTED else 1
        count = min(math.ceil(0.1 / processor_seconds(partial(ours, path))), MOST_COPIES)
        copies = copies_of(path, count, folder)
        # In turns, so that a busy spell slows all alike.
        works = [partial(ours, *copies), *(partial(theirs, limit, *copies) for limit in (order, 1))]
        works += partial(ours, smallest), partial(theirs, 1, smallest)
        rounds = [list(map(processor_seconds, works)) for _ in range(ROUNDS)]
        together, whole, first_order, our_start, their_start = map(median, zip(*rounds, strict=True))
        our_time = together / count - our_start
        peer, least = (whole - their_start) / count, (first_order - their_start) / count
        yield Figure(
            f"Fault tree {path.stem}: processor time of the command over SCRAM's",
            our_time / peer,
            at_most=2,
            detail=f"{1000 * our_time:.1f} ms against {1000 * peer:.1f} ms with cut sets up to order {order}, and "
            f"{1000 * least:.1f} ms with those of order 1",
        )
