"""Fault trees, computed as the window computes them."""

import math
from itertools import product

from app.errors import InputError
from app.formats.openpsa.reader import read_model
from app.models.faults.item import Event, FaultTreeItem
from app.models.faults.kind import FAULT_TREE
from app.study.evaluator import Evaluator
from app.study.study import Study

NAMES = "abcde"
STATES = [frozenset(n for n, on in zip(NAMES, bits, strict=True) if on) for bits in product((0, 1), repeat=5)]


def tree(*lines, name="Faults", **settings):
    """Lines of label|type|value|group|conditions, indented by their depth."""
    fields = ("label", "type", "value", "group", "conditions")
    rows = [
        Event(depth=len(line) - len(line.lstrip()), **dict(zip(fields, line.strip().split("|"), strict=False)))
        for line in lines
    ]
    return FaultTreeItem(name=name, rows=tuple(rows), **settings)


def result(*items):
    run = Evaluator().results(Study(items=items))
    assert not run.faults
    return run.results[items[-1].id]


def random_tree(rng, values, label="top", depth=0):
    """Its lines, and whether it occurs in each state."""
    kind = rng.choice(["and", "or", "or", "2 of n", "not", "xor"])
    lines, inputs = [f"{' ' * depth}{label}|{kind}"], []
    for name in rng.sample(NAMES, {"not": 1, "xor": 2}.get(kind, 3)):
        if depth < 2 and rng.random() < 0.6:
            more, truth = random_tree(rng, values, label + name, depth + 1)
        else:
            more, truth = [f"{' ' * depth} {name}||{values[name]}"], {state: name in state for state in STATES}
        lines += more
        inputs.append(truth)
    counts = {"and": [3], "or": [1, 2, 3], "2 of n": [2, 3], "not": [0], "xor": [1]}[kind]
    return lines, {state: sum(truth[state] for truth in inputs) in counts for state in STATES}


def chance(truth, values):
    return sum(math.prod(values[n] if n in s else 1 - values[n] for n in NAMES) for s in STATES if truth[s])


def page(item):
    return FAULT_TREE.describe(result(item))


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
    detail = first_result(subject).detail
    return {top: detail.probabilities[top] for top in detail.built.tops}
