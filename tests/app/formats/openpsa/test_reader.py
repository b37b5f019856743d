import math

import pytest

from app.core.values.notation import parse_value
from app.errors import InputError
from app.formats.openpsa.writer import write_model
from app.models.faults.item import Event, FaultTreeItem
from tests.support.faults import imported, top_probabilities
from tests.support.openpsa import TOP, call, event, gate, model, needs_scram, saved
from tests.support.paths import outside
from tests.support.scram import ARALIA, scram

__all__ = ["saved"]

MODELS = ("theatre", "two_train", "common_cause", "three_motor", "lift", "BSCU", "HIPPS", *ARALIA)


def expected(name):
    rows = [line.split("\t") for line in outside("opsa/expected.tsv").read_text().splitlines()[1:]]
    assert {row[0] for row in rows} == {f"{name}.xml" for name in MODELS}
    return next(row[1:] for row in rows if row[0] == f"{name}.xml")


@pytest.mark.parametrize("name", MODELS)
def test_the_command_agrees_with_scram(cli, name):
    top, probability, cut_sets = expected(name)
    tops = cli.json("faulttree", outside(f"opsa/{name}.xml"))["tops"]
    assert list(tops) == [top]
    assert tops[top]["probability"] == pytest.approx(float(probability), rel=1e-5, abs=0)
    # Only edfpa14b has no count from SCRAM. `by_subsumption` gives this one too, if its limit is raised.
    assert tops[top]["cut_sets"] == int(cut_sets or 105_955_422)


@needs_scram
@pytest.mark.parametrize("name", MODELS)
def test_scram_reads_the_export(tmp_path, name):
    top, probability, _ = expected(name)
    study = imported(outside(f"opsa/{name}.xml"))
    write_model(study.items[0], tmp_path / "out.xml", study.parameters)
    assert scram(tmp_path / "out.xml")[0] == pytest.approx({top: float(probability)}, rel=1e-5, abs=0)


@needs_scram
@pytest.mark.parametrize("kind", ["or", "and", "1 of n", "2 of n", "3 of 3"])
@pytest.mark.parametrize("second", ["Pumps", ""])
def test_a_typed_tree_is_exported(tmp_path, kind, second):
    rows = [
        Event(label="No <steering> & 1", type=kind),
        Event(depth=1, label="Pumps", type="and"),
        Event(depth=2, label="pump 1", value="0.2", group="Pumps"),
        Event(depth=2, label="pump.1", value="0.2", group=second),
        Event(depth=2, label="pump 1"),
        Event(depth=1, label="Χειριστής", type="human", value="0.02", conditions="11 at 0.4; 3 at 0.2"),
        Event(depth=1, label="3rd", type="or", about="Either\x01"),
        Event(depth=2, label="Motor", type="rate", value="lognormal(1e-4, 3)"),
        Event(depth=2, label="Valve", value="0.5 * beta(2, 30)"),
        Event(depth=2, label="Pipe", value="gamma(2, 300)"),
        Event(depth=2, label="Seal", value="3 of 62"),
        Event(depth=2, label="Hose", value="tri(0, 0.1, 0.3)"),
        Event(depth=2, label="Dry", type="not"),
        Event(depth=3, label="One", type="xor"),
        Event(depth=4, label="Alone", type="and"),
        Event(depth=5, label="Valve"),
        Event(depth=4, label="Oil", value="uniform(0.8, 0.9)"),
    ]
    item = FaultTreeItem(rows=tuple(rows), groups=(("Pumps", "0.1"),), mission_time=500)
    notes = write_model(item, tmp_path / "out.xml")
    ours = list(top_probabilities(item).values())
    assert list(scram(tmp_path / "out.xml")[0].values()) == pytest.approx(ours, rel=1e-5)
    assert list(top_probabilities(imported(tmp_path / "out.xml")).values()) == pytest.approx(ours)
    assert any("Hose" in note for note in notes)


@pytest.mark.parametrize(
    ("expression", "mean"),
    [
        (call("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (call("lognormal-deviate", 0.01, 3, 0.9), 0.01),
        (call("lognormal-deviate", -5, 1), math.exp(-4.5)),
        (call("gamma-deviate", 2, 0.01), 0.02),
        (call("beta-deviate", 1, 9), 0.1),
        (call("sub", 1, 0.5, 0.25), 0.25),
        (call("exponential", 0.1, 10), 1 - math.exp(-1)),
    ],
)
def test_expressions_keep_their_means(saved, expression, mean):
    row = imported(saved(model(TOP, event("a", expression)))).items[0].rows[1]
    assert parse_value(row.value, "probability").point == pytest.approx(mean)


def test_the_mission_time_moves_rates(cli, saved):
    path = saved(model(TOP, event("a", '<exponential><float value="0.01"/><system-mission-time/></exponential>')))
    top = cli.json("faulttree", path, "--mission-time", 100)["tops"]["top"]
    assert top["probability"] == pytest.approx(1 - math.exp(-1))


def test_a_long_chain_of_gates_stays_shallow(saved):
    chain = [gate(f"g{i}", f'<gate name="g{i + 1}"/>') for i in range(3000)]
    item = imported(saved(model(*chain, gate("g3000", '<event name="a"/>'), event("a")))).items[0]
    assert max(row.depth for row in item.rows) == 12
    assert top_probabilities(item) == pytest.approx({"g0": 0.1})


def test_names_that_differ_in_case_stay_apart(saved):
    path = saved(model(gate("top", '<and><event name="a"/><event name="A"/></and>'), event("a"), event("A")))
    assert top_probabilities(imported(path)) == pytest.approx({"top": 0.01})


LOOP = '<parameter name="p"/>'
REFUSALS = {
    "well-formed": "<opsa-mef>",
    "encoding": '<?xml version="1.0" encoding="unheard"?><opsa-mef/>',
    "not an Open-PSA": "<html/>",
    "DOCTYPE": '<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef>&b;</opsa-mef>',
    "no gates": model(),
    "not defined": model(TOP),
    "twice": model(TOP, event("a"), event("a")),
    "input of itself": model(TOP, gate("a", '<gate name="top"/>')),
    "depends on itself": model(TOP, event("a", LOOP), f'<define-parameter name="p">{LOOP}</define-parameter>'),
    "nested": model(gate("top", "<not>" * 5000 + "</not>" * 5000)),
    "<imply>": model(gate("top", "<imply/>")),
    "<define-substitution>": "<opsa-mef><define-substitution/></opsa-mef>",
    "<define-alignment>": "<opsa-mef><define-alignment/></opsa-mef>",
    "<Weibull>": model(TOP, event("a", call("Weibull", 0, 1, 1, 1))),
    "<house-event>": model(TOP, '<house-event name="a"/>'),
    "parameter “p” is not defined": model(
        gate("top", '<event name="p" type="parameter"/>'),
        '<define-parameter name="p"><float value="0.1"/></define-parameter>',
    ),
    "model “binomial”": model('<define-CCF-group name="g" model="binomial"/>'),
    "no finite value": model(TOP, event("a", call("div", 1, 0))),
    "not a number": model(TOP, event("a", '<float value="nan"/>')),
    "cannot be above 1": model(TOP, event("a", '<float value="2"/>')),
    "min of": model(gate("top", '<atleast min="2"><event name="a"/></atleast>'), event("a")),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(cli, saved, words):
    message = cli.refusal("faulttree", saved(REFUSALS[words]))
    assert "model.xml" in message
    assert words in message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
@pytest.mark.parametrize("doctype", ['<!DOCTYPE a [<!ENTITY b "c">]>', '<!DOCTYPE a SYSTEM "a.dtd">'])
def test_a_dtd_is_refused_however_far_in(tmp_path, encoding, doctype):
    path = tmp_path / "model.xml"
    head = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?><!-- <a> {"é" * 1_200_000} -->'
    path.write_text(head + "<!DOCTYPE opsa-mef>" + model(TOP, event("a")), encoding=encoding)
    assert top_probabilities(imported(path)) == {"top": 0.1}
    path.write_text(head + doctype + model(TOP, event("a")), encoding=encoding)
    with pytest.raises(InputError, match="DOCTYPE"):
        imported(path)
