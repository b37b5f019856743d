"""Every example and fixture gives the JSON that is kept for it, apart from its words.

New keys may appear. To keep a corrected or a new result, run `python -m tests.test_pinned_numbers NAME`, and say in
the commit why the numbers moved.
"""

import gzip
import json
import sys

import pytest

from app.cli.output import item_data, parameters_data, plain
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.paths import EXAMPLES, FIXTURES

STUDIES = {path.stem: path for folder in (EXAMPLES, FIXTURES) for path in sorted(folder.glob("*.keelrisk"))}
STUDIES = {name: path for name, path in STUDIES.items() if not name.endswith("-ticked")}  # Those are for their ticks.
WORDS = ("description", "warnings", "findings")


def numbers_of(name):
    evaluation = evaluate(open_study(STUDIES[name]))
    items = {
        item.name: {key: value for key, value in item_data(evaluation, item.id).items() if key not in WORDS}
        for item in evaluation.study.items
        if not evaluation.results[item.id].obstacle
    }
    return plain({"items": items, "parameters": parameters_data(evaluation)})


def pin_of(name):
    return FIXTURES / "numbers" / f"{name}.json.gz"


def differences(pinned, computed, path=""):
    if isinstance(pinned, dict) and isinstance(computed, dict):
        for key, value in pinned.items():
            yield from differences(value, computed.get(key, "missing"), f"{path}/{key}")
    elif isinstance(pinned, list) and isinstance(computed, list) and len(pinned) == len(computed):
        for index, pair in enumerate(zip(pinned, computed, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif pinned != computed and not (isinstance(pinned, float) and computed == pytest.approx(pinned, rel=1e-6, abs=0)):
        yield f"{path} was {str(pinned)[:80]}, and is {str(computed)[:80]}"


@pytest.mark.parametrize("name", STUDIES)
def test_no_number_has_moved(name):
    pinned = json.loads(gzip.decompress(pin_of(name).read_bytes()))
    assert pinned["items"]
    assert list(differences(pinned, numbers_of(name)))[:10] == []


def test_a_moved_number_and_a_lost_key_are_noticed():
    assert list(differences({"F": [1e-9, 2.0], "pll": 1}, {"F": [1.00001e-9, 2.0], "new": 0})) == [
        "/F/0 was 1e-09, and is 1.00001e-09",
        "/pll was 1, and is missing",
    ]


if __name__ == "__main__":
    for study_name in sys.argv[1:]:
        text = json.dumps(numbers_of(study_name), separators=(",", ":"))
        rounded = json.loads(text, parse_float=lambda digits: float(f"{float(digits):.9g}"))
        pin_of(study_name).write_bytes(gzip.compress(json.dumps(rounded).encode(), mtime=0))
