"""All marginals of the published networks, against pgmpy, which has to be installed for this."""

from app.formats.networks.reader import read_network
from app.models.networks.builder import _plain_column
from app.models.networks.item import plain_probability
from app.risk.networks.contraction import plan
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.benchmarks.measure import ROOT, Figure, seconds


def run(folder):
    from pgmpy.inference import VariableElimination
    from pgmpy.readwrite import BIFReader

    for path in sorted((ROOT.parent / "shared" / "networks").glob("*.bif")):
        study, model = Study().adding(read_network(path)), BIFReader(str(path)).get_model()

        def ours(study=study):
            for kept in (plan, _plain_column, plain_probability):  # As in a first run.
                kept.cache_clear()
            evaluate(study)

        def theirs(model=model):
            engine = VariableElimination(model)
            for node in model.nodes:
                engine.query([node], show_progress=False)

        our_time, other = seconds(ours, 15), seconds(theirs, 15)
        detail = f"{1000 * our_time:.1f} ms with the ranking and the pages, against {1000 * other:.1f} ms"
        yield Figure(
            f"all marginals of {path.stem}: times as fast as pgmpy", other / our_time, at_least=2, detail=detail
        )
