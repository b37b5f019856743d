"""The best set of options, as the whole command, against the first release."""

import json
import random

from tests.benchmarks.measure import SPEED, Figure, first_release, keelrisk


def with_options(count, target):
    """More options of the same three kinds, so that two thirds of them act on the flooding model."""
    document, rng = json.loads((SPEED / "14-options.keelrisk").read_text(encoding="utf-8")), random.Random(1)
    items = document["study"]["items"]
    options = [item for item in items if item["kind"] == "option"]
    for number in range(len(options), count):
        model = options[number % 3]
        changes = [change | {"value": f"{rng.uniform(0.82, 0.97):.2f}"} for change in model["changes"]]
        cost = round(model["cost"] * rng.uniform(0.5, 2))
        items.append(model | {"id": f"more{number}", "name": f"Option {number}", "changes": changes, "cost": cost})
    target.write_text(json.dumps(document), encoding="utf-8")
    return target


def run(folder):
    old = keelrisk("run", SPEED / "14-options.keelrisk", "--json", cwd=first_release(folder))[0]
    fourteen = min(keelrisk("run", SPEED / "14-options.keelrisk", "--json")[0] for _ in range(2))
    detail = f"{fourteen:.1f} s against {old:.0f} s"
    yield Figure("the best set of 14 options: times as fast", old / fourteen, at_least=10, detail=detail)
    thirty = keelrisk("run", with_options(30, folder / "30.keelrisk"), "--json")[0]
    yield Figure("30 options: times the time of 14", thirty / fourteen, at_most=3, detail=f"{thirty:.1f} s")
