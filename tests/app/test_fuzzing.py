"""Damaged input gives a result or an InputError, and soon. KEELRISK_FUZZ=20 runs twenty times as many cases."""

import copy
import csv
import io
import json
import math
import os
import random
import time
import traceback
import zipfile
from contextlib import suppress
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pytest
from defusedxml.ElementTree import fromstring

from app.core.tables.table import ReadOptions
from app.core.values.notation import FORMS, parse_value
from app.errors import InputError
from app.importing.layouts import LAYOUTS, propose
from app.importing.reader import Document
from app.models.criteria.item import CriterionItem
from app.models.trees.item import Branch, TreeItem
from app.progress import silent
from app.risk.border import Border, compare
from app.risk.curve import Curve
from app.risk.derived_borders import rising_ranges
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.values import Random
from app.study.evaluation import evaluate
from app.study.evaluator import Evaluator
from app.study.storage import parse_study
from app.study.study import Study
from tests.support.faults import imported, top_probabilities
from tests.support.openpsa import ABC, EVENT_TREES, event_tree, group
from tests.support.paths import EXAMPLES, PUBLISHED, ROOT

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SCALE = float(os.environ.get("KEELRISK_FUZZ", "1"))
FIXTURES = ROOT / "tests" / "fixtures"
PATIENCE = 8  # Seconds of processor time for one case.
NUMBERS = [0, 1, 2, 3, 10, 0.5, 0.1, 0.001, 1e-6, 1e-9, 1e-300, 5e-324, 0.999999999, 2001, 1e6, 1e15, 1e300, -1, 10**30]
WORDS = ["", " ", "rest", "nan", "inf", "1,5", "1,000", "50%", "²", "٣", "\0", "\ud800", "=1/0", "a > b", "?", "<5"]
WORDS += ["2001-02-03", "31/02/1999", "1990-1995", "12:30", "yes", "total", "or", "not", "2 of n", "9" * 400]
TABLES = [
    ["Branch", "Value", "Fatalities", "Name", "Cost"],
    ["Year", "Fatalities", "Category", "Date", "Crew", "On board"],
    ["Year", "Ship-years", "Accidents"],
    ["Case", "p", "s", "Draught", "Time to capsize"],
    ["Hazard", "Frequency", "Severity", "Expert 1", "Expert 2"],
    ["Time", "Evacuated"],
    ["Name", "Value", "Unit", "Source"],
]
MODEL = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><gate name="g"/><and><event name="a"/><not><event name="h"/></not></and>
<xor><event name="c"/><event name="d"/></xor></or></define-gate>
<define-gate name="g"><atleast min="2"><basic-event name="a"/><event name="b"/><event name="m"/><event name="n"/>
</atleast></define-gate>
<define-CCF-group name="pumps" model="beta-factor"><members><basic-event name="m"/><basic-event name="n"/></members>
<distribution><beta-deviate><float value="2"/><float value="30"/></beta-deviate></distribution>
<factor><float value="0.1"/></factor></define-CCF-group></define-fault-tree><model-data>
<define-parameter name="r"><lognormal-deviate><float value="1e-5"/><float value="3"/><float value="0.95"/>
</lognormal-deviate></define-parameter>
<define-basic-event name="a"><exponential><parameter name="r"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="b"><label>Valve</label><mul><float value="0.5"/><uniform-deviate><float value="0.1"/>
<float value="0.2"/></uniform-deviate></mul></define-basic-event>
<define-basic-event name="c"><GLM><float value="0.1"/><float value="1e-4"/><float value="0.01"/><system-mission-time/>
</GLM></define-basic-event>
<define-basic-event name="d"><div><int value="1"/><int value="8"/></div></define-basic-event>
<define-house-event name="h"><constant value="false"/></define-house-event></model-data></opsa-mef>"""
TAGS = [
    *sorted({element.tag for element in fromstring(MODEL).iter()}),
    "gamma-deviate",
    "periodic-test",
    "pow",
    "sub",
    "neg",
]
TAGS += ["Weibull", "normal-deviate", "histogram", "nand", "iff", "imply", "cardinality", "ite", "mod", "mean", "abs"]


def fuzz(case, count):
    """Each case has its own seed, which a failure names. A kind of failure is shown once."""
    failures = {}
    for seed in range(int(count * SCALE)):
        start = time.process_time()
        try:
            with suppress(InputError):
                case(random.Random(seed))
        except Exception as error:
            kind = (traceback.extract_tb(error.__traceback__)[-1][:2], str(error)[-25:])
            failures.setdefault(kind, f"Seed {seed}: {traceback.format_exc(-3)}")
        if time.process_time() - start > PATIENCE:
            failures[seed] = f"Seed {seed} is slow."
    if failures:
        pytest.fail("\n".join(failures.values()), pytrace=False)


def computes(study, evaluator=None):
    evaluation = evaluate(study, evaluator=evaluator, long_work=False)
    assert not evaluation.faults, evaluation.faults
    for result in evaluation.results.values():
        assert result.curve is None or np.isfinite(result.curve.F).all()


def value_text(rng):
    numbers = [str(size) for size in sorted(rng.choices(NUMBERS, k=4))]
    name = rng.choice(list(FORMS))
    call = f"{name}({', '.join(numbers[: len(FORMS[name])])})"
    text = rng.choice([numbers[1], f"{numbers[2]}%", f"{numbers[1]} of {numbers[2]}", call, call, rng.choice(WORDS)])
    while rng.random() < 0.2:
        text = f"{rng.choice(NUMBERS)} * {text}"
    return text


def damaged(rng, content):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(content))
        pieces = [b"", rng.randbytes(1), bytes([rng.choice(b'",;\t\n\r\0-.e9(<')]), content[at // 2 : at // 2 + 30]]
        content[at : at + rng.choice([0, 1, 1, 5, 40])] = rng.choice(pieces)
    return bytes(content)


def test_values():
    def case(rng):
        text, meaning = value_text(rng), rng.choice(["probability", "frequency", "amount"])
        if rng.random() < 0.3:
            text = damaged(rng, text.encode(errors="replace")).decode(errors="replace")
        value = parse_value(text, meaning, rng.choice([1.0, None, 1e9]))
        assert 0 <= value.point <= (1 + 1e-9 if meaning == "probability" else 1e15), text
        assert all(map(math.isfinite, plausible(value, 0.1))), text
        assert not isinstance(value, Random) or np.isfinite(value.draw(np.random.default_rng(1), 20)).all(), text

    fuzz(case, 4000)


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            # A long column must not crowd out the settings.
            yield from places(node[key]) if key != "columns" else list(places(node[key]))[::10]


def mutate(rng, study):
    everything = list(places(study))
    name = rng.choice(sorted({key for _, key in everything if isinstance(key, str)}))
    holder, key = rng.choice(
        [holder for holder in everything if holder[1] == name] if rng.random() < 0.7 else everything
    )
    old, how = holder[key], rng.random()
    if how < 0.1:
        del holder[key]
    elif how < 0.25:
        alike = [holder[at] for holder, at in everything if type(holder[at]) is type(old) and at in (key, "id")]
        holder[key] = copy.deepcopy(rng.choice(alike))
    elif how < 0.3:
        holder[key] = rng.choice([None, [], {}, "", 0, True])
    elif isinstance(old, bool):
        holder[key] = not old
    elif isinstance(old, str):
        holder[key] = value_text(rng)
    elif isinstance(old, list):
        holder[key] = copy.deepcopy(rng.choice([[], old[:1], old[1:], old[::-1], old + old[-1:]]))
    else:
        holder[key] = rng.choice(NUMBERS)


STUDIES = [
    *sorted(EXAMPLES.glob("*.keelrisk")),
    FIXTURES / "format-1-assessment.keelrisk",
    FIXTURES / "format-2.keelrisk",
]


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_studies(path):
    evaluator = Evaluator()  # As in the window, a fit is not searched again unless its inputs change.

    def case(rng):
        document = json.loads(path.read_bytes())
        for item in document["study"]["items"]:
            item.update({"samples": 50} if "samples" in item else {})
        for _ in range(rng.randint(1, 3)):
            mutate(rng, document["study"])
        computes(parse_study(json.dumps(document).encode(), path.name), evaluator)

    fuzz(case, 10 if b'"fit"' in path.read_bytes() else 30)


def test_criteria():
    """A saved study has one method each, so mutation alone would not reach the others."""
    curve = TreeItem(rows=tuple(Branch(label=str(n), value=str(0.1 / n), fatalities=str(n)) for n in (1, 10, 200)))
    usual = CriterionItem(basis=curve.id, persons=500, largest_n=1000)
    numeric = [name for name, value in usual if value is None or type(value) in (int, float)]
    methods = list(usual.explain("method").choices)

    def case(rng):
        numbers = {name: rng.choice(NUMBERS) for name in rng.sample(numeric, 6)}
        item = usual.changed(method=rng.choice(methods))
        for name, value in numbers.items():
            with suppress(InputError):
                item = item.changed(**{name: value})
        computes(Study().adding(curve, item))

    fuzz(case, 100)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "economic", "revenue": 5e-324, "largest_n": 100},
        {"method": "broken", "anchor_f": 5e-324},
        {"method": "type2", "persons": 5e-324},
    ],
)
def test_a_vanishing_setting_is_refused(settings):
    item = CriterionItem(**settings)
    assert evaluate(Study().adding(item)).results[item.id].obstacle.place.field in settings


def test_vanishing_curves():
    assert compare(Curve.from_outcomes([10], [1e-320]), Border.line(1, 0.1, 1)).ratio == 1e300
    assert rising_ranges(Curve.from_outcomes([], [])) == []


def test_digits_that_are_no_number():
    imports(random.Random(1), "Fatalities,Mark\n3,²\n4,①\n".encode(), "table.csv")


def imports(rng, content, name):
    document = Document(content, name)
    options = ReadOptions(header_row=rng.choice([None] * 8 + [0, 2]), separator=rng.choice([""] * 9 + [" "]))
    for wanted in (None, *LAYOUTS.values()):
        with suppress(InputError):
            draft = propose(document, wanted, options, silent).draft
            table, layout = draft.finished(), draft.layout
            draft.questions()
            # The user may give any column any role.
            chosen = {
                role.key: (rng.choice(table.headers),)
                for role in layout.roles
                if table.headers and not table.role(role.key) and rng.random() < (1 if role.required else 0.15)
            }
            table = table.changed(roles={**table.roles, **chosen})
            if layout.into_study:
                computes(layout.into_study(table, Study()))
                continue
            item = layout.build(table, layout.target and host(layout.target))
            computes(Study().adding(item.changed(samples=50) if hasattr(item, "samples") else item))


def host(kind):
    text = "Year,Fatalities,Case,p,s\n2001,3,A,0.5,0.2\n2002,10,B,0.5,1\n"
    layout = LAYOUTS["casualties" if "casualties" in kind.model_fields else "cases"]
    return layout.build(propose(Document.pasted(text), layout, ReadOptions(), silent).draft.finished(), None)


def test_damaged_tables():
    def case(rng):
        path = rng.choice(sorted(PUBLISHED.glob("*.csv")))
        imports(rng, damaged(rng, b"".join(path.read_bytes().splitlines(True)[:15])), path.name)

    fuzz(case, 25)


def test_damaged_workbooks():
    def case(rng):
        packed = io.BytesIO()
        with zipfile.ZipFile(EXAMPLES / "ropax.xlsx") as source, zipfile.ZipFile(packed, "w") as archive:
            chosen = rng.choice(source.namelist())
            for name in source.namelist():
                archive.writestr(name, damaged(rng, source.read(name)) if name == chosen else source.read(name))
        imports(rng, damaged(rng, packed.getvalue()) if rng.random() < 0.3 else packed.getvalue(), "book.xlsx")

    fuzz(case, 12)


def test_random_tables():
    def case(rng):
        kinds = [
            lambda: rng.randint(1998, 2003),
            lambda: rng.randint(0, 9),
            lambda: round(rng.random(), 2),
            lambda: rng.choice(["A", "B", "A > C", "A > D"]),
            lambda: rng.choice(NUMBERS),
            lambda: value_text(rng),
        ]
        headers, text = [column for column in rng.choice(TABLES) if rng.random() < 0.9], io.StringIO()
        columns = [kinds[0] if header == "Year" else rng.choice(kinds) for header in headers]
        rows = [[(rng.choice(kinds) if rng.random() < 0.1 else column)() for column in columns] for _ in range(6)]
        csv.writer(text, delimiter=rng.choice(",;\t")).writerows([headers, *rows[: rng.randint(0, 6)]])
        imports(rng, text.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp1252"]), "replace"), "table.csv")

    fuzz(case, 60)


def test_open_psa(tmp_path):
    def case(rng):
        root = fromstring(MODEL)
        for _ in range(rng.randint(1, 2)):
            elements = list(root.iter())
            first, other, how = rng.choice(elements), rng.choice(elements), rng.random()
            if how < 0.45:
                rng.choice([each for each in elements if each.get("value")]).set("value", str(rng.choice(NUMBERS)))
            elif how < 0.6:
                first.tag = rng.choice(TAGS)
            elif how < 0.75:
                first.set(
                    rng.choice([*first.attrib, "role", "type"]), other.get("name", rng.choice([*WORDS, "private"]))
                )
            else:
                at = rng.randint(0, len(first))
                first[at : at + rng.randint(0, 1)] = rng.choice([[], [copy.deepcopy(other)], [Element(other.tag)]])
        content = tostring(root)
        (tmp_path / "model.xml").write_bytes(damaged(rng, content) if rng.random() < 0.1 else content)
        study = imported(tmp_path / "model.xml")
        computes(study := study.replacing(*(item.changed(samples=20) for item in study.items)))
        assert all(0 <= probability <= 1 + 1e-9 for probability in top_probabilities(study).values())

    fuzz(case, 400)


def test_open_psa_event_trees(tmp_path):
    def case(rng):
        text = event_tree(*rng.choice(list(EVENT_TREES.values()))[0])
        root = fromstring(text.replace(ABC, group("MGL", 2, 0.1, 0.3)) if rng.random() < 0.3 else text)
        elements = list(root.iter())
        first, other, how = rng.choice(elements), rng.choice(elements), rng.random()
        if how < 0.2:
            first.tag = other.tag
        elif how < 0.5:
            first.set(rng.choice([*first.attrib, "name"]), rng.choice([other.get("name", ""), *WORDS, "0", "2"]))
        else:
            at = rng.randint(0, len(first))
            first[at : at + rng.randint(0, 1)] = rng.choice([[], [copy.deepcopy(other)]])
        (tmp_path / "model.xml").write_bytes(tostring(root))
        computes(imported(tmp_path / "model.xml"))

    fuzz(case, 300)
