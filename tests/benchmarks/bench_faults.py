import shutil
from functools import partial

from app.importing.openpsa import read_model
from app.study.faults.analysis import top_probabilities
from tests.benchmarks.measure import ROOT, Figure, seconds
from tests.support.scram import ARALIA, scram

MODELS = ROOT.parent / "shared" / "opsa"


def run(folder):
    if not (MODELS.exists() and shutil.which("scram")):
        return
    for name in ARALIA:
        path = MODELS / f"{name}.xml"
        ours = seconds(partial(top_probabilities, read_model(path)), 3)
        peer = min(scram(path)[1] for _ in range(3))
        yield Figure(
            f"Fault tree {name}: time for the probability over SCRAM's",
            ours / peer,
            at_most=2,
            detail=f"{1000 * ours:.1f} ms against {1000 * peer:.1f} ms",
        )
