"""Fault trees, computed as the window computes them."""

from app.errors import InputError
from app.formats.openpsa.reader import read_model
from app.models.faults.item import FaultTreeItem
from app.study.evaluator import Evaluator
from app.study.study import Study


def imported(*paths):
    return read_model(paths).added_to(Study())


def first_result(subject):
    """Of a fault tree, or of a study's first one."""
    study = subject if isinstance(subject, Study) else Study().adding(subject)
    run = Evaluator().results(study)
    assert not run.faults
    result = run.results[study.of_kind(FaultTreeItem)[0].id]
    if result.obstacle:
        raise InputError(result.obstacle.message)
    return result


def top_probabilities(subject):
    return {
        name: top.get("probability", top.get("frequency")) for name, top in first_result(subject).data["tops"].items()
    }
