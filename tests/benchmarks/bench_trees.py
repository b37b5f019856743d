import shutil
import sys
from itertools import count

from app.formats.plain_table import write_tree
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study
from tests.benchmarks.measure import Figure, keelrisk, process, seconds
from tests.support.paths import PUBLISHED

DRAWS, PEER_DRAWS = 1_000_000, 20_000
DRAWING_ALONE = f"""
import numpy as np
rng = np.random.default_rng(1)
for _ in range(63):
    rng.beta(2, 5, {DRAWS})
"""


def binary_tree(sequences, judged=False):
    """Every fork has a parameter of its own, and every sequence its own consequence."""
    sizes = count(1)

    def branch(label, value, leaves, depth):
        yield Branch(depth=depth, label=label, value=value, fatalities=str(next(sizes)) if leaves == 1 else "")
        if leaves > 1:
            yield from branch(
                "Yes", "tri(0.1, 0.3, 0.5)" if judged and depth % 2 else "beta(2, 5)", leaves // 2, depth + 1
            )
            yield from branch("No", "rest", leaves - leaves // 2, depth + 1)

    return TreeItem(name="Tree", rows=tuple(branch("Start", "1", sequences, 0)))


def open_psa(levels):
    """The same tree for SCRAM."""

    def fork(number):
        if number >= 2**levels:
            return f'<sequence name="S{number}"/>'
        share = f'<parameter name="P{number}"/>'
        paths = (
            f'<path state="{state}"><collect-expression>{value}</collect-expression>{fork(2 * number + side)}</path>'
            for side, (state, value) in enumerate([("yes", share), ("no", f'<sub><float value="1"/>{share}</sub>')])
        )
        return f'<fork functional-event="F{number.bit_length()}">{"".join(paths)}</fork>'

    beta = '<beta-deviate><float value="2"/><float value="5"/></beta-deviate>'
    parts = [
        '<opsa-mef><define-initiating-event name="Start" event-tree="Tree"/><define-event-tree name="Tree">',
        *(f'<define-functional-event name="F{level + 1}"/>' for level in range(levels)),
        *(f'<define-sequence name="S{number}"/>' for number in range(2**levels, 2 ** (levels + 1))),
        f"<initial-state>{fork(1)}</initial-state></define-event-tree><model-data>",
        *(f'<define-parameter name="P{number}">{beta}</define-parameter>' for number in range(1, 2**levels)),
        "</model-data></opsa-mef>",
    ]
    return "\n".join(parts)


def run(folder):
    table, model, saved = folder / "tree.csv", folder / "tree.xml", folder / "cruise.keelrisk"
    write_tree(binary_tree(64), table)
    ours, peak = keelrisk("tree", table, "--samples", DRAWS, "--json")
    if shutil.which("scram"):
        model.write_text(open_psa(6))
        peer, _ = process("scram", "--uncertainty", "true", "--num-trials", str(PEER_DRAWS), str(model))
        yield Figure(
            "64 sequences, a million draws, whole process: draws a second, times SCRAM's",
            DRAWS / ours / (PEER_DRAWS / peer),
            at_least=15,
            detail=f"{DRAWS / ours:,.0f} against {PEER_DRAWS / peer:,.0f}, SCRAM on {PEER_DRAWS:,} trials",
        )
    yield Figure("The same: peak memory, MB", peak, at_most=1000)
    alone, _ = process(sys.executable, "-c", DRAWING_ALONE)
    yield Figure(
        "The same: time over that of drawing the random numbers alone, on one core",
        ours / alone,
        at_most=2,
        detail=f"{ours:.1f} s against {alone:.1f} s",
    )
    keelrisk("tree", PUBLISHED / "cruise_tree.csv", "--persons", 6730, "--samples", 1000, "--save", saved)
    cruise = open_study(saved)
    yield Figure("Cruise tree, 1,000 draws, with drivers: seconds", seconds(lambda: evaluate(cruise), 5), at_most=0.15)
    studies = [Study().adding(binary_tree(size, judged=True)) for size in (500, 5000)]
    small, large = (seconds(lambda study=study: evaluate(study)) for study in studies)
    yield Figure(
        "5,000 sequences, 1,000 draws: time over that of 500",
        large / small,
        at_most=12,
        detail=f"{large:.1f} s against {small:.2f} s",
    )
